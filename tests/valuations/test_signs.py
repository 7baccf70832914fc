"""The search over signs on random clauses: its points satisfy them, and no small point does where it finds none."""

import itertools
import random

import pytest

from fairorient.engines.valuations.signs import search
from fairorient.engines.valuations.signs.solver import SignSolver

COLUMNS = 3


def holds(clauses, point):
    return all(
        any((sum(c * x for c, x in zip(row, point, strict=True)) > 0) == sign for row, sign in clause)
        for clause in clauses
    )


@pytest.mark.parametrize("largest", [2, 10**4, 10**25])
@pytest.mark.parametrize("nonnegative", [0, COLUMNS])
def test_answers_agree_with_a_grid_of_points(largest, nonnegative):
    rng = random.Random(f"{largest}{nonnegative}")
    grid = list(itertools.product(range(0 if nonnegative else -3, 4), repeat=COLUMNS))
    outcomes = set()
    for _ in range(25):
        solver = SignSolver([COLUMNS], largest, generic=False, nonnegative=[nonnegative])
        rows = [[rng.randint(-largest, largest) for _ in range(COLUMNS)] for _ in range(12)]
        clauses = [[(row, rng.random() < 0.6) for row in rng.sample(rows, 2)] for _ in range(rng.randint(4, 16))]
        for clause in clauses:
            forms = [(sum(c * solver.unit(k) for k, c in enumerate(row)), sign) for row, sign in clause]
            solver.add(list({solver.positive(0, form) ^ (not sign) for form, sign in forms}), None)
        while (outcome := solver.run(10**6)) == search.PAUSED:
            pass
        if outcome == search.SATISFIED:
            assert holds(clauses, solver.point()) and min(solver.point()[:nonnegative], default=0) >= 0
        else:
            assert not any(holds(clauses, point) for point in grid)
        outcomes.add(outcome)
    assert outcomes == {search.SATISFIED, search.REFUTED}
