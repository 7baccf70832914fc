"""Open an archive, see that it is whole and within the limits, and read its lines. Nothing in it is trusted."""

import contextlib
import hashlib
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

import msgspec

from fairorient import InputError, __version__
from fairorient.formats import ReadOptions
from fairorient_db.archives import layout
from fairorient_db.archives.layout import Heading, Manifest

_MOST_MANIFEST_BYTES = 64 * 2**20
_BLOCK_BYTES = 2**20
# The other methods unpack all that they are given at once, however large it turns out.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# What zipfile raises for damage, by where it lies. An offset that is out of range gives the last two.
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, RuntimeError, OverflowError, ValueError, OSError)


class Archive:
    """Raises InputError. `name` is the file's, for messages. Of `limits`, the sizes count."""

    def __init__(self, file: IO[bytes], name: str, limits: ReadOptions) -> None:
        self.name = name
        self.limits = limits
        with self._damage_named("it is no ZIP archive, or is cut short"):
            self._zip = zipfile.ZipFile(file)
        self.manifest = self._read_manifest()
        unpacked = sum(self._info(member).file_size for member in (layout.JOBS, layout.CERTIFICATES))
        if unpacked > limits.max_unpacked_bytes:
            sizes = f"{unpacked / 2**20:,.1f} MB, and the limit is {limits.max_unpacked_bytes / 2**20:,.1f} MB"
            raise self.refusal(f"it unpacks to {sizes}; raise {limits.max_unpacked_setting}")
        self._compare_digest(layout.JOBS)
        self._compare_digest(layout.CERTIFICATES)

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{cause}. Nothing was imported", self.name)

    def lines(self, member: str) -> Iterator[bytes]:
        most = self.limits.max_line_length
        with self._opened(member) as packed, io.BufferedReader(packed, _BLOCK_BYTES) as stream:  # type: ignore[type-var]
            while line := stream.readline(most + 1):
                if len(line) > most:
                    setting = self.limits.max_edges_setting
                    raise self.refusal(f"a line of {member} is longer than {most:,} bytes; raise {setting}")
                yield line

    def _read_manifest(self) -> Manifest:
        if self._info(layout.MANIFEST).file_size > _MOST_MANIFEST_BYTES:
            raise self.refusal(f"its {layout.MANIFEST} is larger than {_MOST_MANIFEST_BYTES // 2**20} MB")
        with self._opened(layout.MANIFEST) as stream:
            text = stream.read(_MOST_MANIFEST_BYTES)
        try:
            self._require_known(msgspec.json.decode(text, type=Heading))
            return msgspec.json.decode(text, type=Manifest)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise self.refusal(f"its {layout.MANIFEST} is not that of `fairorient export` ({error})") from None

    def _require_known(self, heading: Heading) -> None:
        if heading.format != layout.FORMAT or heading.format_version < 1:
            raise self.refusal(f"its {layout.MANIFEST} is not that of `fairorient export`")
        if heading.format_version > layout.VERSION:
            raise self.refusal(
                f"release {heading.release} wrote it in format {heading.format_version}, and fairorient "
                f"{__version__} reads up to {layout.VERSION}; upgrade fairorient"
            )

    def _info(self, member: str) -> zipfile.ZipInfo:
        try:
            info = self._zip.getinfo(member)
        except KeyError:
            advice = "`fairorient export` writes what `import` reads, and `submit` takes archives of instances"
            raise self.refusal(f"it has no {member}; {advice}") from None
        if info.compress_type not in _METHODS:
            raise self.refusal(f"its {member} is damaged, or packed by another method than deflate")
        return info

    def _compare_digest(self, member: str) -> None:
        digest = hashlib.sha256()
        with self._opened(member) as stream:
            while block := stream.read(_BLOCK_BYTES):
                digest.update(block)
        if self.manifest.members.get(member) != layout.Member(self._info(member).file_size, digest.hexdigest()):
            raise self.refusal(f"its {member} is damaged or was changed: the manifest has another checksum")

    @contextlib.contextmanager
    def _opened(self, member: str) -> Iterator[IO[bytes]]:
        """It gives no more bytes than the member is said to have."""
        with self._damage_named(f"its {member} is damaged"), self._zip.open(member) as stream:
            yield stream

    @contextlib.contextmanager
    def _damage_named(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except _DAMAGE as error:
            raise self.refusal(f"{what} ({str(error)[:200] or type(error).__name__})") from None
