"""Answers for one valuation of a shape at a time: by `assignments` where that is quick, and else by a whole solve."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fairorient.core.rules import EF, OTHERS_ZERO, RULES
from fairorient.engines.answer import answer
from fairorient.engines.graph.tiny.driver import answer_at_once
from fairorient.engines.valuations import assignments
from fairorient.engines.valuations.assignments import GAVE_UP, Counters, Market
from fairorient.engines.valuations.shape import CHARITY, Assignment, Shape, Valuation
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime.budget import Stopped
from fairorient.runtime.jit import Ints, unchecked
from fairorient.runtime.records import fields, single
from fairorient.runtime.supervision import Poll, Polling

_CONDITIONS = RULES | {
    "prop": assignments.PROP,
    "prop1": assignments.PROP1,
    "mms": assignments.MMS,
    "pmms": assignments.PMMS,
}
#: Beyond this many nodes a whole solve is the quicker way.
NODES = 200_000
_FURTHER_NODES = 2000
_MOST_CHOSEN = 4
_WIDEST_SUM = 2**55


@functools.cache
def _kernels() -> tuple[Callable[..., Any], Callable[..., Any]]:
    return unchecked(assignments.charity_between), unchecked(assignments.choose_fair)


def solved(shape: Shape, valuation: Valuation, goal: str, poll: Poll, method: str = "auto") -> Result:
    """By the engines for single instances. It raises whatever `poll` raises, and returns only what is proven."""
    poll()
    instance = shape.instance(valuation)
    asked = shape.question
    question = Question(asked.fairness, goal, method, owners=asked.owners, fixed=tuple(sorted(shape.fixed.items())))
    result = None
    if shape.is_plain:
        result = answer_at_once(instance, question)
    if result is None:
        result = answer(instance, question, Polling(poll))
    if result.status != "solved":
        raise Stopped(result.status, result.error)
    return result


def solved_charity(shape: Shape, valuation: Valuation, poll: Poll, method: str = "auto") -> int:
    """Under goal `always`, 1 stands for any charity above 0."""
    if shape.question.goal == "always":
        return int(not solved(shape, valuation, "exists", poll, method).exists)
    charity = solved(shape, valuation, "charity", poll, method).charity
    return shape.no_charity_helps if charity is None else charity


class Oracle:
    def __init__(self, shape: Shape, poll: Poll, seed: int = 0) -> None:
        self.shape = shape
        self.poll = poll
        #: No charity counts as more than this.
        self.most_charity = 1
        if shape.question.goal != "always":
            self.most_charity = shape.no_charity_helps - (not shape.fixed)
        # Goods of equal weight are placed in this order, which soon leaves nothing more to come for the first agents.
        order = sorted(range(shape.m), key=lambda good: sorted(shape.ends[good]))
        self._place = np.argsort(order)
        self.market = _market(shape, order, seed)
        #: The greatest value that `market` takes.
        self.widest = -1
        if self.market is not None:
            factor = fields(self.market.at).scale * int(self.market.conditions[:, 2].max(initial=1))
            self.widest = _WIDEST_SUM // (factor * (shape.m + 1))
        self._chosen = np.empty((_MOST_CHOSEN, shape.m), np.int64)

    @staticmethod
    def is_sure_to_answer(shape: Shape) -> bool:
        """Whether the kernels answer for an orientation of this graph without a whole solve."""
        return 3**shape.m < NODES and max(map(abs, shape.domain.values or [0])) < _WIDEST_SUM >> 8

    @property
    def takes_all_values(self) -> bool:
        """Whether the kernels take every value of a finite set."""
        return max(map(abs, self.shape.domain.values or [0])) <= self.widest

    def _words(self, valuation: Valuation) -> Ints | None:
        if max(map(abs, valuation), default=0) > self.widest:
            return None
        return np.array(valuation, np.int64)

    def charity(self, valuation: Valuation, least: int = 0, most: int | None = None) -> int:
        """The minimum charity, but no less than `least` and no more than `most`."""
        most = self.most_charity if most is None else most
        self.poll()
        if (words := self._words(valuation)) is not None:
            charity: int = _kernels()[0](self.market, words, least, most, NODES)
            if charity != GAVE_UP:
                return charity
        return min(max(least, solved_charity(self.shape, valuation, self.poll)), most)

    def fair_assignments(self, valuation: Valuation, donations: int) -> list[Assignment]:
        """A few with at most so many donations, unless there is none."""
        if (words := self._words(valuation)) is not None:
            count = _kernels()[1](self.market, words, donations, self._chosen, NODES, _FURTHER_NODES)
            if count != GAVE_UP:
                return self._chosen[:count, self._place].tolist()
        owners: Any = solved(self.shape, valuation, "charity" if donations else "exists", self.poll).orientation
        if owners is None or owners.count(None) > donations:
            return []
        return [[CHARITY if owner is None else owner for owner in owners]]


def _market(shape: Shape, order: list[int], seed: int) -> Market | None:
    """None if the kernels do not take the shape or its notions."""
    n = shape.n
    m = shape.m
    asked = [condition for condition in shape.question.notion.conditions if condition.notion.name != "none"]
    if n > assignments.MOST_AGENTS or m > assignments.MOST_GOODS:
        return None
    if any(condition.notion.name not in _CONDITIONS for condition in asked):
        return None
    conditions = [(_CONDITIONS[notion.name], *ratio.as_integer_ratio()) for notion, ratio in asked]
    scale = math.lcm(*(len(shape.allowed(good)) for good in order))
    if any(scale * denominator > _WIDEST_SUM for _, _, denominator in conditions):
        return None
    choices = [[shape.fixed[good]] if good in shape.fixed else shape.allowed(good) for good in order]
    counters = single(Counters.dtype)
    at = fields(counters)
    at.n = n
    at.m = m
    at.conditions = len(conditions)
    at.has_chores = shape.domain.has_chores
    at.minds_single_goods = any(rule == EF for rule, _, _ in conditions)
    at.closing = -1
    if not shape.domain.has_chores and not shape.question.anyone and not shape.is_market:
        at.closing = next((k for k, (rule, _, _) in enumerate(conditions) if rule > 0 and rule & OTHERS_ZERO), -1)
    at.scale = scale
    at.random = seed % 2**63

    def words(numbers: Any) -> Ints:
        return np.array(list(numbers), np.int64)

    zeros = dict.fromkeys(("order", "weight", "owner", "tried", "offset", "viewers_before", "item", "part_of"), m + 1)
    zeros |= dict.fromkeys(("bundle", "viewers", "to_come", "floor", "share", "part_sum"), n + 2)
    zeros |= {"value": n * m, "seen": n * n}
    return Market(
        at=counters,
        conditions=words(conditions).reshape(-1, 3),
        first_end=words(itertools.accumulate((len(shape.ends[good]) for good in order), initial=0)),
        first_choice=words(itertools.accumulate(map(len, choices), initial=0)),
        is_fixed=words(good in shape.fixed for good in order),
        ends=words(sum(1 << agent for agent in shape.ends[good]) for good in order),
        choices=words(sum(1 << agent for agent in owners) for owners in choices),
        share_weight=words(scale // len(shape.allowed(good)) for good in order),
        agent=words(agent for good in order for agent in shape.ends[good]),
        slot=words(slot for good in order for slot in shape.slots[good]),
        choice=words(itertools.chain.from_iterable(choices)),
        is_stale=np.ones(n, np.int64),
        **{name: np.zeros(size, np.int64) for name, size in zeros.items()},
    )
