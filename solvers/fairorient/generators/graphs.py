"""Every graph or multigraph on a few vertices, once."""

import functools
import string
from collections.abc import Iterator

import numpy as np

from fairorient.errors import InputError
from fairorient.generators.parameters import whole
from fairorient.model.instance import Instance

#: A graph, as `orderly` describes it.
Columns = tuple[int, ...]

_LARGEST_IN_ATLAS = 7
_DIGITS = string.digits + string.ascii_lowercase
_COLUMN_BITS = 62
_COLUMNS_A_CALL = 1024


def small_graphs(max_n: int, *, min_n: int = 1, connected: bool = False, multiplicity: int = 1) -> Iterator[Instance]:
    """Stream every graph without loops in a range of sizes, with values 1 and without isomorphic copies.

    Simple graphs have their `graph6` code in the metadata. Up to 7 vertices they are named as in Read and Wilson's
    atlas, and larger ones by that code. A multigraph's name lists each vertex's multiplicities to the earlier ones.

    Args:
        max_n: The most vertices. Smaller graphs come first.
        min_n: The fewest vertices.
        connected: Leave out the graphs that are not connected.
        multiplicity: The most parallel goods between two agents.

    Returns:
        The graphs, lazily.

    Example:
        >>> [graph.name for graph in small_graphs(3, min_n=3, connected=True, multiplicity=2)]
        ['M1-10', 'M1-11', 'M2-10', 'M2-11', 'M2-20', 'M2-21', 'M2-22']
    """
    whole("the most vertices", max_n, whole("the fewest vertices", min_n, 1))
    base = whole("the multiplicity", multiplicity, 1) + 1
    if base > len(_DIGITS):
        raise InputError(f"the multiplicity is {multiplicity}; it can be at most {len(_DIGITS) - 1}")
    if max_n > _COLUMN_BITS or (base**max_n).bit_length() > _COLUMN_BITS:
        raise InputError(f"the graphs on {max_n} vertices are too many ever to list")
    if multiplicity == 1 and min_n <= _LARGEST_IN_ATLAS:
        yield from _from_atlas(min_n, max_n, connected)
        min_n = _LARGEST_IN_ATLAS + 1
    for n in range(min_n, max_n + 1):
        for columns in canonical_graphs(n, base, connected):
            yield _instance(columns, base, connected)


def _from_atlas(min_n: int, max_n: int, connected: bool) -> Iterator[Instance]:
    import networkx

    for graph in networkx.graph_atlas_g():
        if min_n <= len(graph) <= max_n and (not connected or networkx.is_connected(graph)):
            metadata = {"generator": "graphs", "graph6": networkx.to_graph6_bytes(graph, header=False).decode().strip()}
            yield Instance.from_edges(list(graph.edges), agents=graph, name=graph.name, metadata=metadata)


def canonical_graphs(n: int, base: int, connected: bool) -> Iterator[Columns]:
    from fairorient.generators.orderly import canonical_columns

    if n == 1:
        yield (0,)
        return
    for parent in canonical_graphs(n - 1, base, connected):
        columns = np.array(parent, np.int64)
        # With a greater column, the new vertex would be better off in the place of the last.
        stop = (parent[-1] + 1) * base
        for start in range(connected, stop, _COLUMNS_A_CALL):
            for column in canonical_columns(columns, base, start, min(stop, start + _COLUMNS_A_CALL)).tolist():
                yield (*parent, column)


@functools.lru_cache(maxsize=1 << 14)
def _column(v: int, column: int, base: int) -> tuple[str, list[tuple[int, int, int, int]]]:
    """Its digits, and the goods that it stands for."""
    counts = [column // base ** (v - 1 - u) % base for u in range(v)]
    goods = [(u, v, 1, 1) for u, count in enumerate(counts) for _ in range(count)]
    return "".join(_DIGITS[count] for count in counts), goods


def _instance(columns: Columns, base: int, connected: bool) -> Instance:
    n = len(columns)
    words = []
    goods = []
    for v in range(1, n):
        word, more = _column(v, columns[v], base)
        words.append(word)
        goods += more
    metadata = {"generator": "graphs"}
    name = "M" + "-".join(words)
    if base == 2:
        name = metadata["graph6"] = _graph6(n, "".join(words))
    agents = None if connected and goods else range(n)
    return Instance.from_edges(goods, agents=agents, name=name, metadata=metadata)


def _graph6(n: int, bits: str) -> str:
    """Its bits are the columns in a row."""
    bits += "0" * (-len(bits) % 6)
    return bytes([63 + n, *(63 + int(bits[at : at + 6], 2) for at in range(0, len(bits), 6))]).decode()
