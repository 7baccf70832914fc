"""The small counterexamples that this process has found. The graphs of a batch fail for the same few reasons.

Without chores, and if 0 is a value, a graph fails if a subgraph does, by the lemma in this package's docstring.
Nothing here is taken on trust: like every counterexample, one that comes from here is confirmed by a solve.
"""

import functools
from typing import NamedTuple

from fairorient.engines.valuations.domain import Domain
from fairorient.engines.valuations.shape import Edges, Ends
from fairorient.engines.valuations.subgraphs import Pattern, embedding, pattern_of
from fairorient.model.packed import Packed
from fairorient.model.question import Question
from fairorient.runtime.supervision import Poll

_MOST_GOODS = 16
# Each can cost a millisecond on a large graph that does not contain it.
_MOST_SUBGRAPHS = 64
_MOST_QUESTIONS = 32


class _Subgraph(NamedTuple):
    pattern: Pattern
    #: Between the pattern's agents.
    valuation: Edges


@functools.lru_cache(_MOST_QUESTIONS)
def _subgraphs(question: Question) -> list[_Subgraph]:
    """In the order of their finding, so that a graph which contains one keeps its answer when more are found."""
    return []


def forget() -> None:
    _subgraphs.cache_clear()


def remember(goods: Edges, domain: Domain) -> bool:
    """Keep the deciding goods of a counterexample, if they are few. Returns whether they are new and kept."""
    subgraphs = _subgraphs(domain.question)
    if domain.has_chores or not domain.allows(0) or len(subgraphs) >= _MOST_SUBGRAPHS:
        return False
    if len(goods) > _MOST_GOODS:
        return False
    pattern = pattern_of(goods)
    number = pattern.agent.tolist().index
    valuation = [(number(u), number(v), to_u, to_v) for u, v, to_u, to_v in goods]
    if any(valuation == subgraph.valuation for subgraph in subgraphs):
        return False
    subgraphs.append(_Subgraph(pattern=pattern, valuation=valuation))
    return True


def find(packed: Packed, graph: list[Ends], domain: Domain, poll: Poll) -> Edges | None:
    """A remembered counterexample with zeros elsewhere, if a short search finds one in the graph."""
    for subgraph in _subgraphs(domain.question):
        poll()
        if image := embedding(subgraph.pattern, packed.goods, packed.n, brief=True):
            return _placed(subgraph.valuation, image, graph)
    return None


def _placed(valuation: Edges, image: list[int], graph: list[Ends]) -> Edges:
    """Give each good's values to a good between the images of its ends that is still worthless."""
    whole = [(u, v, 0, 0) for u, v in graph]
    for first, second, to_first, to_second in valuation:
        if to_first == to_second == 0:
            continue
        u = image[first]
        v = image[second]
        if (u, v, 0, 0) in whole:
            whole[whole.index((u, v, 0, 0))] = (u, v, to_first, to_second)
        else:
            whole[whole.index((v, u, 0, 0))] = (v, u, to_second, to_first)
    return whole
