"""Small graphs with values under which they have no EFX orientation. Most failing graphs contain one.

Nothing here is taken on trust: like every counterexample, one that comes from this table is confirmed by a solve.
"""

import functools
from typing import NamedTuple

from fairorient.engines.rules import EFX
from fairorient.engines.subgraphs import Pattern, embedding, pattern_of
from fairorient.engines.valuations import Domain, Ends, Valuation
from fairorient.model.packing import Packed

#: Goods as (u, v, value to both).
FAILING = {
    "K4 less an edge": ((0, 2, 2), (1, 3, 2), (2, 3, 1), (0, 3, 0), (1, 2, 0)),
    "K4": ((0, 1, 1), (2, 3, 1), (0, 2, 0), (0, 3, 0), (1, 2, 0), (1, 3, 0)),
    "two triangles that share an agent": ((0, 1, 1), (0, 2, 1), (3, 4, 1), (1, 2, 0), (0, 3, 0), (0, 4, 0)),
}


class _Known(NamedTuple):
    pattern: Pattern
    #: The goods that are not worthless, between the pattern's agents.
    valued: list[tuple[int, int, int]]


@functools.cache
def _table() -> list[_Known]:
    table = []
    for goods in FAILING.values():
        pattern = pattern_of(goods)
        number = pattern.agent.tolist().index
        table.append(_Known(pattern=pattern, valued=[(number(u), number(v), value) for u, v, value in goods if value]))
    return table


def known_counterexample(packed: Packed, graph: list[Ends], domain: Domain) -> Valuation | None:
    """A known failing subgraph with zeros elsewhere, if the domain has its values and a short search finds it."""
    # A notion with all the drops of EFX is at least as strict.
    if domain.rule & EFX != EFX or not domain.allows(0):
        return None
    for known in _table():
        if not all(domain.allows(value) for _, _, value in known.valued):
            continue
        if image := embedding(known.pattern, packed.goods, packed.n, brief=True):
            return _extended(known, image, graph)
    return None


def _extended(known: _Known, image: list[int], graph: list[Ends]) -> Valuation:
    valuation = [(u, v, 0, 0) for u, v in graph]
    for u, v, value in known.valued:
        good = (image[u], image[v], 0, 0)
        if good not in valuation:
            good = (image[v], image[u], 0, 0)
        valuation[valuation.index(good)] = (good[0], good[1], value, value)
    return valuation
