"""Small graphs with values under which they have no EFX orientation. Most failing graphs contain one.

Nothing here is taken on trust: like every counterexample, one that comes from this table is confirmed by a solve.
"""

import functools
from typing import NamedTuple

from fairorient.core.rules import EFX
from fairorient.engines.valuations.domain import Domain, Ends, Valuation
from fairorient.engines.valuations.subgraphs import Pattern, embedding, pattern_of
from fairorient.model.packed import Packed

#: A good is written as its two agents and its value to both. Goal `always` found these, as the how-to page shows.
FAILING = (
    # The minimal failing simple graphs on up to 7 agents, and K4, which needs no value 2.
    "01:2 23:2 02:1 03:0 12:0",
    "01:1 23:1 02:0 03:0 12:0 13:0",
    "04:1 14:1 23:1 01:0 24:0 34:0",
    "03:1 12:1 45:1 01:0 02:0 34:0 35:0",
    "12:2 34:2 05:1 23:1 02:0 13:0 45:0",
    "01:1 24:1 34:1 56:1 04:0 14:0 26:0 35:0",
    "04:1 14:1 25:1 36:1 01:0 23:0 35:0 46:0",
    "14:2 23:2 05:1 12:1 46:1 01:0 24:0 36:0 45:0",
    "23:2 45:2 01:1 06:1 34:1 02:0 05:0 14:0 36:0",
    # The other minimal failing multigraphs on up to 4 agents, with up to 3 goods a pair.
    "01:3 01:2 01:0 02:4 02:0 12:0",
    "01:2 01:2 01:0 02:3 13:3 23:0",
    "01:2 01:2 01:0 02:3 03:3 23:0",
    "01:4 01:0 02:3 02:2 13:3 13:2 23:0",
    "01:5 01:2 02:5 02:2 12:0 03:6 03:0",
    "01:4 01:2 01:0 02:5 23:3 23:3 23:0",
    "01:6 01:4 01:0 02:7 02:2 23:8 23:0",
    "01:3 01:2 01:0 02:4 02:0 13:4 13:0",
    "01:3 01:2 01:0 02:4 02:0 03:3 13:0",
)


def goods_of(text: str) -> list[tuple[int, int, int]]:
    """From a line of `FAILING`."""
    return [(int(good[0]), int(good[1]), int(good[3:])) for good in text.split()]


class _Known(NamedTuple):
    pattern: Pattern
    #: The goods that are not worthless, between the pattern's agents.
    valued: list[tuple[int, int, int]]


@functools.cache
def _table() -> list[_Known]:
    table = []
    for goods in map(goods_of, FAILING):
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
        if domain.values is not None and not all(domain.allows(value) for _, _, value in known.valued):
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
