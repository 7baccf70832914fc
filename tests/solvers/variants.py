"""Seeded instances with chores and isolated agents, and every goal's answer by exhaustive search."""

import random
from fractions import Fraction

from fairorient import Instance, solve
from tests import definitions
from tests.solvers import samples

SIGNS = {"goods": 0, "mixed": 0.35, "chores": 1}
NATIVE = ("binary", "small", "skewed", "wide")
OVERSIZED = ("huge", "stubborn", "decimal")


def signed(rng, edges, share):
    """With about that share of the values made negative."""
    return [[u, v, *(-w if rng.random() < share else w for w in values)] for u, v, *values in edges]


def small(seed, count, kinds=NATIVE, most=7):
    """Edges and isolated agents."""
    rng = random.Random(seed)
    for _ in range(count):
        edges = samples.multigraph(rng, rng.randint(2, 6), rng.randint(1, most), rng.choice(kinds))
        yield signed(rng, edges, rng.choice(list(SIGNS.values()))), ["alone"] * (rng.random() < 0.2)


def medium(seed, count, kinds=("small", "skewed"), agents=(8, 14), share=(0, 0, 0.1)):
    rng = random.Random(seed)
    for _ in range(count):
        n = rng.randint(*agents)
        edges = samples.multigraph(rng, n, int(n * rng.uniform(1.5, 2.4)), rng.choice(kinds), reach=3)
        yield instance_of(signed(rng, edges, rng.choice(share)))


def lopsided(seed, count, agents):
    """Rings of triple goods. The lower end values each more, so under every notion fairness costs welfare."""
    rng = random.Random(seed)
    pairs = [sorted((v, (v + 1) % agents)) for v in range(agents)] * 3
    for _ in range(count):
        values = [rng.randint(3, 6) for _ in pairs]
        yield instance_of(
            [[*pair, value + rng.randint(1, 3), value] for pair, value in zip(pairs, values, strict=True)]
        )


def instance_of(edges, isolated=()):
    return Instance.from_edges(edges, agents=isolated, signed=True)


def exact(amount):
    return None if amount is None else Fraction(amount)


def expected(edges, isolated, fairness, goal):
    if goal == "charity":
        return definitions.min_charity(edges, fairness, isolated)
    if goal == "subsidy":
        return definitions.min_subsidy(edges, isolated)
    fair = definitions.fair_orientations(edges, fairness, isolated)
    if goal == "welfare":
        return max((definitions.welfare(edges, owners) for owners in fair), default=None)
    return {"count": len(fair), "exists": bool(fair)}[goal]


def answer_of(result):
    assert result.status == "solved"
    return getattr(result, result.goal) if result.goal in ("charity", "exists") else exact(result.value)


def check(edges, isolated, fairness, goal, method="auto", **options):
    """Solve, and hold the answer and its orientation against the definitions."""
    result = solve(instance_of(edges, isolated), fairness, goal, method, **options)
    case = (edges, isolated, fairness, goal)
    assert answer_of(result) == expected(*case), case
    if goal == "subsidy" and result.value is not None:
        assert definitions.subsidy(edges, result.orientation, isolated) == exact(result.value), case
    elif result.exists or goal == "charity":
        assert definitions.is_fair(edges, result.orientation, fairness, isolated), case
    if goal == "welfare":
        best = max(definitions.welfare(edges, owners) for owners in definitions.orientations(edges))
        assert exact(result.unconstrained) == best, case
        assert not result.exists or definitions.welfare(edges, result.orientation) == exact(result.value), case
    return result
