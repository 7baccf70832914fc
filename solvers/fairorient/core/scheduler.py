"""Who runs when: for every goal and method, in one process or on many."""

import math
from operator import attrgetter

from fairorient.core.attempt import Attempt
from fairorient.core.checkpoints import Checkpoints
from fairorient.core.contender import Contender
from fairorient.core.part import Part
from fairorient.core.presolve import CHARITY_GOALS, Parts, Whole
from fairorient.core.team import Team
from fairorient.model.bounds import IMPOSSIBLE
from fairorient.runtime import clock, kernels
from fairorient.runtime.budget import Stopped

_OPENING_TURNS = 4
# Telling the supervisor of better bounds takes a verification, which may cost a small part of the work.
_WORK_BETWEEN_NEWS = 1_000_000
_WORK_PER_GOOD_BETWEEN_NEWS = 300
_SECONDS_TO_SPARE = 5


def settle(attempt: Attempt) -> None:
    """Run the direct engines, and then give the others turns. Raises Stopped at a limit."""
    for engine in attempt.engines:
        if engine.is_direct and not attempt.settled and attempt.admits(engine):
            attempt.budget.poll()
            engine.driver.run(attempt)
    if not attempt.settled and attempt.question.goal not in CHARITY_GOALS:
        _settle_existence(attempt)
    if not attempt.settled:
        attempt.budget.poll()
        with Parts(attempt) if attempt.is_plain else Whole(attempt) as parts:
            if parts.add_whole(reduced=not attempt.is_named):
                Scheduler(attempt, parts).run()


def _settle_existence(attempt: Attempt) -> None:
    """The other goals begin with their cheapest orientation, and else with any fair one, or a proof of none."""
    attempt.raise_bound(0)
    cheapest = attempt.cost.cheapest()
    if cheapest is not None and not attempt.is_named:
        attempt.note_use("greedy")
        if not attempt.cost.needs_fairness or attempt.is_fair(attempt.cost.short_form(cheapest)):
            attempt.propose_takers(cheapest)
    if attempt.findings.exists is not None:
        return
    existence = attempt.asking("exists")
    settle(existence)
    if (sides := existence.findings.sides) is None:
        attempt.raise_bound(attempt.cost.without_fair_orientation)
    else:
        attempt.record(attempt.cost.findings_of(sides))


class Scheduler:
    """Gives turns until every part is settled, or one of them has no fair orientation."""

    def __init__(self, attempt: Attempt, parts: Parts | Whole) -> None:
        self._attempt = attempt
        self._parts = parts
        self._engines = [engine for engine in attempt.engines if not engine.is_direct and attempt.admits(engine)]
        self._contenders: list[Contender] = []
        self._checkpoints = Checkpoints(attempt, self._contenders)
        self._work = 0.0
        self._next_news: float = _WORK_BETWEEN_NEWS
        self._published = parts.bounds()
        self._is_refuted = False

    def run(self) -> None:
        attempt = self._attempt
        if not attempt.is_named:
            self._load_engines()
        self._isolate()
        self._checkpoints.restore()
        outer = attempt.supervisor
        attempt.supervisor = self._checkpoints
        try:
            self._give_turns()
        finally:
            attempt.supervisor = outer

    def _load_engines(self) -> None:
        """The first solve with time to spare loads them all, so that no later one is held up."""
        if self._attempt.budget.deadline - clock.now() > _SECONDS_TO_SPARE:
            kernels.load_cached_kernels(*(engine.module for engine in self._engines))

    def _isolate(self) -> None:
        """Try many components at once, and halve the set where that fails, until single ones are left."""
        parts = self._parts
        waiting = [0]  # places among the parts
        while waiting and not self._is_refuted:
            place = waiting.pop()
            part = parts.subproblems[place]
            contenders = [Contender(part, engine) for engine in self._engines]
            if self._attempt.is_named or not parts.can_halve(place):
                self._contenders += contenders
                continue
            self._open(part, [contender for contender in contenders if contender.engine.opens])
            if not part.settled:
                waiting += [place, len(parts.subproblems)]
                parts.halve(place)

    def _open(self, part: Part, contenders: list[Contender]) -> None:
        """A few turns for the first engine that applies, while it raises the bound."""
        for contender in contenders:
            for _ in range(_OPENING_TURNS):
                lower = part.lower
                if contender.is_active:
                    self._give_turn(contender, contender.turn)
                if part.lower == lower:
                    break
            if contender.search is not None:
                return

    def _give_turn(self, contender: Contender, work: float) -> None:
        self._attempt.budget.poll()
        self._work += contender.take_turn(work)
        self._is_refuted |= contender.part.bounds.lower == IMPOSSIBLE

    def _give_turns(self) -> None:
        """A turn goes to the contender that is due first, in whichever part."""
        attempt = self._attempt
        team = Team(attempt)
        active = self._contenders
        while not self._is_refuted and not attempt.settled:
            active = sorted((contender for contender in active if contender.is_active), key=attrgetter("due"))
            if not active:
                self._require_settled()
                return
            if len(active) == 1:
                self._give_turn(active[0], math.inf)
            elif team.is_ready_for(active):
                self._work += team.play_round(active)
                self._is_refuted |= self._parts.bounds().lower == IMPOSSIBLE
            else:
                # With many parts, sorting for each turn would be quadratic.
                for contender in active[: 1 + len(active) // 32]:
                    if contender.is_active and not self._is_refuted:
                        self._give_turn(contender, contender.turn)
            self._tell_supervisor()

    def _require_settled(self) -> None:
        """Some engine for each question goes on to the end, unless it outgrows the memory."""
        stuck = [contender for contender in self._contenders if not contender.part.settled]
        if stuck:
            raise Stopped("memout", next((contender.cause for contender in stuck if contender.cause), None))

    def _tell_supervisor(self) -> None:
        attempt = self._attempt
        if self._work < self._next_news:
            return
        self._next_news = self._work + _WORK_BETWEEN_NEWS + _WORK_PER_GOOD_BETWEEN_NEWS * attempt.instance.m
        if (bounds := self._parts.bounds()) != self._published:
            self._published = bounds
            self._parts.publish()
        if attempt.supervisor.checkpoint_due():
            self._checkpoints.save()
