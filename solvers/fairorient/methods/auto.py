"""Method `auto`: reduce, let one cheap search settle what it can, and give each stubborn component a portfolio."""

import itertools

import numpy as np

from fairorient.kernels.problem import CHARITY, gather, lift
from fairorient.kernels.reduction import reduce_ef, start_reduction
from fairorient.methods import binary
from fairorient.methods.part import BYTES_PER_GOOD, Ledger, Part, whole_problem
from fairorient.methods.portfolio import Portfolio
from fairorient.methods.unrounding import solve_misled_components
from fairorient.question import Question


def run(question: Question) -> None:
    used = question.stats["used"] = []
    try:
        if binary.applies(question):
            used.append("binary")
            binary.orient(question)
            return
        with Ledger(question) as ledger:
            _solve(question, ledger, used)
        if not question.settled:
            solve_misled_components(question, ledger.sides, used)
    finally:
        question.method = used[-1] if used else "reduction"
        question.stats["used"] = list(dict.fromkeys(used))


def reduced(question: Question, ledger: Ledger) -> Part | None:
    """Enter what the reductions decide, and a part for the rest, unless they have answered the question."""
    problem = whole_problem(question)
    if not question.efx:
        question.budget.poll()
        reduction = start_reduction(problem)
        ledger.donated = reduce_ef(problem, reduction, question.complete, True)
        lift(problem.origin, reduction.sides, ledger.sides)
        if question.complete and ledger.donated:
            return None
        if not reduction.keep.all():
            question.budget.reserve(BYTES_PER_GOOD * problem.m)
            problem = gather(problem, reduction.keep)
    question.stats["components"] = len(problem.parts) - 1
    part = Part(question, problem)
    ledger.parts.add(part)
    return part


def _solve(question: Question, ledger: Ledger, used: list[str]) -> None:
    if not question.efx:
        used.append("reduction")
    reduced(question, ledger)
    stubborn = _isolate(question, ledger, used)
    for turn in itertools.count():
        stubborn = [portfolio for portfolio in stubborn if not portfolio.part.settled]
        for portfolio in stubborn:
            portfolio.take_turn(turn)
            if question.complete and portfolio.part.lower:
                return
        if not stubborn:
            return


def _isolate(question: Question, ledger: Ledger, used: list[str]) -> list[Portfolio]:
    """Search many components at once, and halve the set where that fails, until single ones are left."""
    waiting, stubborn = list(ledger.parts), []
    while waiting:
        portfolio = Portfolio(waiting.pop(), used)
        part = portfolio.part
        portfolio.open()
        if question.complete and part.lower:
            return []
        if part.settled:
            continue
        if len(part.problem.parts) == 2:
            stubborn.append(portfolio)
            continue
        if 16 * part.problem.m > question.instance.m:
            question.prove(ledger.lower)  # The halves start from no bound.
        halves = _halves(part)
        ledger.parts.remove(part)
        ledger.parts.update(halves)
        waiting += halves
    return sorted(stubborn, key=lambda portfolio: portfolio.part.problem.m)


def _halves(part: Part) -> list[Part]:
    p = part.problem
    cut = p.parts[1 + np.abs(p.parts[1:-1] - p.m // 2).argmin()]
    halves = [
        Part(part.question, gather(p, keep.view(np.int8))) for keep in (np.arange(p.m) < cut, np.arange(p.m) >= cut)
    ]
    if part.sides is not None:
        sides = np.empty(part.question.instance.m, np.int8)
        lift(p.origin, part.sides, sides)
        for half in halves:
            own = sides[half.problem.origin >> 1]
            half.offer(np.where(own == CHARITY, own, own ^ half.problem.origin & 1).astype(np.int8))
    return halves
