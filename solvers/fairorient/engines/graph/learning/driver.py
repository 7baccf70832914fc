"""The CDCL search on a subproblem, in turns."""

from typing import Any

import numpy as np

from fairorient.core.problem import Problem
from fairorient.core.rules import EF, OWN_ZERO
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.learning import search
from fairorient.engines.graph.learning.formula import NO_FORMULA, Formula, as_formula, sides_from_model
from fairorient.engines.graph.learning.literals import NO_LITERAL
from fairorient.engines.graph.learning.state import Search
from fairorient.engines.graph.local_search import driver as local_search
from fairorient.engines.graph.local_search.construction import draft_from
from fairorient.engines.graph.local_search.walk import patience, warm_up_work
from fairorient.runtime.array_bytes import arrays_in, freeze, thaw
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags
from fairorient.runtime.records import fields

_WORK_BETWEEN_POLLS = 500_000
_CALL = 1000
_MOST_GOODS_FOR_THOROUGHNESS = 10_000
_BYTES_PER_GOOD = 300
_SETUP_PER_GOOD = 4


def enter(subproblem: Subproblem) -> "Learning | None":
    is_thorough = subproblem.problem.m <= _MOST_GOODS_FOR_THOROUGHNESS
    return Learning(subproblem, is_thorough=is_thorough) if applies(subproblem) else None


def applies(subproblem: Subproblem) -> bool:
    p = subproblem.problem
    return not (subproblem.attempt.rule & OWN_ZERO and np.any((p.value == 0) & (p.open != 0)))


def _advance(state: Search, work: float, budget: Budget) -> tuple[Search, bool]:
    """Until the next poll at most. Returns the search, which may have grown, and whether it is at its end."""
    budget.poll()
    status = search.advance(state, int(min(_WORK_BETWEEN_POLLS, work + 1)))
    if status == search.NEEDS_ROOM:
        state = state._replace(arena=budget.grown(state.arena, 2 * len(state.arena)))
    return state, status in (search.PROVEN, search.EXHAUSTED)


class Learning:
    """For other processes there are further searches, which wait here as bytes.

    Where nothing may be donated they are *cubes*: they divide the search between them, and all must fail to prove a
    no. Otherwise they are rivals from other first drafts, and each proves its own bound.
    """

    def __init__(self, subproblem: Subproblem, *, is_thorough: bool = False) -> None:
        self._is_thorough = is_thorough
        self._subproblem = subproblem
        self._search: Search | None = None
        self._formula: Formula | None = None
        self._waiting: list[bytes] = []
        self._rival = 0
        self._whole = True
        self._ended = False
        self._is_refuted = False

    def _begin(self) -> Search:
        subproblem = self._subproblem
        attempt = subproblem.attempt
        p = subproblem.problem
        attempt.budget.reserve(_BYTES_PER_GOOD * p.m)
        if attempt.rule == EF and attempt.complete and (formula := as_formula(p)).variables != NO_FORMULA:
            self._formula = formula
            return search.search_on_formula(p, formula)
        draft = local_search.new_draft(subproblem)
        if draft.rule != EF or self._rival:
            local_search.improve(subproblem, draft, warm_up_work(p.m), attempt.seed + self._rival, patience(p.m))
        attempt.budget.poll()
        state = search.search_on_draft(draft, attempt.complete)
        fields(state.counts).is_thorough = self._is_thorough and not attempt.complete
        return state

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        done = 0
        try:
            while not self._ended and done < work and not subproblem.settled:
                done += self._take_step(work - done)
        finally:
            if self._search is not None and subproblem.sides is None:
                local_search.propose_repaired(subproblem, self._search.d.sides)
        return done

    def _take_step(self, work: float) -> int:
        subproblem = self._subproblem
        self._search = self._search or self._begin()
        count = fields(self._search.counts)
        before = int(count.work)
        self._search, self._ended = _advance(self._search, work, subproblem.attempt.budget)
        done = _CALL + int(count.work) - before
        if count.upper < subproblem.upper:
            formula = self._formula
            subproblem.propose(sides_from_model(formula.meaning, self._search.truth) if formula else self._search.best)
        self._is_refuted = subproblem.attempt.complete and count.lower > 0
        if not subproblem.attempt.complete or (self._whole and not self._waiting):
            subproblem.raise_bound(int(count.lower))
        elif self._is_refuted and self._waiting:
            self._load(self._waiting.pop())
        return done

    def _arrays(self, state: Search) -> list[Any]:
        return [*arrays_in(state._replace(arena=state.arena[: fields(state.counts).arena]), Problem)]

    def _saved(self) -> bytes:
        return freeze([self._rival, *([] if self._search is None else self._arrays(self._search))])

    def _load(self, saved: bytes) -> None:
        rival, *arrays = thaw(saved)
        self._rival = int(rival)
        self._ended = False
        self._is_refuted = False
        if not arrays:
            self._search = None
            return
        state = self._search or self._begin()
        self._search = state._replace(arena=np.empty(max(len(state.arena), 2 * len(arrays[-1])), np.int32))
        for array, values in zip(arrays_in(self._search, Problem), arrays, strict=True):
            array.reshape(-1)[: values.size] = values.reshape(-1)

    def _split_cube(self, cube: bytes) -> list[bytes]:
        halves = []
        for sign in range(2):
            self._load(cube)
            if self._search is None or (literal := search.splitting_literal(self._search)) == NO_LITERAL:
                return [cube]
            search.assume(self._search, literal ^ sign)
            halves.append(self._saved())
        return halves

    def pieces(self, most: int) -> list[bytes]:
        searches = [*([] if self._is_refuted else [self._saved()]), *self._waiting]
        for count in range(len(searches), most):
            if not self._subproblem.attempt.complete:
                searches.append(freeze([count]))
            elif searches:
                searches = searches[1:] + self._split_cube(searches[0])
        pieces = [freeze(searches[number::most]) for number in range(max(1, min(most, len(searches))))]
        if most > 1:
            self.take_up(pieces, whole=self._whole)
        return pieces

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        self._whole = whole
        self._waiting = [saved.tobytes() for piece in pieces for saved in thaw(piece)]
        self._ended = True
        self._is_refuted = True
        if self._waiting:
            self._load(self._waiting.pop(0))
        elif whole:
            self._subproblem.raise_bound(1)


def solve_restricted(subproblem: Subproblem, is_open: Flags, hint: Flags, work: float) -> int:
    """Look for an orientation at least as good as the best known, with only some ends open. Returns the work done.

    This proves nothing. The search starts from `hint`.
    """
    attempt = subproblem.attempt
    draft = draft_from(subproblem.problem._replace(open=is_open), attempt.rule, hint, True)
    state = search.search_on_draft(draft, attempt.complete)
    count = fields(state.counts)
    count.upper = subproblem.upper + 1
    ended = False
    while not ended and count.work < work:
        state, ended = _advance(state, work - count.work, attempt.budget)
    if count.upper <= subproblem.upper:
        subproblem.propose(state.best)
    return int(count.work) + local_search.setup_work(subproblem) + _SETUP_PER_GOOD * subproblem.problem.m
