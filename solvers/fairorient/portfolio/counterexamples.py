"""From a valuation that a search has found to fail, to a counterexample that a user can print and trust."""

from fairorient.engines.always.parts import extended, renumbered
from fairorient.engines.always.shrinking import core_of, shrunk
from fairorient.engines.valuations import Domain, Solver, Valuation
from fairorient.model.question import Question
from fairorient.portfolio.nested import nested_solver
from fairorient.runtime.supervision import Poll

# The graphs of a batch fail for the same few reasons, so small cores are polished once.
_LARGEST_KEPT = 16
_MOST_KEPT = 4096
_kept: dict[tuple[object, ...], Valuation] = {}


def polished(valuation: Valuation, domain: Domain, isolated: int, poll: Poll) -> Valuation:
    """Shrink its core, and confirm that by method `sat`, which shares no code with the searches; then the whole."""
    fairness = domain.question.fairness
    solve = nested_solver(Question(fairness, "exists"), isolated, poll)
    graph = [(u, v) for u, v, _, _ in valuation]
    goods = core_of(valuation)
    poll()
    ends = renumbered([graph[good] for good in goods])
    core = [(u, v, valuation[good][2], valuation[good][3]) for (u, v), good in zip(ends, goods, strict=True)]
    key = (domain.question, isolated, *core)
    plain = _kept.get(key)
    if plain is None:
        plain = shrunk(core, domain, lambda candidate: _fails(candidate, solve))
        _confirm(plain, nested_solver(Question(fairness, "exists", "sat"), isolated, poll))
        if len(core) <= _LARGEST_KEPT and len(_kept) < _MOST_KEPT:
            _kept[key] = plain
    whole = extended(graph, goods, plain, 0)
    if len(goods) < len(graph):
        poll()
        # With the core's goods first, a search meets the conflict before it branches on the others.
        inside = set(goods)
        _confirm([whole[good] for good in goods] + [row for good, row in enumerate(whole) if good not in inside], solve)
    return whole


def _fails(valuation: Valuation, solve: Solver) -> bool:
    return solve([valuation[good] for good in core_of(valuation)]).exists is False


def _confirm(valuation: Valuation, solve: Solver) -> None:
    if solve(valuation).exists is not False:
        raise AssertionError("goal always found a counterexample that has a fair orientation")
