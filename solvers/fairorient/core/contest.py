"""Reduce, take the stubborn components apart, and let the engines take turns on each until it is settled."""

from operator import attrgetter

import numpy as np

from fairorient.core import unrounding
from fairorient.core.attempt import Attempt
from fairorient.core.problem import gather, lift, restricted
from fairorient.core.rules import EF, OTHERS_ZERO, RULES
from fairorient.core.saving import Checkpoints
from fairorient.core.subproblem import Assembly, Subproblem
from fairorient.core.teamwork import Team
from fairorient.core.turns import Seat, seats_at
from fairorient.engines.graph.local_search.driver import propose_repaired
from fairorient.engines.reduction.driver import reduce
from fairorient.model.findings import side_bytes
from fairorient.runtime.budget import Stopped

_OPENING_TURNS = 4
# Telling the supervisor of better bounds takes a verification, which may cost a small part of the work.
_WORK_PER_GOOD_BETWEEN_NEWS = 300
_WORK_BETWEEN_NEWS = 1_000_000


def hold_contest(attempt: Attempt, used: dict[str, None]) -> None:
    if attempt.question.fairness not in RULES or not attempt.packed_values_serve:
        unrounding.solve_on_true_values(attempt, used)
        return
    with Assembly(attempt) as assembly:
        _Contest(attempt, assembly, used).run()
    if not attempt.settled:
        unrounding.solve_misled_components(attempt, assembly.sides, used)


class _Contest:
    def __init__(self, attempt: Attempt, assembly: Assembly, used: dict[str, None]) -> None:
        self._attempt = attempt
        self._assembly = assembly
        self._used = used
        self._seats: list[Seat] = []
        self._checkpoints = Checkpoints(attempt, self._seats)
        self._work = 0.0
        self._next_news = 0.0
        self._told_gap = -1
        self._has_a_no = False

    def run(self) -> None:
        attempt = self._attempt
        if attempt.rule == EF and not attempt.instance.packed.has_chores:
            self._used["reduction"] = None
        problem = reduce(self._assembly, attempt)
        if problem is None:
            return
        attempt.stats["components"] = len(problem.components) - 1
        whole = Subproblem(attempt, problem)
        self._assembly.subproblems.append(whole)
        if attempt.findings.sides is not None and problem.m:
            earlier = np.frombuffer(side_bytes(attempt.findings.sides), np.int8)
            propose_repaired(whole, restricted(problem.origin, earlier))
        self._isolate()
        self._checkpoints.restore()
        outer = attempt.supervisor
        attempt.supervisor = self._checkpoints
        try:
            self._take_turns()
        finally:
            attempt.supervisor = outer

    def _isolate(self) -> None:
        """Try many components at once, and halve the set where that fails, until single ones are left."""
        attempt = self._attempt
        # An agent in debt then minds whether strangers hold anything.
        are_coupled = attempt.instance.packed.has_chores and attempt.rule & OTHERS_ZERO
        subproblems = self._assembly.subproblems
        waiting = [0]  # places in that list
        while waiting and not self._has_a_no:
            place = waiting.pop()
            subproblem = subproblems[place]
            seats = seats_at(subproblem)
            is_single = are_coupled or len(subproblem.problem.components) <= 2
            if not is_single:
                self._open(subproblem, [seat for seat in seats if seat.terms.opens])
            if is_single or subproblem.settled:
                self._seats += [] if subproblem.settled else seats
                continue
            if 16 * subproblem.problem.m > attempt.instance.m:
                attempt.raise_bound(self._assembly.lower)  # The halves start from no bound.
            subproblems[place], second = _halves(subproblem)
            waiting += [place, len(subproblems)]
            subproblems.append(second)

    def _open(self, subproblem: Subproblem, seats: list[Seat]) -> None:
        """Until the first engine that applies stops making progress."""
        for seat in seats:
            for _ in range(_OPENING_TURNS):
                lower = subproblem.lower
                if seat.is_taken:
                    self._take_turn(seat)
                if subproblem.lower == lower:
                    break
            if seat.contender is not None:
                return

    def _take_turn(self, seat: Seat) -> None:
        self._attempt.budget.poll()
        self._work += seat.take_turn(self._used)
        self._has_a_no |= self._attempt.complete and seat.subproblem.lower > 0

    def _take_turns(self) -> None:
        """A turn goes to the seat that is due first, in whichever subproblem."""
        attempt = self._attempt
        team = Team(attempt, self._used)
        seats = self._seats
        while not self._has_a_no and not attempt.settled:
            seats = [seat for seat in seats if seat.is_taken]
            if not seats:
                break
            seats.sort(key=attrgetter("due"))
            if team.is_ready_for(seats[0]):
                self._work += team.play_round(seats)
                self._has_a_no |= attempt.complete and any(seat.subproblem.lower for seat in seats)
            else:
                # With many subproblems, sorting for each turn would be quadratic.
                for seat in seats[: 1 + len(seats) // 32]:
                    if seat.is_taken and not self._has_a_no:
                        self._take_turn(seat)
            self._tell_supervisor()
        if not (self._has_a_no or attempt.settled or all(seat.subproblem.settled for seat in self._seats)):
            raise Stopped("memout")

    def _tell_supervisor(self) -> None:
        attempt = self._attempt
        if self._work < self._next_news:
            return
        self._next_news = self._work + _WORK_BETWEEN_NEWS + _WORK_PER_GOOD_BETWEEN_NEWS * attempt.instance.m
        gap = sum(subproblem.upper - subproblem.lower for subproblem in self._assembly.subproblems)
        if gap != self._told_gap and self._work >= _WORK_BETWEEN_NEWS:
            self._told_gap = gap
            self._assembly.publish()
        if attempt.supervisor.checkpoint_due():
            self._checkpoints.save()


def _halves(subproblem: Subproblem) -> list[Subproblem]:
    p = subproblem.problem
    attempt = subproblem.attempt
    cut = p.components[1 + np.abs(p.components[1:-1] - p.m // 2).argmin()]
    in_first = np.arange(p.m) < cut
    halves = [Subproblem(attempt, gather(p, keep.view(np.int8))) for keep in (in_first, ~in_first)]
    if subproblem.sides is not None:
        sides = np.empty(attempt.instance.m, np.int8)
        lift(p.origin, subproblem.sides, sides)
        for half in halves:
            half.propose(restricted(half.problem.origin, sides))
    return halves
