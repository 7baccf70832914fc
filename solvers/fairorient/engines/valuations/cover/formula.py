"""That an assignment is unfair, as a clause over the signs of linear forms in the values.

An assignment is unfair exactly if some agent has a *complaint*, which is a conjunction of such signs. Each agent's
values are a block of columns, since no notion compares the values of two agents. Symmetric values are one block.

A block may have further columns. A finite set of values is written in multiples of a *unit* above 0, which keeps
constants out of the forms. Under MMS an agent has a column that stays just below its maximin share.

Where every complaint is made of strict inequalities, the valuations that fail are an open set. If there is one, there
is one at which no form is 0, so the search is generic.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, RULES, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.valuations.shape import CHARITY, Assignment, Shape, Valuation
from fairorient.engines.valuations.signs.solver import ALWAYS, NEVER, Form, Literal, SignSolver
from fairorient.engines.valuations.signs.state import negation
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Poll

# The simplex holds a square of a block's size.
_MOST_ENTRIES = 2**27


class _Condition(NamedTuple):
    """`denominator` times the revenue is at least `numerator` times the demand."""

    notion: str
    numerator: int
    denominator: int


class _View(NamedTuple):
    """Another's bundle as an agent sees it. Sets of goods are bits, by the places of the goods among the agent's."""

    agent: int
    own: int
    other: int  # of which the agent is an end
    has_more: bool  # whether the bundle has goods of which it is not
    owns_more: bool  # whether its own has


class Formula:
    def __init__(self, shape: Shape, poll: Poll, *, logs: bool = False) -> None:
        self.shape = shape
        self.poll = poll
        conditions = shape.question.notion.conditions
        self._conditions = [_Condition(notion.name, *ratio.as_integer_ratio()) for notion, ratio in conditions]
        self._of_pairs = [each for each in self._conditions if each.notion in RULES or each.notion == "pmms"]
        self._of_shares = [each for each in self._conditions if each.notion in ("prop", "prop1", "mms")]
        notions = {condition.notion for condition in self._conditions}
        self._asks_efficiency = "po" in notions
        self._forgives_single_goods = not shape.domain.has_chores and all(
            each.notion in ("ef1", "efx", "efx-plus") for each in self._of_pairs
        )
        values = shape.domain.values
        self.is_generic = values is None and not notions & {"efx-chores", "efx-all", "po"}
        self._scale = 1
        if notions & {"prop", "prop1"}:
            self._scale = math.lcm(*(len(shape.allowed(good)) for good in range(shape.m)))

        #: By agent.
        self.block = [0] * shape.n if shape.domain.symmetric else list(range(shape.n))
        #: By block: the slots of its first columns.
        self.slots = [list(slots.values()) for slots in shape.slots_of]
        if shape.domain.symmetric:
            self.slots = [list(range(shape.m))]
        self._sizes = [len(slots) + (values is not None) for slots in self.slots]
        self._share_column = {}
        for agent in range(shape.n * ("mms" in notions)):
            self._share_column[agent] = self._sizes[self.block[agent]]
            self._sizes[self.block[agent]] += 1
        if sum(size * size for size in self._sizes) > _MOST_ENTRIES:
            raise Stopped("memout", "the exact search cannot take so many values that are compared with each other")
        largest = max(2 * self._scale * max(each.denominator for each in self._conditions), *map(abs, values or [0]))
        nonnegative = [len(slots) * (not shape.domain.has_chores) for slots in self.slots]
        self.solver = SignSolver(self._sizes, largest, generic=self.is_generic, nonnegative=nonnegative, logs=logs)

        #: By slot.
        self.form = {slot: self.solver.unit(column) for slots in self.slots for column, slot in enumerate(slots)}
        #: By agent and good.
        self._value = [{good: self.form[slot] for good, slot in slots.items()} for slots in shape.slots_of]
        #: By a set of literals: a variable that implies them all.
        self.conjunctions: dict[frozenset[Literal], Literal] = {}
        self._complaints: dict[_View, list[Literal]] = {}
        if values is not None:
            self._restrict_values(values)
        for agent in self._share_column:
            self._bound_share(agent)

    def _restrict_values(self, values: Sequence[int]) -> None:
        solver = self.solver
        for block, slots in enumerate(self.slots):
            unit = solver.unit(len(slots))
            solver.add([solver.positive(block, unit)], "domain")
            for slot in slots:
                self.poll()
                at_most = [solver.nonnegative(block, value * unit - self.form[slot]) for value in values]
                at_least = [solver.nonnegative(block, self.form[slot] - value * unit) for value in values]
                for pair in zip([NEVER, *at_most], [*at_least, NEVER], strict=True):
                    solver.add(list(dict.fromkeys(pair)), "domain")

    def _bound_share(self, agent: int) -> None:
        """Some partition of the goods has every part above the agent's column for its share."""
        block = self.block[agent]
        share = self.solver.unit(self._share_column[agent])
        partitions = []
        for parts in _partitions(list(self._value[agent].values()), self.shape.n):
            self.poll()
            partitions.append(self.all_of(self.solver.positive(block, part - share) for part in parts))
        self.solver.add(list(dict.fromkeys(partitions)), ("share", agent))

    def column_in_proof(self, block: int, column: int) -> int:
        """As certificates number them: the slots, one unit for all, and each agent's share."""
        slots = self.slots[block]
        if column < len(slots):
            return slots[column]
        for agent, share_column in self._share_column.items():
            if (self.block[agent], share_column) == (block, column):
                return self.shape.slot_count + 1 + agent
        return self.shape.slot_count

    def valuation(self) -> Valuation:
        """At the solver's point."""
        point = self.solver.point()
        valuation = [0] * self.shape.slot_count
        start = 0
        for slots, size in zip(self.slots, self._sizes, strict=True):
            values = point[start : start + len(slots)]
            if self.shape.domain.values is None:
                unit = math.gcd(*values) or 1
            else:
                unit = point[start + len(slots)]
            for slot, value in zip(slots, values, strict=True):
                valuation[slot] = value // unit
            start += size
        return valuation

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        """A literal that implies these, and can be true whenever they are."""
        conjunction = frozenset(literals) - {ALWAYS}
        if NEVER in conjunction:
            return NEVER
        if len(conjunction) <= 1:
            return next(iter(conjunction), ALWAYS)
        if conjunction not in self.conjunctions:
            variable = self.conjunctions[conjunction] = self.solver.new_variable()
            for literal in conjunction:
                self.solver.add([negation(variable), literal], "conjunction")
        return self.conjunctions[conjunction]

    def rule_out(self, assignment: Assignment) -> None:
        """From now on, only valuations under which it is unfair are sought."""
        clause: list[Literal] = []
        for view in self._views(assignment):
            complaints = self._complaints.get(view)
            if complaints is None:
                self.poll()
                complaints = self._complaints[view] = list(self._complaints_about(view))
            if ALWAYS in complaints:
                return
            clause += complaints
        for condition, agent in itertools.product(self._of_shares, range(self.shape.n)):
            clause.append(self._shortfall(condition, agent, self._bundles(agent, assignment).get(agent, 0)))
        if self._asks_efficiency:
            clause += self._improvements(assignment)
        literals = dict.fromkeys(clause)
        literals.pop(NEVER, None)
        self.solver.add(list(literals), ("unfair", assignment))

    def _bundles(self, agent: int, assignment: Assignment) -> dict[int, int]:
        """By holder, those of its goods of which the agent is an end."""
        bundles: dict[int, int] = {}
        bit = 1
        for good in self._value[agent]:
            holder = assignment[good]
            bundles[holder] = bundles.get(holder, 0) | bit
            bit <<= 1
        bundles.pop(CHARITY, None)
        return bundles

    def _views(self, assignment: Assignment) -> Iterator[_View]:
        """Without chores, nobody minds a bundle in which it sees nothing, and under some notions a single good."""
        size = Counter(assignment)
        least_size = 2 * self._forgives_single_goods
        has_chores = self.shape.domain.has_chores
        for agent in range(self.shape.n):
            bundles = self._bundles(agent, assignment)
            if has_chores:
                self.poll()
                bundles = dict.fromkeys(range(self.shape.n), 0) | bundles
            own = bundles.pop(agent, 0)
            owns_more = size.get(agent, 0) > own.bit_count()
            for holder, seen in bundles.items():
                if size[holder] >= least_size:
                    yield _View(agent, own, seen, size[holder] > seen.bit_count(), owns_more)

    def _values(self, agent: int, goods: int) -> list[Form]:
        return [value for place, value in enumerate(self._value[agent].values()) if goods >> place & 1]

    def _complaints_about(self, view: _View) -> Iterator[Literal]:
        own = self._values(view.agent, view.own)
        other = self._values(view.agent, view.other)
        for condition in self._of_pairs:
            if condition.notion == "pmms":
                yield from self._better_splits(condition, self.block[view.agent], own, other)
            else:
                yield from self._envies(condition, view, own, other)

    def _envies(self, condition: _Condition, view: _View, own: list[Form], other: list[Form]) -> Iterator[Literal]:
        rule = RULES[condition.notion]
        block = self.block[view.agent]
        positive = self.solver.positive
        nonnegative = self.solver.nonnegative
        envy = condition.numerator * sum(other) - condition.denominator * sum(own)
        drops_nothing = (view.has_more and rule & OTHERS_ZERO) or (view.owns_more and rule & OWN_ZERO)
        if not rule & (UP_TO_ONE | UP_TO_ANY) or drops_nothing:
            yield positive(block, envy)
            return
        # For each item: its relief, and whether it may be dropped if it is worth 0.
        items = [(condition.numerator * value, value, rule & OTHERS_ZERO) for value in other]
        if self.shape.domain.has_chores or rule & OWN_ZERO:
            items += [(-value, -value, rule & OWN_ZERO) for value in own]
        if rule & UP_TO_ONE:
            remains = [positive(block, envy - relief) for relief, _, _ in items]
            if self.shape.domain.has_chores or not other:
                remains.append(positive(block, envy))
            yield self.all_of(remains)
            return
        for relief, worth, drops_zero in items:
            may_drop = nonnegative(block, worth) if drops_zero else positive(block, worth)
            if may_drop != NEVER:
                yield self.all_of([may_drop, positive(block, envy - relief)])

    def _better_splits(
        self, condition: _Condition, block: int, own: list[Form], other: list[Form]
    ) -> Iterator[Literal]:
        revenue = condition.denominator * sum(own)
        for parts in _partitions(own + other, 2):
            self.poll()
            yield self.all_of(self.solver.positive(block, condition.numerator * part - revenue) for part in parts)

    def _shortfall(self, condition: _Condition, agent: int, own: int) -> Literal:
        block = self.block[agent]
        revenue = condition.denominator * sum(self._values(agent, own))
        if condition.notion == "mms":
            share = self.solver.unit(self._share_column[agent])
            return self.solver.positive(block, condition.numerator * share - revenue)
        values = self._value[agent]
        share = sum(self._scale // len(self.shape.allowed(good)) * value for good, value in values.items())
        lack = condition.numerator * share - self._scale * revenue
        reliefs = [0]
        if condition.notion == "prop1":
            reliefs += self._values(agent, ~own)
            if self.shape.domain.has_chores:
                reliefs += [-value for value in self._values(agent, own)]
        return self.all_of(self.solver.positive(block, lack - self._scale * relief) for relief in reliefs)

    def _improvements(self, assignment: Assignment) -> Iterator[Literal]:
        """For each other assignment and each agent: that the agent gains by it, and nobody loses."""
        shape = self.shape
        for better in itertools.product(*map(shape.allowed, range(shape.m))):
            self.poll()
            gains: dict[int, Form] = {}
            for good, (old, new) in enumerate(zip(assignment, better, strict=True)):
                if old != new:
                    gains[old] = gains.get(old, 0) - self._value[old].get(good, 0)
                    gains[new] = gains.get(new, 0) + self._value[new].get(good, 0)
            nobody_loses = [self.solver.nonnegative(self.block[agent], gain) for agent, gain in gains.items()]
            for agent, gain in gains.items():
                yield self.all_of([*nobody_loses, self.solver.positive(self.block[agent], gain)])


def _partitions(items: list[Form], count: int) -> Iterator[list[Form]]:
    """The sums of so many parts, which may be empty, in each way but for their order."""
    waiting: list[tuple[int, list[Form]]] = [(0, [])]
    while waiting:
        placed, parts = waiting.pop()
        if placed == len(items):
            yield parts + [0] * (len(parts) < count)
            continue
        item = items[placed]
        for k, part in enumerate(parts):
            waiting.append((placed + 1, [*parts[:k], part + item, *parts[k + 1 :]]))
        if len(parts) < count:
            waiting.append((placed + 1, [*parts, item]))
