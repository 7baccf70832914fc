"""Compressed files and archives, known by their first bytes. Nothing is ever unpacked under a member's own name."""

import contextlib
import io
import re
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any

from fairorient.errors import InputError
from fairorient.formats.streams import BLOCK, Allowance, Peeked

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
# Of the packed bytes. At gzip's best ratio, these unpack to four times the usual limit.
_MEASURED_AHEAD = 2**22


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


def decompressed(kind: str, stream: IO[bytes], allowance: Allowance) -> Any:
    """The start is unpacked once just to be measured, which is far faster than reading its lines."""
    import importlib

    module = importlib.import_module(kind)
    peeked = Peeked(stream, size=_MEASURED_AHEAD)
    size = 0
    with contextlib.suppress(*reading_errors()), module.open(io.BytesIO(peeked.head)) as trial:
        while size <= allowance.left and (block := trial.read1(BLOCK)):
            size += len(block)
    if size > allowance.left:
        allowance.spend(size)
    return module.open(io.BufferedReader(peeked, BLOCK))


def tar_members(stream: IO[bytes]) -> Iterator[Member]:
    import tarfile

    measured = _Measured(stream)
    with tarfile.open(fileobj=measured, mode="r|", encoding="utf-8", errors="replace") as archive:
        while member := archive.next():
            if member.issparse():
                yield member.name, InputError("a sparse member is not read")
            elif member.isfile() and (content := archive.extractfile(member)):
                yield member.name, content
            elif not member.isdir():
                yield member.name, InputError("a link or a device inside an archive is not followed")
        end = archive.offset
    while measured.read(BLOCK):
        pass  # A compressed stream has its checksum at the end.
    # tarfile takes a header that is cut short or corrupt for the end. The true end is a block of zeros, or more.
    if measured.size < end + tarfile.BLOCKSIZE:
        raise EOFError
    if measured.size_without_zeros > end:
        raise tarfile.ReadError("a member's header is corrupt, or something follows the archive")


class _Measured(io.RawIOBase):
    """Counts the bytes that are read."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.size = 0
        #: Up to the last byte that is not zero.
        self.size_without_zeros = 0

    def read(self, size: int = -1) -> bytes:
        block = self._stream.read(size)
        if content := len(block.rstrip(b"\0")):
            self.size_without_zeros = self.size + content
        self.size += len(block)
        return block


@contextlib.contextmanager
def seekable_copy(stream: IO[bytes], allowance: Allowance) -> Iterator[IO[bytes]]:
    import tempfile

    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as copy:
        room = allowance.fresh()
        while block := stream.read(BLOCK):
            room.spend(len(block))
            copy.write(block)
        yield copy


@contextlib.contextmanager
def opened_zip(stream: IO[bytes], allowance: Allowance) -> Iterator[tuple["zipfile.ZipFile", IO[bytes]]]:
    """The archive, and the seekable file under it. Members are charged for up front: zipfile reads no further."""
    import zipfile

    with seekable_copy(stream, allowance) as copy:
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
