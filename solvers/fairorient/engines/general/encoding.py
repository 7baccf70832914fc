"""Fairness as clauses and linear inequalities over literals, for the engines that hand it to another solver.

It covers the notions of `rules` and values of any sign and size, and it grows linearly with the instance. A literal is
a whole number other than 0, and its negation is its negative.

The relief that a notion grants is the least or the greatest of several. It is written as a staircase: a literal for
each distinct relief, weighted with the step from the one before. So each envy takes at most three inequalities.
"""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from fairorient.core.problem import rows_of
from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, RULES, UP_TO_ANY, UP_TO_ONE
from fairorient.core.subproblem import Subproblem
from fairorient.model.question import Question

TRUE = 1
FALSE = -TRUE

#: With numbers of more than 31 bits, OR-Tools 9.15 calls about one small satisfiable model in a hundred infeasible.
CPSAT_BITS = 30

Terms = list[tuple[int, int]]  # a literal and its weight


class Sum(Protocol):
    """Terms that many inequalities share."""

    def at_least(self, bound: int, more: Terms, unless: list[int]) -> None:
        """These terms and `more` add up to the bound, unless one of the literals is true."""


class Target(Protocol):
    """A solver's model. Adding a constraint polls the budget."""

    def new_literal(self) -> int: ...

    def add_clause(self, *literals: int) -> None: ...

    def new_sum(self, terms: Terms) -> Sum: ...


class Setting(NamedTuple):
    """What is to be encoded."""

    edges: Sequence[Sequence[int]]
    #: How many agents there are in all. Those beyond the edges hold nothing.
    agents: int
    question: Question
    #: By agent: revenue and demand from outside these edges. There may be no floors at all.
    base: Sequence[int]
    floor: Sequence[int]
    #: By end: whether it may take its good.
    open: Sequence[int]

    @property
    def complete(self) -> bool:
        return not self.question.goal_row.donates


class Choice(NamedTuple):
    """A good's literals."""

    to_u: int
    to_v: int
    kept: int


class _Relief(NamedTuple):
    """Worth `constant` plus `terms`. Under UP_TO_ANY it applies only if some item is `droppable`."""

    constant: int
    terms: Terms
    droppable: int


def setting_of(subproblem: Subproblem) -> Setting:
    p = subproblem.true_problem()
    return Setting(
        edges=rows_of(p).tolist(),
        agents=subproblem.attempt.instance.n,
        question=subproblem.attempt.question,
        base=p.base.tolist(),
        floor=p.floor.tolist() if p.floor.any() else (),
        open=p.open.tolist(),
    )


def encode(target: Target, setting: Setting) -> list[Choice]:
    return _Encoder(target, setting).encode()


class _Encoder:
    def __init__(self, target: Target, setting: Setting) -> None:
        self._target = target
        self._setting = setting
        self._rule = RULES[setting.question.fairness]
        self._income: dict[int, Terms] = defaultdict(list)
        #: By agent and holder: the holder's taking each shared good, with its value to the agent.
        self._seen: dict[int, dict[int, Terms]] = defaultdict(lambda: defaultdict(list))
        self._loops: dict[int, list[int]] = defaultdict(list)
        self._soles: dict[int, int] = {}
        self._empty: dict[tuple[int, int], int] = {}

    def encode(self) -> list[Choice]:
        choices = [self._add_good(e, edge) for e, edge in enumerate(self._setting.edges)]
        for agent in self._income:
            self._satisfy(agent)
        return choices

    def _add_good(self, e: int, edge: Sequence[int]) -> Choice:
        target = self._target
        u, v, value_u, value_v = edge
        to_u = target.new_literal()
        if self._setting.complete:
            choice = Choice(to_u=to_u, to_v=-to_u, kept=TRUE)
        else:
            choice = Choice(to_u=to_u, to_v=target.new_literal(), kept=target.new_literal())
            target.add_clause(-choice.to_u, -choice.to_v)
            target.add_clause(choice.to_u, choice.to_v, -choice.kept)
            target.add_clause(-choice.to_u, choice.kept)
            target.add_clause(-choice.to_v, choice.kept)
        for side, takes in enumerate(choice[:2]):
            if not self._setting.open[2 * e + side]:
                target.add_clause(-takes)
        self._income[u].append((to_u, value_u))
        if u == v:
            self._loops[u].append(to_u)
        else:
            self._income[v].append((choice.to_v, value_v))
            self._seen[v][u].append((to_u, value_v))
            self._seen[u][v].append((choice.to_v, value_u))
        return choice

    def _satisfy(self, agent: int) -> None:
        setting = self._setting
        income = self._income[agent]
        base = setting.base[agent]
        revenue = _Margin(self._target, income, base)
        own = self._relief([(takes, -value) for takes, value in income], OWN_ZERO)
        relieved = None if own is None else _Margin(self._target, income + own.terms, base + own.constant)
        if setting.floor:
            revenue.covers([], unless=[], extra=-setting.floor[agent])
        views: list[tuple[int | None, Terms]] = list(self._seen[agent].items())
        if revenue.may_be_negative and len(views) < setting.agents - 1:
            views.append((None, []))  # Any stranger.
        for holder, seen in views:
            other = self._relief(seen, OTHERS_ZERO)
            if self._rule & UP_TO_ANY:
                if own and relieved:
                    relieved.covers(seen, unless=[-own.droppable])
                if other:
                    revenue.covers(seen, unless=[-other.droppable], relief=other)
                if self._rule & OTHERS_ZERO and holder is not None:
                    revenue.covers(seen, unless=[self._sole(holder)])
            elif relieved:
                drops_own = self._target.new_literal()
                relieved.covers(seen, unless=[-drops_own])
                revenue.covers(seen, unless=[drops_own], relief=other)
            else:
                revenue.covers(seen, unless=[], relief=other)
        if self._rule & OTHERS_ZERO and revenue.may_be_negative:
            self._limit_debt(agent, revenue)

    def _relief(self, items: Terms, zero_counts: int) -> _Relief | None:
        """From each item's literal and relief. None if the rule lets no item be dropped."""
        by_relief: dict[int, list[int]] = defaultdict(list)
        if self._rule & (UP_TO_ONE | UP_TO_ANY):
            for takes, relief in items:
                if relief > 0 or (relief == 0 and self._rule & zero_counts):
                    by_relief[relief].append(takes)
        if not by_relief:
            return None
        reliefs = sorted(by_relief, reverse=bool(self._rule & UP_TO_ONE))
        # Literal k says that an item with one of the first k + 1 reliefs is there.
        present = [*itertools.accumulate((by_relief[relief] for relief in reliefs), self._any_of, initial=FALSE)][1:]
        steps = [first - second for first, second in itertools.pairwise([*reliefs, 0])]
        if self._rule & UP_TO_ONE:
            return _Relief(constant=0, terms=list(zip(present, steps, strict=True)), droppable=present[-1])
        return _Relief(constant=reliefs[-1], terms=list(zip(present, steps[:-1], strict=False)), droppable=present[-1])

    def _any_of(self, first: int, others: list[int]) -> int:
        literals = [literal for literal in (first, *others) if literal != FALSE]
        if len(literals) == 1:
            return literals[0]
        some = self._target.new_literal()
        self._target.add_clause(-some, *literals)
        for literal in literals:
            self._target.add_clause(some, -literal)
        return some

    def _sole(self, holder: int) -> int:
        """A literal that promises that an agent takes goods from one pair at most."""
        if holder not in self._soles:
            target = self._target
            sole = self._soles[holder] = target.new_literal()
            pairs = [[takes for takes, _ in self._seen[agent][holder]] for agent in self._seen[holder]]
            earlier = FALSE
            for pair in [*pairs, self._loops[holder]]:
                so_far = target.new_literal()
                target.add_clause(-earlier, so_far)
                for takes in pair:
                    target.add_clause(-takes, so_far)
                    target.add_clause(-takes, -earlier, -sole)
                earlier = so_far
        return self._soles[holder]

    def _limit_debt(self, agent: int, revenue: "_Margin") -> None:
        """An agent in debt envies whoever holds only items that are not its concern, and dropping one is no help."""
        in_debt = self._target.new_literal()
        revenue.covers([], unless=[in_debt])
        for holder, seen in self._seen[agent].items():
            self._target.add_clause(-in_debt, self._all_empty(holder, holder + 1), *(takes for takes, _ in seen))
        known = sorted([-1, agent, *self._seen[agent], len(self._income)])
        for before, after in itertools.pairwise(known):
            start = before + 1
            while start < after:
                size = 1 << ((after - start).bit_length() - 1)
                size = min(size, start & -start) if start else size
                self._target.add_clause(-in_debt, self._all_empty(start, start + size))
                start += size

    def _all_empty(self, start: int, stop: int) -> int:
        """A literal that promises that some agents hold nothing. They are a node of a binary tree over all."""
        if (start, stop) not in self._empty:
            empty = self._empty[start, stop] = self._target.new_literal()
            middle = (start + stop) // 2
            if middle == start:
                promised = [-takes for takes, _ in self._income[start]]
            else:
                promised = [self._all_empty(start, middle), self._all_empty(middle, stop)]
            for literal in promised:
                self._target.add_clause(-empty, literal)
        return self._empty[start, stop]


class _Margin:
    """What an agent has to set against what it sees in another's hands."""

    def __init__(self, target: Target, terms: Terms, constant: int) -> None:
        self._target = target
        self._terms = terms
        self._constant = constant
        self._least = constant + sum(min(weight, 0) for _, weight in terms)
        self._sum: Sum | None = None

    @property
    def may_be_negative(self) -> bool:
        return self._least < 0

    def covers(self, seen: Terms, unless: list[int], relief: _Relief | None = None, extra: int = 0) -> None:
        weights: dict[int, int] = defaultdict(int)
        for literal, weight in seen:
            weights[literal] -= weight
        if relief:
            extra += relief.constant
            for literal, weight in relief.terms:
                weights[literal] += weight
        more = [(literal, weight) for literal, weight in weights.items() if weight]
        if len(more) != 1:
            self._require(more, unless, extra)
            return
        # Two cases, which both need only the shared sum.
        ((literal, weight),) = more
        self._require([], [*unless, -literal], extra + weight)
        self._require([], [*unless, literal], extra)

    def _require(self, more: Terms, unless: list[int], extra: int) -> None:
        if self._least + extra + sum(min(weight, 0) for _, weight in more) >= 0:
            return
        if self._sum is None:
            self._sum = self._target.new_sum(self._terms)
        self._sum.at_least(-self._constant - extra, more, unless)
