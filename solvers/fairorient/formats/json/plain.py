"""The usual line of a large file: a name, and edges of whole numbers. It is read without a Python object per edge."""

import re

import msgspec

from fairorient.formats.assembly import note_uneven_loops
from fairorient.formats.options import ReadOptions
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

_LONGEST = 2**16
_MINUS = ord("-")
_UNEVEN_LOOP = re.compile(rb"\[([0-9]+),\1,([0-9]+),(?!\2\])([0-9]+)")


class _Record(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    edges: msgspec.Raw
    name: str = ""


_decode = msgspec.json.Decoder(_Record).decode


def applies(options: ReadOptions) -> bool:
    return not (options.unweighted or options.repeats or options.bipartite) and options.max_edges >= _LONGEST


def instance_of(source: Source, line: str) -> Instance | None:
    """None for any other line, good or bad. An instance that the line does not name has an empty name."""
    if len(line) > _LONGEST or not line.isascii():
        return None
    try:
        record = _decode(line)
    except (msgspec.DecodeError, RecursionError):
        return None
    text = bytes(record.edges).translate(None, b" ")
    # JSON has a second spelling of 0, with a minus sign.
    instance = None if _MINUS in text else Instance.from_numbers(text, record.name)
    if instance and (loop := _UNEVEN_LOOP.search(text)):
        note_uneven_loops(source, [(int(loop[1]), int(loop[1]), int(loop[2]), int(loop[3]))])
    return instance
