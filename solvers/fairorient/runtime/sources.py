"""The source files that a compiled kernel depends on, and a digest of them as its key in the cache.

Numba's own cache looks only at the file of the cached function, and would serve stale code after a change to a
function or a constant that it imports. Imports are found by pattern, since parsing every file would slow each start.
"""

import functools
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parent.parent

_COMMENT = re.compile(r"#.*")
_KERNEL = re.compile(rb"\n@(python_)?kernel\n")
_IMPORT = re.compile(r"^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|(?:\\\n|.)*)", re.MULTILINE)


@functools.cache
def _source(file: Path) -> bytes:
    return file.read_bytes()


def _file_of(module: list[str], package: Path) -> Path | None:
    if module[0] != package.name:
        return None
    path = package.joinpath(*module[1:])
    return next((file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()), None)


def _absolute(origin: str, file: Path, package: Path) -> list[str]:
    """The parts of a module's name, which may be relative to the file that imports it."""
    name = origin.lstrip(".")
    parts = name.split(".") if name else []
    if dots := len(origin) - len(name):
        return [*file.parents[dots - 1].relative_to(package.parent).parts, *parts]
    return parts


def _imported_files(file: Path, package: Path) -> Iterator[Path | None]:
    for origin, names in _IMPORT.findall(_source(file).decode()):
        module = _absolute(origin, file, package)
        if module and module[0] != package.name:
            continue
        for entry in _COMMENT.sub("", names).replace("\\\n", " ").strip("()").split(","):
            if words := entry.split():
                # In `from a import b`, b is either a module or a name in module a.
                yield _file_of([*module, *words[0].split(".")], package) or _file_of(module or [""], package)


@functools.cache
def imports(file: Path, package: Path = PACKAGE) -> frozenset[Path]:
    """The files of the package that this one imports."""
    return frozenset(filter(None, _imported_files(file, package)))


@functools.cache
def digest(file: Path, package: Path = PACKAGE) -> str:
    """Of a file and of all that it imports from the package, directly or not."""
    reached = {file}
    waiting = [file]
    while waiting:
        new = imports(waiting.pop(), package) - reached
        reached |= new
        waiting += new
    return hashlib.sha256(b"\0".join(_source(path) for path in sorted(reached))).hexdigest()[:16]


def kernel_files() -> list[Path]:
    """The files that declare a kernel."""
    return [file for file in sorted(PACKAGE.rglob("*.py")) if _KERNEL.search(_source(file))]


def module_of(file: Path) -> str:
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
