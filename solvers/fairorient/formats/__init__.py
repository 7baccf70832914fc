"""Read instances from the files that people have."""

from fairorient.formats.reading import read, read_stream
from fairorient.formats.source import Note, ReadOptions

__all__ = ["Note", "ReadOptions", "read", "read_stream"]
