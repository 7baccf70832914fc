"""The usual line of a large file: a name, and edges of whole numbers. It is read without a Python object per edge."""

import msgspec

from fairorient.formats.options import ReadOptions
from fairorient.model.instance import Instance

_LONGEST = 2**16
_MINUS = ord("-")


class _Record(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    edges: msgspec.Raw
    name: str = ""


_decode = msgspec.json.Decoder(_Record).decode


def applies(options: ReadOptions) -> bool:
    return not (options.unweighted or options.repeats or options.bipartite) and options.max_edges >= _LONGEST


def instance_of(line: str) -> Instance | None:
    """None for any other line, good or bad. An instance that the line does not name has an empty name."""
    if len(line) > _LONGEST or not line.isascii():
        return None
    try:
        record = _decode(line)
    except (msgspec.DecodeError, RecursionError):
        return None
    text = bytes(record.edges).translate(None, b" ")
    # JSON has a second spelling of 0, with a minus sign.
    return None if _MINUS in text else Instance.from_numbers(text, record.name)
