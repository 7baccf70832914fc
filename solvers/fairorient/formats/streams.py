"""Binary streams that can be looked into before they are read, and that stop at a size."""

import io
from typing import IO, Any

from fairorient.errors import InputError
from fairorient.formats.options import ReadOptions

BLOCK = 2**16


class TooLarge(InputError):
    """Ends the reading of a whole archive, where any other error ends that of one member."""


class Allowance:
    """The bytes that one file may still unpack to, over all its layers and members."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.left = options.max_unpacked_bytes

    def fresh(self) -> "Allowance":
        return Allowance(self._options)

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            limit = f"{self._options.max_unpacked_bytes / 2**20:g} MB"
            raise TooLarge(
                f"it unpacks to more than the limit of {limit}; {self._options.max_unpacked_setting} raises it"
            )


class Peeked(io.RawIOBase):
    """A stream whose first `size` bytes or more are known as `head`. Closing this leaves the stream open."""

    def __init__(
        self, stream: IO[bytes] | io.BufferedIOBase, allowance: Allowance | None = None, size: int = BLOCK
    ) -> None:
        self._read = getattr(stream, "read1", stream.read)
        self._allowance = allowance
        head = bytearray()
        # A program that pipes whole JSON lines may wait for their answers, so those are not waited past.
        while len(head) < size and not (head.startswith(b'{"') and head.endswith(b"}\n")):
            if not (block := self._fetch(BLOCK)):
                self._read = lambda size: b""
                break
            head += block
        self.head = bytes(head)
        self._unread = memoryview(self.head)

    def _fetch(self, size: int) -> bytes:
        block = self._read(size)
        if isinstance(block, str):
            raise InputError("the stream must be opened in binary mode")
        if self._allowance is not None:
            self._allowance.spend(len(block))
        return bytes(block)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block = self._unread[: len(buffer)] or self._fetch(len(buffer))
        self._unread = self._unread[len(buffer) :]
        buffer[: len(block)] = block
        return len(block)
