"""Compressed files and archives, known by their first bytes. Nothing is ever unpacked under a member's own name."""

import contextlib
import re
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any

from fairorient.errors import InputError
from fairorient.formats.streams import BLOCK, Allowance

if TYPE_CHECKING:
    import zipfile

ENDINGS = (".gz", ".bz2", ".xz", ".zip", ".tar", ".tgz", ".tbz2", ".txz")

Member = tuple[str, IO[bytes] | InputError]

_SIGNS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "lzma": rb"\xfd7zXZ\x00",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(\x00|  \x00)",
}
_UNREAD = {
    b"\x28\xb5\x2f\xfd": "Zstandard is not read; pipe it through `zstd -dc`",
    b"7z\xbc\xaf": "7z is not read; unpack it first",
    b"Rar!\x1a": "RAR is not read; unpack it first",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file is not read; save it as .xlsx or CSV",
}
_IN_MEMORY = 2**24


def container_of(head: bytes) -> str | None:
    for sign, cause in _UNREAD.items():
        if head.startswith(sign):
            raise InputError(cause)
    return next((kind for kind, sign in _SIGNS.items() if re.match(sign, head)), None)


def reading_errors() -> tuple[type[Exception], ...]:
    """All that reading a file may raise. Those of the standard library mean that it is cut short or corrupt."""
    import lzma
    import tarfile
    import zipfile
    import zlib

    return InputError, OSError, EOFError, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error


def decompressed(kind: str, stream: IO[bytes]) -> Any:
    import importlib

    return importlib.import_module(kind).open(stream)


def tar_members(stream: IO[bytes]) -> Iterator[Member]:
    import tarfile

    class Header(tarfile.TarInfo):
        @classmethod
        def frombuf(cls, buf: Any, encoding: str, errors: str) -> Any:
            # Left alone, tarfile takes a header that is cut short or corrupt for the end of the archive.
            if len(buf) < tarfile.BLOCKSIZE:
                raise EOFError
            try:
                return super().frombuf(buf, encoding, errors)
            except tarfile.HeaderError:
                if any(buf):
                    raise tarfile.ReadError("a member's header is corrupt") from None
                raise

    with tarfile.open(fileobj=stream, mode="r|", encoding="utf-8", errors="replace", tarinfo=Header) as archive:
        while member := archive.next():
            if member.issparse():
                yield member.name, InputError("a sparse member is not read")
            elif member.isfile() and (content := archive.extractfile(member)):
                yield member.name, content
            elif not member.isdir():
                yield member.name, InputError("a link or a device inside an archive is not followed")
    while stream.read(BLOCK):
        pass  # A compressed stream has its checksum at the end.


@contextlib.contextmanager
def opened_zip(stream: IO[bytes], allowance: Allowance) -> Iterator[tuple["zipfile.ZipFile", IO[bytes]]]:
    """The archive, and the seekable file under it. Members are charged for up front: zipfile reads no further."""
    import tempfile
    import zipfile

    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as copy:
        room = allowance.fresh()
        while block := stream.read(BLOCK):
            room.spend(len(block))
            copy.write(block)
        try:
            archive = zipfile.ZipFile(copy)
        except (NotImplementedError, ValueError) as error:
            raise zipfile.BadZipFile(error) from None
        with archive:
            allowance.spend(sum(member.file_size for member in archive.infolist()))
            # zipfile unpacks these two methods without a bound, whatever size a member declares.
            if any(member.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA) for member in archive.infolist()):
                raise InputError("a zip file packed with bzip2 or LZMA is not read; use plain zip, or tar")
            yield archive, copy


def zip_members(archive: "zipfile.ZipFile") -> Iterator[Member]:
    import zipfile

    for member in archive.infolist():
        if member.filename.endswith("/"):
            continue
        try:
            content = archive.open(member)
        except (RuntimeError, ValueError, zipfile.BadZipFile) as error:
            cause = "it is encrypted; unpack it first" if member.flag_bits & 1 else f"it cannot be unpacked: {error}"
            yield member.filename, InputError(cause)
        else:
            with content:
                yield member.filename, content
