"""Method `auto`: reduce, let one cheap search settle what it can, and give each stubborn component a portfolio."""

import itertools

import numpy as np

from fairorient.engines import cdcl
from fairorient.engines.attempt import Attempt
from fairorient.engines.binary import driver as binary
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.problem import gather, lift
from fairorient.engines.reduction.driver import reduce
from fairorient.engines.rules import EF
from fairorient.engines.subproblem import Assembly, Subproblem
from fairorient.portfolio.turns import Portfolio
from fairorient.portfolio.unrounding import solve_misled_components


def run(attempt: Attempt) -> None:
    cdcl.ENGINE.require(attempt.question, attempt.instance)
    used = attempt.stats["used"] = []
    try:
        if binary.applies(attempt):
            used.append("binary")
            binary.orient(attempt)
            return
        with Assembly(attempt) as assembly:
            _solve(attempt, assembly, used)
        if not attempt.settled:
            solve_misled_components(attempt, assembly.sides, used)
    finally:
        attempt.method = used[-1] if used else "reduction"
        attempt.stats["used"] = list(dict.fromkeys(used))


def reduced(attempt: Attempt, assembly: Assembly) -> Subproblem | None:
    """Enter what the reductions decide, and a subproblem for the rest, unless they have answered the question."""
    problem = reduce(assembly, attempt)
    if problem is None:
        return None
    attempt.stats["components"] = len(problem.components) - 1
    subproblem = Subproblem(attempt, problem)
    assembly.subproblems.append(subproblem)
    return subproblem


def _solve(attempt: Attempt, assembly: Assembly, used: list[str]) -> None:
    if attempt.rule == EF:
        used.append("reduction")
    reduced(attempt, assembly)
    stubborn = _isolate(attempt, assembly, used)
    for turn in itertools.count():
        stubborn = [portfolio for portfolio in stubborn if not portfolio.subproblem.settled]
        for portfolio in stubborn:
            portfolio.take_turn(turn)
            if attempt.complete and portfolio.subproblem.lower:
                return
        if not stubborn:
            return


def _isolate(attempt: Attempt, assembly: Assembly, used: list[str]) -> list[Portfolio]:
    """Search many components at once, and halve the set where that fails, until single ones are left."""
    waiting, stubborn = list(assembly.subproblems), []
    while waiting:
        portfolio = Portfolio(waiting.pop(), used)
        subproblem = portfolio.subproblem
        portfolio.open()
        if attempt.complete and subproblem.lower:
            return []
        if subproblem.settled:
            continue
        if len(subproblem.problem.components) == 2:
            stubborn.append(portfolio)
            continue
        if 16 * subproblem.problem.m > attempt.instance.m:
            attempt.raise_bound(assembly.lower)  # The halves start from no bound.
        halves = _halves(subproblem)
        assembly.subproblems.remove(subproblem)
        assembly.subproblems.extend(halves)
        waiting += halves
    return sorted(stubborn, key=lambda portfolio: portfolio.subproblem.problem.m)


def _halves(subproblem: Subproblem) -> list[Subproblem]:
    p = subproblem.problem
    cut = p.components[1 + np.abs(p.components[1:-1] - p.m // 2).argmin()]
    halves = [
        Subproblem(subproblem.attempt, gather(p, keep.view(np.int8)))
        for keep in (np.arange(p.m) < cut, np.arange(p.m) >= cut)
    ]
    if subproblem.sides is not None:
        sides = np.empty(subproblem.attempt.instance.m, np.int8)
        lift(p.origin, subproblem.sides, sides)
        for half in halves:
            own = sides[half.problem.origin >> 1]
            half.propose(np.where(own == CHARITY, own, own ^ half.problem.origin & 1).astype(np.int8))
    return halves
