"""graph6, sparse6 and digraph6, a graph a line, as nauty's `geng` writes them. Vertices are numbered from 0."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import ALL_ONES, Row, assemble, isolated, typed_names
from fairorient.formats.blocks import each_line
from fairorient.formats.source import Line, Source
from fairorient.model.instance import Instance

_HEADER = re.compile(r">>(graph|sparse|digraph)6<<")
_CODE = re.compile(r"[:&]?[?-~]+")
_INCREMENT = re.compile(r";[?-~]*")
_NOT_EMPTY = re.compile(r"[^?]")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}
_SET_BITS = {chr(letter): [i for i, bit in enumerate(bits) if bit == "1"] for letter, bits in _BITS.items()}
_KEPT_AS_METADATA = 200
_SURELY_A_CODE = 1000


def is_graph6(lines: list[str]) -> bool:
    """Whether most lines are a code, perhaps with a number after it. A name like "Bo" is a code too."""
    codes = 0
    for line in lines:
        code, *rest = line.split(None, 1)
        if codes and _INCREMENT.fullmatch(code):
            codes += 1
        elif _CODE.fullmatch(code) and (not rest or rest[0].isdecimal()):
            try:
                _unwrapped(code)
                codes += 1
            except InputError:
                codes += len(code) > _SURELY_A_CODE and code[0] in "~&"
    return 2 * codes > len(lines)


def read(source: Source) -> Iterator[Instance | InputError]:
    return each_line(source, _graphs)


def _graphs(source: Source, lines: Iterable[Line]) -> Iterator[Instance | InputError]:
    for number, line in lines:
        cells = _HEADER.sub("", line).split(None, 1)
        # geng reports on itself in lines that start with ">".
        if cells and not cells[0].startswith((">", "#", "%")):
            try:
                yield _instance(source, f"{source.stem}:{number}", *cells)
            except InputError as error:
                yield source.error(error.cause, number)


def _instance(source: Source, name: str, code: str, remark: str = "") -> Instance:
    if _INCREMENT.fullmatch(code):
        raise InputError("incremental sparse6 is not read; convert it with nauty's `copyg -s`")
    if not _CODE.fullmatch(code):
        raise InputError("this is neither graph6 nor sparse6, which use only the characters from ? to ~")
    kind, n, data = _unwrapped(code)
    rows: list[Row] = []
    for u, v in (_sparse_edges if kind == ":" else _arcs if kind == "&" else _dense_edges)(n, data):
        rows.append([u, v, 1, 1])
        if len(rows) > source.options.max_edges:
            source.check_size(len(rows))
    metadata: dict[str, Any] = {"graph6": code} if len(code) <= _KEPT_AS_METADATA else {}
    if remark := remark.strip().encode("utf-8", "replace").decode():
        metadata["remark"] = typed_names([remark])[0]
        source.note('what follows a graph on its line is kept as the metadata "remark"')
    if kind == ":" and n == 1 and rows:
        source.note("the loops of a sole vertex: where networkx means one, nauty means two; the fewer were read")
    source.note(ALL_ONES)
    if kind or source.options.bipartite:
        return assemble(source, rows, agents=range(n), directed=kind == "&", name=name, metadata=metadata)
    return Instance.from_edges(rows, agents=isolated(source, rows, range(n)), name=name, metadata=metadata)


def _unwrapped(code: str) -> tuple[str, int, str]:
    """The mark of the format, the number of vertices, and the letters that hold the edges."""
    kind = code[0] if code[0] in ":&" else ""
    code = code[len(kind) :]
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    if len(code) < end:
        raise InputError("the line ends inside the number of vertices")
    n, data = int(code[start:end].translate(_BITS), 2), code[end:]
    bits = n * n if kind == "&" else n * (n - 1) // 2
    if kind != ":" and len(data) != (bits + 5) // 6:
        raise InputError(f"a graph on {n} vertices takes {(bits + 5) // 6} characters after the size, not {len(data)}")
    return kind, n, data


def _set_bits(data: str) -> Iterator[int]:
    return (6 * letter.start() + bit for letter in _NOT_EMPTY.finditer(data) for bit in _SET_BITS[letter[0]])


def _dense_edges(n: int, data: str) -> Iterator[tuple[int, int]]:
    for position in _set_bits(data):
        v = (1 + math.isqrt(1 + 8 * position)) // 2
        if v >= n:
            raise InputError("bits are set beyond the last pair of vertices")
        yield position - v * (v - 1) // 2, v


def _arcs(n: int, data: str) -> Iterator[tuple[int, int]]:
    return (divmod(position, n) for position in _set_bits(data) if position < n * n)


def _sparse_edges(n: int, data: str) -> Iterator[tuple[int, int]]:
    """Each step is a bit that moves on to the next vertex, and a vertex: one to jump to, or an earlier neighbour."""
    bits = data.translate(_BITS)
    width = max(1, (n - 1).bit_length())
    # For a sole vertex nauty writes a loop as one zero, and networkx as two.
    if n == 1 and (len(bits) - len(bits.lstrip("0"))) % 2:
        width = 0
    v = 0
    for at in range(0, len(bits) - width, width + 1):
        v += bits[at] == "1"
        u = int(bits[at + 1 : at + 1 + width] or "0", 2)
        if u >= n or v >= n:
            if len(bits) - at > 6 + width:
                raise InputError(f"a vertex is beyond the {n} that the graph has")
            return
        if u > v:
            v = u
        else:
            yield u, v
