"""Compiled kernels on disk, for all processes of a user. The cache saves time, and no fault of it costs more than time.

Each Python, numba and type of processor has a folder of its own, since the nodes of a cluster may share a home.
There a kernel has two files, named for it and for its sources: its code in `.nbc`, and in `.nbi` the digest of that
code and of its place. Each file is replaced in one step. An entry counts only if the two agree, so one that is
damaged, misplaced or half written is simply missing.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
from llvmlite import binding as llvm
from numba.core import caching, compiler, registry, serialize
from numba.core.runtime import rtsys

from fairorient.runtime import sources

# A process that holds a kernel's lock for longer than this has been suspended, or has left the lock behind.
_LOCK_SECONDS = 120


def _folder_name() -> str:
    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    code = hashlib.sha256(repr((processor, llvmlite.__version__)).encode()).hexdigest()[:16]
    name = f"{sys.implementation.cache_tag}-numba-{numba.__version__}-processor-{code}"
    if numba.config.BOUNDSCHECK:
        name += "-boundscheck"
    return name


@functools.cache
def cache_folder() -> Path:
    """The first of the usual places that can be written to, else a temporary one, else the first, only to read."""
    places = [os.environ.get("NUMBA_CACHE_DIR"), os.environ.get("XDG_CACHE_HOME"), os.path.expanduser("~/.cache")]
    folders = [Path(place, "fairorient", _folder_name()) for place in places if place]
    for folder in folders:
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    try:
        return Path(tempfile.mkdtemp(prefix="fairorient-"))
    except OSError:
        return folders[0]


class KernelCache(caching.NullCache):
    """One kernel's entry. Numba's dispatcher calls `load_overload` before it compiles, and `save_overload` after."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source_digest = sources.digest(Path(function.__code__.co_filename))
        name = f"{function.__module__}.{function.__name__}-{source_digest}"
        folder = cache_folder()
        self._key = f"{folder.name}/{name}".encode()
        self._code_file = folder / f"{name}.nbc"
        self._digest_file = folder / f"{name}.nbi"
        self._lock_file = folder / f"{name}.lock"

    def read(self) -> bytes | None:
        """The stored code, if it is intact."""
        try:
            digest = self._digest_file.read_bytes()
            code = self._code_file.read_bytes()
        except OSError:
            return None
        if digest != self._digest_of(code):
            return None
        return code

    def _digest_of(self, code: bytes) -> bytes:
        digest = hashlib.sha256(self._key)
        digest.update(code)
        return digest.hexdigest().encode()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        code = self.read()
        if code is None:
            return None
        try:
            payload = pickle.loads(code)
        except Exception:  # It names a class of another version of some library.
            return None
        _log("digest loaded from", self._digest_file)
        _log("code loaded from", self._code_file)
        return _rebuilt(payload, target_context)

    def save_overload(self, sig: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # Its code holds addresses that mean nothing to another process.
            return
        code = serialize.dumps(compiled._reduce())
        with contextlib.suppress(OSError):
            _replace(self._code_file, code)
            _replace(self._digest_file, self._digest_of(code))
            _log("code saved to", self._code_file)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Wait for any other process that compiles this kernel. Where that cannot be done, both compile it."""
        from filelock import FileLock

        lock = FileLock(self._lock_file, timeout=_LOCK_SECONDS)
        with contextlib.suppress(OSError, NotImplementedError):
            lock.acquire()
        try:
            yield
        finally:
            with contextlib.suppress(OSError):
                lock.release()


def _log(event: str, file: Path) -> None:
    if numba.config.DEBUG_CACHE:
        print(f"[cache] {event} {str(file)!r}")


def _replace(file: Path, data: bytes) -> None:
    """Readers see the old file or the new one, and a write that fails leaves nothing behind."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _rebuilt(payload: Any, target_context: Any) -> Any:
    """Load a kernel with numba's runtime but without its compiler, whose set-up would double a command's start.

    Reading the bitcode would be most of the rest, and is put off until another kernel is compiled against this one.
    """
    rtsys.initialize(target_context)
    (name, kind, (machine_code, bitcode)), function, *rest = payload
    # Numba looks in the bitcode for the names of the functions that the machine code has.
    names = (function.llvm_func_name, function.llvm_cpython_wrapper_name)
    outline = llvm.parse_assembly("".join(f'define void @"{each}"() {{ ret void }}' for each in names))
    library = (name, kind, (machine_code, outline.as_bitcode()))
    compiled = compiler.CompileResult._rebuild(target_context, library, function, *rest)
    compiled.library._get_module_for_linking = functools.cache(lambda: llvm.parse_bitcode(bitcode))
    return compiled
