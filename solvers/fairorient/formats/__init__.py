"""Read instances from the files that people have."""

from fairorient.formats.options import FORMATS, ReadOptions
from fairorient.formats.paths import read, read_decomposition, read_stream
from fairorient.formats.source import Note

__all__ = ["FORMATS", "Note", "ReadOptions", "read", "read_decomposition", "read_stream"]
