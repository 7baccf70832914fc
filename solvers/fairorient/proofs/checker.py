"""Check certificates of fairorient, given as JSON Lines: `python checker.py FILE...`. Needs only Python 3.11.

A certificate claims that `orientation`, unless null, is fair, and that every fair orientation donates at least
`lower_bound` goods. Good g has the *ends* 2g and 2g + 1. Agents are numbered as they first appear. An agent values
only the goods at which it has an end, and all others at 0.

The parts of this file, in order:

1. Reading. Nothing in a certificate is trusted, so every list and every number is checked before it is used.
2. `check_orientation` judges the orientation by the definition of its notion.
3. `close_ends` finds goods that nobody can take under EF. Each adds 1 to the bound.
4. `Formula` builds clauses from the instance. Each variable has a meaning, and under those meanings each clause is
   true of every fair orientation. A certificate chooses which clauses are built, and cannot supply any.
5. `refute` checks that some literals contradict those clauses, and `Count` adds 1 to the bound for each refutation.
6. `check` puts these together.
7. A certificate of the goal `always` or `worst` speaks of all valuations instead. `Cover` builds its clauses.

Parts 2 to 6 are for the charity of a graph under one notion of envy. The last three serve every question about one
instance, and rest only on part 1 and on the readers at the start of part 7:

8. `Market` reads the question, and `check_assignment` judges the orientation by the definitions.
9. `Better` supposes a fair assignment that is better than the bound, and has a rule for each thing that it must obey.
10. `Proof` follows linear steps from those rules to a contradiction, and `check_market` puts these together.

Certificates cite variables and clauses by number, so the order in which they are made is part of the format.
"""

import functools
import heapq
import itertools
import json
import math
import operator
import re
import sys
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any, BinaryIO, NamedTuple

# Limits on what a certificate may cost. They only ever lead to a refusal, so no proof rests on them.
MOST_BYTES = 256 * 2**20
MOST_DIGITS = 1000
MOST_NODES_A_LEVEL = 20_000
# The allowance for work, of which a clause or a node of a diagram takes one unit.
BASE_ALLOWANCE = 1_000_000
ALLOWANCE_A_GOOD = 100
MOST_ALLOWANCE = 15_000_000
# A long number, clause or hint takes a further unit for each so many bits or literals.
NUMBER_BITS_A_UNIT = 256
CLAUSE_LITERALS_A_UNIT = 8
HINT_LITERALS_A_UNIT = 500


class Drop(Enum):
    """Which items, each dropped alone, must end an envy."""

    NONE = "there must be no envy"
    SOME = "at least one of them"
    EVERY = "every one of them"


class Notion(NamedTuple):
    """An envious agent may think away a good of the other's, or a chore of its own.

    By how much that lessens its envy is the item's *relief*. Notions differ on the items that are worth 0 to it.
    """

    drop: Drop
    drops_others_zeros: bool = False
    drops_own_zeros: bool = False

    def may_drop_others(self, value: int) -> bool:
        return value > 0 or (value == 0 and self.drops_others_zeros)

    def may_drop_own(self, value: int) -> bool:
        return value < 0 or (value == 0 and self.drops_own_zeros)

    def deciding(self, reliefs: list[int]) -> int:
        """Of the reliefs of the items that may be dropped, the one that must cover the envy."""
        if self.drop is Drop.SOME:
            return max(reliefs)
        return min(reliefs)


NOTIONS = {
    "ef": Notion(Drop.NONE),
    "ef1": Notion(Drop.SOME),
    "efx": Notion(Drop.EVERY, drops_others_zeros=True),
    "efx-plus": Notion(Drop.EVERY),
    "efx-chores": Notion(Drop.EVERY, drops_own_zeros=True),
    "efx-all": Notion(Drop.EVERY, drops_others_zeros=True, drops_own_zeros=True),
}


# 1. Reading


class Refusal(Exception):
    """Why a certificate does not hold."""


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise Refusal(cause)


def read_list(items: object, what: str, length: int | None = None) -> Sequence[Any]:
    if (type(items) is list or type(items) is tuple) and (length is None or len(items) == length):
        return items
    raise Refusal(f"{what}: not a list of the right length")


def read_numbers(items: object, what: str, start: int, stop: int) -> Sequence[int]:
    """Whole numbers from `start` and below `stop`. True and false are no numbers."""
    numbers = read_list(items, what)
    for number in numbers:
        if type(number) is not int:
            raise Refusal(f"{what}: not whole numbers")
        if not start <= number < stop:
            raise Refusal(f"{what}: a number is out of range")
    return numbers


def read_number(item: object, what: str, start: int, stop: int) -> int:
    return read_numbers([item], what, start, stop)[0]


def read_value(value: object) -> int | Fraction:
    """The exact value of an integer, of a decimal as it is written, or of a ratio such as "1/3"."""
    if type(value) is int:
        return value
    if type(value) in (float, Decimal):
        decimal = Decimal(str(value))
        require(decimal.is_finite() and abs(decimal.adjusted()) <= MOST_DIGITS, "a value is too long")
        require(len(str(decimal)) < 2 * MOST_DIGITS + 100, "a value is too long")
        return Fraction(decimal)
    ratio = re.fullmatch(r"-?([0-9]+)/([1-9][0-9]*)", str(value))
    if ratio is None or max(len(ratio[1]), len(ratio[2])) > MOST_DIGITS:
        raise Refusal("a value is not a number")
    return Fraction(ratio[0])


def agent_key(name: object) -> str:
    """A text that is the same only for the same name. A name is a string, an integer, or a list of names."""
    if type(name) is int or type(name) is str:
        return repr(name)
    parts = read_list(name, "an agent that is no string or integer")
    return "[" + ",".join(map(agent_key, parts)) + "]"


def other_end(end: int) -> int:
    return end ^ 1


def good_of(end: int) -> int:
    return end // 2


class Graph:
    """The instance, with whole values, and the allowance for work that is left."""

    def __init__(self, edges: object, isolated: object) -> None:
        rows = read_list(edges, "edges")
        for row in rows:
            if type(row) not in (list, tuple) or len(row) != 4:
                raise Refusal("an edge is not [u, v, value to u, value to v]")
        self.goods = len(rows)
        self.allowance = min(BASE_ALLOWANCE + ALLOWANCE_A_GOOD * self.goods, MOST_ALLOWANCE)

        #: By `agent_key`: the agent's number.
        self.number: dict[str, int] = {}
        #: By end: its agent.
        self.agent = self._numbered(name for row in rows for name in row[:2])
        self._numbered(read_list(isolated, "isolated"))

        #: By end: what the good is worth to that end's agent.
        self.value: list[int] = [value for row in rows for value in row[2:]]
        if set(map(type, self.value)) - {int}:
            self.value = self.scaled([read_value(value) for value in self.value])

        #: By end: whether it cannot take its good. A loop goes to its first end, so its second is closed.
        self.closed = bytearray(len(self.agent))
        #: By agent: its ends, without the second end of a loop.
        self.ends: list[list[int]] = [[] for _ in self.number]
        for first in range(0, len(self.agent), 2):
            second = first + 1
            self.ends[self.agent[first]].append(first)
            if self.agent[second] == self.agent[first]:
                self.closed[second] = True
            else:
                self.ends[self.agent[second]].append(second)
        self._pairs: dict[int, dict[int, list[int]]] = {}

    def _numbered(self, names: Iterable[object]) -> list[int]:
        """The agents with these names. A new one gets the next number."""
        return [self.number.setdefault(key, len(self.number)) for key in map(agent_key, names)]

    def scaled(self, values: list[int | Fraction]) -> list[int]:
        """Whole values by end. An agent compares only its own values, so scaling all of those changes no verdict."""
        scale = [1] * len(self.number)
        for agent, value in zip(self.agent, values, strict=True):
            scale[agent] = math.lcm(scale[agent], value.denominator)
            self.spend(scale[agent].bit_length() // NUMBER_BITS_A_UNIT)
        self.spend(sum(scale[agent].bit_length() // NUMBER_BITS_A_UNIT for agent in self.agent))
        whole = []
        for agent, value in zip(self.agent, values, strict=True):
            whole.append(value.numerator * (scale[agent] // value.denominator))
        return whole

    def spend(self, work: int) -> None:
        self.allowance -= work
        if self.allowance < 0:
            raise Refusal("oversized: its numbers or its formula are too large for its instance")

    def pairs(self, agent: int) -> dict[int, list[int]]:
        """An agent's ends, by the agent across."""
        if agent not in self._pairs:
            pairs: dict[int, list[int]] = {}
            for end in self.ends[agent]:
                pairs.setdefault(self.agent[other_end(end)], []).append(end)
            self._pairs[agent] = pairs
        return self._pairs[agent]

    def shared_ends(self, agent: int, other: int) -> list[int]:
        """An agent's ends of the goods that it shares with the other."""
        return self.pairs(agent).get(other, [])


# 2. The orientation


class Bundles:
    """Who holds what under an orientation, which names an owner for each good, or null for charity."""

    def __init__(self, graph: Graph, owners: object) -> None:
        self.agents = len(graph.ends)
        #: By agent that holds anything: its values for its goods.
        self.own: dict[int, list[int]] = defaultdict(list)
        #: By judge and holder: the judge's values for those of their shared goods that the holder has.
        self.seen: dict[tuple[int, int], list[int]] = defaultdict(list)
        for good, name in enumerate(read_list(owners, "orientation", graph.goods)):
            if name is None:
                continue
            owner = graph.number.get(agent_key(name))
            if owner == graph.agent[2 * good]:
                end = 2 * good
            elif owner == graph.agent[2 * good + 1]:
                end = 2 * good + 1
            else:
                raise Refusal("the orientation gives a good to an agent that is not one of its ends")
            self.own[owner].append(graph.value[end])
            across = other_end(end)
            if graph.agent[across] != owner:
                self.seen[graph.agent[across], owner].append(graph.value[across])
        #: By agent that holds anything: what its bundle is worth to it.
        self.revenue = {agent: sum(values) for agent, values in self.own.items()}

    def views(self) -> Iterator[tuple[int, list[int]]]:
        """Each judge with each bundle that it may envy, as its values for the goods in it.

        A single 0 stands for all the goods of a bundle at which the judge has no end, since they are alike to it.
        """
        for (judge, holder), values in self.seen.items():
            if len(self.own[holder]) > len(values):
                yield judge, [*values, 0]
            else:
                yield judge, values
        # All other bundles are worth 0 to the judge, who can envy them only if its own is worth less.
        holders_seen = Counter(judge for judge, _ in self.seen)
        for judge, revenue in self.revenue.items():
            if revenue >= 0:
                continue
            if len(self.own) < self.agents:  # Somebody holds nothing.
                yield judge, []
            if len(self.own) > 1 + holders_seen[judge]:  # Somebody holds only goods at which the judge has no end.
                yield judge, [0]


def check_orientation(graph: Graph, fairness: str, owners: object) -> None:
    notion = NOTIONS[fairness]
    bundles = Bundles(graph, owners)
    # By envious judge: the deciding relief among its own items, if it has one. That is the same for all its envies.
    own_reliefs: dict[int, list[int]] = {}
    for judge, values in bundles.views():
        envy = sum(values) - bundles.revenue.get(judge, 0)
        if envy <= 0:
            continue
        require(notion.drop is not Drop.NONE, "the orientation is not fair")
        if judge not in own_reliefs:
            own_reliefs[judge] = deciding_own_relief(notion, bundles.own.get(judge, []))
        # An envy needs a good in the other's bundle or a chore in the judge's, so there is always a relief.
        reliefs = own_reliefs[judge] + [value for value in values if notion.may_drop_others(value)]
        require(envy <= notion.deciding(reliefs), "the orientation is not fair")


def deciding_own_relief(notion: Notion, values: list[int]) -> list[int]:
    """The deciding relief of a judge's own bundle, as a list that is empty if it may drop nothing."""
    reliefs = [-value for value in values if notion.may_drop_own(value)]
    if not reliefs:
        return []
    return [notion.deciding(reliefs)]


# 3. Closed ends


def close_ends(graph: Graph, fairness: str, ends: object) -> set[int]:
    """Close these ends, in order. Returns the goods that are left with no end, and so must be donated.

    Suppose that an end takes its good, and that the agent across, the judge, has no chores. Then the judge values
    the holder's bundle at that good or more, and its own at no more than its other goods at ends that are still open.
    If those are worth less than the good, it envies. So no EF orientation gives the good to that end.
    """
    require(fairness == "ef", "only EF closes ends")
    # By agent: what the goods at its open ends are worth to it.
    potential = [0] * len(graph.ends)
    for agent, own_ends in enumerate(graph.ends):
        for end in own_ends:
            potential[agent] += graph.value[end]
    has_chores = {agent for agent, value in zip(graph.agent, graph.value, strict=True) if value < 0}
    lost = set()
    for end in read_numbers(ends, "closed ends", 0, len(graph.agent)):
        holder = graph.agent[end]
        across = other_end(end)
        judge = graph.agent[across]
        require(not graph.closed[end] and judge != holder and judge not in has_chores, "an end cannot close")
        other_goods = potential[judge]
        if not graph.closed[across]:
            other_goods -= graph.value[across]
        require(other_goods < graph.value[across], "an end is closed without cause")
        graph.closed[end] = True
        potential[holder] -= graph.value[end]
        if graph.closed[across]:
            lost.add(good_of(end))
    return lost


# 4. The formula

#: The number of a variable, which is negated for the variable's negation. Variable 1 means "true".
Literal = int
TRUE: Literal = 1
FALSE: Literal = -1
#: At least one of its literals is true.
Clause = Sequence[Literal]
#: A literal, and a number that counts if the literal is true.
Term = tuple[Literal, int]


@dataclass(slots=True)
class Node:
    """Of a sum's decision diagram. For each n with low < n <= high, the literal means "the sum is at least floor + n".

    One literal can mean all of these because the sum takes no value that tells them apart.
    """

    low: int
    high: int
    literal: Literal


HIGH = operator.attrgetter("high")


class Sum:
    """A sum of terms, as a chain with a level for each. It is `floor`, plus the weights of the true literals.

    Weights are positive: a term -w for x is kept as the term w for "not x", and lowers the floor by w.
    """

    def __init__(self, literal: Literal = FALSE, weight: int = 0, rest: "Sum | None" = None) -> None:
        """One term on top of the rest. Without arguments it is the empty sum, which ends every chain."""
        self.literal = literal
        self.weight = abs(weight)
        self.rest = rest
        self.floor = 0
        #: The total of the weights.
        self.span = 0
        if rest is not None:
            self.floor = rest.floor
            self.span = rest.span + self.weight
        if weight < 0:
            self.literal = -literal
            self.floor += weight
        #: Those built so far, in order. Their ranges do not overlap.
        self.nodes: list[Node] = []

    def node(self, need: int, far: int) -> Node | None:
        """The node for "the sum is at least floor + need", if there is one yet. `far` stands in for infinity."""
        if need <= 0:
            return Node(-far, 0, TRUE)
        if need > self.span:
            return Node(self.span, far, FALSE)
        at = bisect_left(self.nodes, need, key=HIGH)
        if at < len(self.nodes) and self.nodes[at].low < need:
            return self.nodes[at]
        return None


class Holder(NamedTuple):
    """What an agent's own bundle is to it."""

    revenue: Sum
    #: For each of its items that it may drop: that it holds the item, and the relief.
    drops: list[Term]


class Abstentions(NamedTuple):
    """Literals that mean that an agent takes no good from some of its pairs, which are in a fixed order."""

    #: By neighbour: from the pairs before that neighbour's.
    before: dict[int, Literal]
    #: From any pair.
    everywhere: Literal


class Formula:
    """Clauses that are true of every fair orientation. They are numbered from 0 as they are added."""

    def __init__(self, graph: Graph, fairness: str) -> None:
        self.graph = graph
        self.notion = NOTIONS[fairness]
        #: The highest variable so far.
        self.variables = TRUE
        self.clauses: list[Clause] = []
        #: By good: the first of its three variables, which mean that end 2g takes it, that 2g + 1 does, that one does.
        self.first_variable: dict[int, int] = {}
        self._holders: dict[int, Holder] = {}
        #: By agent: for its pairs in their order, and for the reverse order.
        self._abstentions: dict[int, tuple[Abstentions, Abstentions]] = {}

    def read_literals(self, items: object, what: str) -> Sequence[Literal]:
        """Only variables that exist, and so have a meaning."""
        literals = read_numbers(items, what, -self.variables, self.variables + 1)
        if 0 in literals:
            raise Refusal(f"{what}: 0 is no literal")
        return literals

    def add(self, clause: Clause) -> None:
        """Add a clause without its repeated and false literals. One that is simply true gets no number."""
        self.graph.spend(1 + len(clause) // CLAUSE_LITERALS_A_UNIT)
        if TRUE in clause:
            return
        literals = dict.fromkeys(clause)
        literals.pop(FALSE, None)
        self.clauses.append(tuple(literals))

    def define(self, *clauses: Clause) -> Literal:
        """A new variable that means "all these clauses are true". So it implies each of them."""
        self.variables += 1
        for clause in clauses:
            self.add((-self.variables, *clause))
        return self.variables

    def takes(self, end: int) -> Literal:
        """Means that the end takes its good. A closed end does so in no fair orientation."""
        good = good_of(end)
        if good not in self.first_variable:
            self._add_good(end)
        if self.graph.closed[end]:
            return FALSE
        return self.first_variable[good] + end % 2

    def _add_good(self, end: int) -> None:
        """Make the three variables of an end's good. At most one of its ends takes it."""
        self.first_variable[good_of(end)] = self.variables + 1
        self.variables += 2
        here = self.takes(end)
        there = self.takes(other_end(end))
        self.add((-here, -there))
        self.define((here, there))

    def kept(self, good: int) -> Literal:
        """Means that the good is not donated."""
        if good not in self.first_variable:
            self._add_good(2 * good)
        return self.first_variable[good] + 2

    def total(self, terms: list[Term], rest: Sum | None = None) -> Sum:
        """The sum of the terms and the rest. The heaviest term comes on top, which keeps diagrams small."""
        total = rest
        if total is None:
            total = Sum()
        for literal, weight in sorted(terms, key=weight_then_variable):
            self.graph.spend(1 + (total.span + abs(weight)).bit_length() // NUMBER_BITS_A_UNIT)
            if weight != 0 and literal != FALSE:
                total = Sum(literal, weight, total)
        return total

    def at_least(self, total: Sum, least: int) -> Literal:
        """Means that the sum is at least `least`. This builds the sum's reduced decision diagram, as far as needed."""
        far = total.span + 1
        root_need = least - total.floor
        root = total.node(root_need, far)
        if root is not None:
            return root.literal
        # The nodes that are yet to be built, each of which waits for the next. A chain is too long for recursion.
        waiting = [(total, root_need)]
        while True:
            level, need = waiting[-1]
            assert level.rest is not None  # The empty sum has a node for every need.
            if_false = level.rest.node(need, far)
            if if_false is None:
                waiting.append((level.rest, need))
                continue
            if_true = level.rest.node(need - level.weight, far)
            if if_true is None:
                waiting.append((level.rest, need - level.weight))
                continue
            literal = self._add_node(level, if_false, if_true)
            self.graph.spend(1 + far.bit_length() // NUMBER_BITS_A_UNIT)
            waiting.pop()
            if not waiting:
                return literal

    def _add_node(self, level: Sum, if_false: Node, if_true: Node) -> Literal:
        """A level's node, from the nodes for what the rest must reach if the level's literal is false, and if true.

        The sum is enough exactly if the rest reaches the smaller need, and either the literal is true or the rest
        reaches the larger need too. The same goes for every need that leads to the same two nodes.
        """
        if if_false.literal == if_true.literal:
            literal = if_false.literal
        elif if_false.literal == FALSE and if_true.literal == TRUE:
            literal = level.literal
        else:
            literal = self.define((if_true.literal,), (level.literal, if_false.literal))
        low = max(if_false.low, if_true.low + level.weight)
        high = min(if_false.high, if_true.high + level.weight)
        insort(level.nodes, Node(low, high, literal), key=HIGH)
        if len(level.nodes) > MOST_NODES_A_LEVEL:
            raise Refusal("oversized: a decision diagram is too wide")
        return literal

    def holds_only(self, agent: int, partner: int) -> Literal:
        """Means that the agent holds nothing but goods that it shares with the partner.

        That is, nothing from its pairs before the partner's, and nothing from those after. All partners share these
        literals, so an agent with many neighbours needs few clauses for each.
        """
        if agent not in self._abstentions:
            neighbours = list(self.graph.pairs(agent))
            self._abstentions[agent] = (self._abstains(agent, neighbours), self._abstains(agent, neighbours[::-1]))
        forwards, backwards = self._abstentions[agent]
        if partner not in forwards.before:
            return self.define((backwards.everywhere,))
        return self.define((forwards.before[partner],), (backwards.before[partner],))

    def _abstains(self, agent: int, neighbours: list[int]) -> Abstentions:
        before = {}
        none_so_far = TRUE
        for neighbour in neighbours:
            before[neighbour] = none_so_far
            none_here = [(-self.takes(end),) for end in self.graph.shared_ends(agent, neighbour)]
            none_so_far = self.define((none_so_far,), *none_here)
        return Abstentions(before, none_so_far)

    def _own_terms(self, agent: int) -> list[Term]:
        """For each of the agent's goods: that it holds the good, and its value for it."""
        return [(self.takes(end), self.graph.value[end]) for end in self.graph.ends[agent]]

    def _seen_terms(self, judge: int, other: int) -> list[Term]:
        """For each good that the two share: that the other holds it, and the judge's value for it."""
        return [(self.takes(other_end(end)), self.graph.value[end]) for end in self.graph.shared_ends(judge, other)]

    def _holder(self, agent: int) -> Holder:
        if agent not in self._holders:
            terms = self._own_terms(agent)
            drops = [(held, -value) for held, value in terms if self.notion.may_drop_own(value)]
            self._holders[agent] = Holder(self.total(terms), drops)
        return self._holders[agent]

    def margin(self, judge: int, other: int) -> Sum:
        """By how much the judge prefers its own bundle to the other's. An envy is a negative margin.

        Both branches give that sum. The first shares the nodes of the revenue among the judge's views, and the second
        sorts all terms by weight, which is better for a large pair.
        """
        revenue = self._holder(judge).revenue
        against = [(held, -value) for held, value in self._seen_terms(judge, other)]
        if len(against) <= 3:
            return self.total(against, revenue)
        return self.total(against + self._own_terms(judge))

    def add_rule(self, judge: int, other: int, unless: object = ()) -> None:
        """Add the clauses by which the judge accepts the other's bundle. `unless` weakens them, as `View` says."""
        view = View(self, self.margin(judge, other), unless)
        if self.notion.drop is Drop.NONE:
            view.demand(view.is_content_with(0))
            return
        drops = [(held, value) for held, value in self._seen_terms(judge, other) if self.notion.may_drop_others(value)]
        drops += self._holder(judge).drops
        if self.notion.drop is Drop.SOME:
            # There is no envy, or some item is held whose drop ends it.
            excuses = [self.define((held,), (view.is_content_with(relief),)) for held, relief in drops]
            view.demand(view.is_content_with(0), *excuses)
            return
        # If an item is held, its drop leaves no envy. No relief is negative, so that is also true without an envy.
        for held, relief in drops:
            view.demand(view.is_content_with(relief), -held)
        if self.notion.drops_others_zeros:
            # Whatever the other holds beyond their pair is worth 0 to the judge, so its drop relieves nothing.
            view.demand(view.is_content_with(0), self.holds_only(other, judge))


def weight_then_variable(term: Term) -> tuple[int, int]:
    literal, weight = term
    return abs(weight), abs(literal)


class View:
    """One judge's margin over one other agent, for the clauses of a rule.

    Where the margin's diagram would be too large, a certificate lists literals as `unless`. They are added to each
    clause, so the clause need only hold when all of them are false. Then the margin is at most `best`, and the judge
    is taken to be content whenever `best` would do. That only weakens the clause, whichever literals are listed.
    """

    def __init__(self, formula: Formula, margin: Sum, unless: object) -> None:
        self.formula = formula
        self.margin = margin
        self.unless = dict.fromkeys(formula.read_literals(unless, "a rule"))
        self.best = margin.floor + margin.span
        level = margin
        while self.unless and level.rest is not None:
            formula.graph.spend(1)
            if level.literal in self.unless:
                self.best -= level.weight
            level = level.rest

    def is_content_with(self, relief: int) -> Literal:
        """True, at least, if this relief leaves no envy and no literal of `unless` is true."""
        if not self.unless:
            return self.formula.at_least(self.margin, -relief)
        if self.best + relief >= 0:
            return TRUE
        return FALSE

    def demand(self, *literals: Literal) -> None:
        """Add the clause of these literals."""
        self.formula.add((*literals, *self.unless))


# 5. The proof


def refute(formula: Formula, assumed: list[Literal], steps: object) -> None:
    """Raise Refusal unless the steps show that no fair orientation makes all the assumed literals true.

    A step is [lemma, hints]. If supposing the lemma false leads to a contradiction, the lemma is true, and later
    steps may cite it. An empty lemma supposes nothing, so whatever its hints show is kept, and a contradiction is the
    end of the proof. Steps after that are only read.
    """
    false = {-literal for literal in assumed}
    lemmas: list[Clause] = []
    is_refuted = False
    for step in read_list(steps, "a refutation"):
        written_lemma, written_hints = read_list(step, "a step", 2)
        lemma = formula.read_literals(written_lemma, "a lemma")
        hints = read_numbers(written_hints, "hints", -len(lemmas), len(formula.clauses))
        also_false = set(lemma)
        left = propagate(formula, lemmas, hints, false, also_false)
        if lemma:
            follows = left == 0
            lemmas.append(lemma)
        else:
            follows = left <= 1
            false |= also_false
            if left == 0:
                is_refuted = True
        require(follows or is_refuted, "a step does not follow from its hints")
    require(is_refuted, "a refutation ends without a contradiction")


def propagate(
    formula: Formula, lemmas: list[Clause], hints: Sequence[int], false: set[Literal], also_false: set[Literal]
) -> int:
    """Unit propagation along the hints. Hint h is the formula's clause h, or if negative the lemma -1 - h.

    A clause is true, so if all its literals but one are in the two sets of false ones, that one is true. Its negation
    then joins `also_false`. Returns 1 if every hint is like that, and otherwise how many literals are left of the
    first that is not. 0 is a contradiction.
    """
    for hint in hints:
        if hint >= 0:
            clause = formula.clauses[hint]
        else:
            clause = lemmas[-1 - hint]
        if len(clause) > HINT_LITERALS_A_UNIT:
            formula.graph.spend(len(clause) // HINT_LITERALS_A_UNIT)
        left = [literal for literal in clause if literal not in also_false and literal not in false]
        if len(left) != 1:
            return len(left)
        also_false.add(-left[0])
    return 1


#: Is shown the formula, the promises and the steps of each refutation that has passed.
Witness = Callable[[Formula, list[Literal], Any], None]


@dataclass(slots=True)
class Group:
    #: How many of its promises are kept.
    kept: Sum
    #: How many its latest limit asks for. Before the first limit, all.
    least: int


class Count:
    """Raises the bound by counting broken *promises*, which are literals. This is the OLL rule of MaxSAT.

    At first the promises are "g is not donated", for each good g. A *group* is a set of promises that cannot all be
    kept. It adds 1 to the bound and uses them up. In their place come its *limits* "at most 1 of them is broken",
    "at most 2", and so on, which are promises for later groups.

    Every fair orientation donates at least `bound` goods, plus one for each unused promise that it breaks. That holds
    at first. A group preserves it: an orientation that breaks b of its promises has b >= 1, and breaks just b - 1 of
    its limits. So it is enough that each group is refuted, and that no promise is used twice.
    """

    def __init__(self, formula: Formula, lost: set[int], witness: Witness | None) -> None:
        """The promises of the `lost` goods are known to be broken, and are used up at once."""
        self.formula = formula
        self.witness = witness
        self.bound = len(lost)
        self.groups: list[Group] = []
        self.limits: list[Literal] = []
        self.used_goods = set(lost)
        self.used_limits: set[int] = set()

    def follow(self, step: object) -> None:
        match read_list(step, "a step"):
            case ["rule", judge, other, unless]:
                self.add_rule(judge, other, unless)
            case ["limit", group]:
                self.add_limit(group)
            case ["group", goods, limits, refutation]:
                self.add_group(goods, limits, refutation)
            case _:
                raise Refusal("a step is of no known kind")

    def add_rule(self, written_judge: object, written_other: object, unless: object) -> None:
        judge, other = read_numbers([written_judge, written_other], "a rule", 0, len(self.formula.graph.ends))
        require(judge != other, "a rule needs two agents")
        self.formula.add_rule(judge, other, unless)

    def add_limit(self, number: object) -> None:
        """Make a group's next limit. Each asks for one promise fewer than the last, so none is made twice."""
        group = self.groups[read_number(number, "a limit", 0, len(self.groups))]
        group.least -= 1
        self.limits.append(self.formula.at_least(group.kept, group.least))

    def add_group(self, goods: object, limits: object, refutation: object) -> None:
        promises = []
        for good in read_numbers(goods, "a group's goods", 0, self.formula.graph.goods):
            require(good not in self.used_goods, "groups overlap")
            self.used_goods.add(good)
            promises.append(self.formula.kept(good))
        for limit in read_numbers(limits, "a group's limits", 0, len(self.limits)):
            require(limit not in self.used_limits, "groups overlap")
            self.used_limits.add(limit)
            promises.append(self.limits[limit])
        refute(self.formula, promises, refutation)
        if self.witness is not None:
            self.witness(self.formula, promises, refutation)
        kept = self.formula.total([(promise, 1) for promise in promises])
        self.groups.append(Group(kept, least=len(promises)))
        self.bound += 1


# 6. A whole certificate

REQUIRED_KEYS = {"edges", "fairness", "lower_bound", "orientation"}
OPTIONAL_KEYS = {"name", "goal", "isolated", "closed", "steps"}


def check(
    certificate: object, witness: Witness | None = None, poll: Callable[[], None] | None = None
) -> int | Fraction | None:
    """Raise Refusal unless the certificate holds. In the general model, returns the value of its orientation."""
    if isinstance(certificate, dict) and certificate.get("goal") in ("always", "worst"):
        check_all_valuations(certificate, witness)
    elif isinstance(certificate, dict) and not is_clausal(certificate):
        return check_market(certificate, poll)
    else:
        check_graph(certificate, witness)
    return None


def is_clausal(certificate: dict[str, Any]) -> bool:
    """Whether it is about the charity of a graph under one notion of envy, and has no linear proof."""
    is_plain = certificate.get("goal", "charity") in ("charity", "exists") and certificate.get("fairness") in [*NOTIONS]
    return is_plain and certificate.keys().isdisjoint({"hyperedges", "owners", "fixed", "proof"})


def check_graph(certificate: object, witness: Witness | None) -> None:
    if not isinstance(certificate, dict) or not REQUIRED_KEYS.issubset(certificate):
        raise Refusal(f"a certificate has the keys {sorted(REQUIRED_KEYS)}")
    # A reader could take any other key for a part of what has been checked.
    require(set(certificate) <= REQUIRED_KEYS | OPTIONAL_KEYS, "it has a key that is not checked")
    fairness = certificate["fairness"]
    require(type(fairness) is str and fairness in NOTIONS, "the fairness notion is unknown")
    graph = Graph(certificate["edges"], certificate.get("isolated", []))
    claimed = read_number(certificate["lower_bound"], "lower_bound", 0, graph.goods + 1)

    if certificate["orientation"] is not None:
        check_orientation(graph, fairness, certificate["orientation"])

    lost: set[int] = set()
    if certificate.get("closed"):
        lost = close_ends(graph, fairness, certificate["closed"])
    count = Count(Formula(graph, fairness), lost, witness)
    for step in read_list(certificate.get("steps", []), "steps"):
        count.follow(step)
    require(count.bound >= claimed, f"it claims a lower bound of {claimed}, and proves {count.bound}")


# 7. All valuations

#: For each column, a coefficient that is not 0.
Form = frozenset[tuple[int, int]]

# Whatever is written in a rule is below this.
HUGE = 10 ** (4 * MOST_DIGITS)
TAKE_RATIOS = ("ef", "ef1", "efx", "efx-plus", "prop", "mms", "pmms")
SHARES = ("prop", "prop1", "mms", "pmms")


def combined(*parts: tuple[int, Iterable[tuple[int, int]]]) -> Form:
    """The sum of forms, each with a factor."""
    total: dict[int, int] = defaultdict(int)
    for factor, form in parts:
        for column, coefficient in form:
            total[column] += factor * coefficient
    return frozenset(term for term in total.items() if term[1])


def sum_of(columns: Iterable[int]) -> list[tuple[int, int]]:
    return [(column, 1) for column in columns]


def partitions(items: list[int], most: int) -> Iterator[list[list[int]]]:
    """Into so many parts or fewer, none of them empty."""
    if not items:
        yield []
        return
    for parts in partitions(items[1:], most):
        for k in range(len(parts)):
            yield [*parts[:k], [items[0], *parts[k]], *parts[k + 1 :]]
        if len(parts) < most:
            yield [*parts, [items[0]]]


def read_conditions(fairness: object) -> list[tuple[str, Fraction]]:
    """The notions of a name such as "2/3-efx+po", each with its ratio."""
    require(type(fairness) is str and len(fairness) < MOST_DIGITS, "the fairness notion is unknown")
    conditions = []
    for part in str(fairness).split("+"):
        with_ratio = re.fullmatch(r"([0-9]+/[1-9][0-9]*|0\.[0-9]+)-(.+)", part)
        if with_ratio is None:
            require(part in (*NOTIONS, *SHARES, "po", "none"), "the fairness notion is unknown")
            conditions.append((part, Fraction(1)))
        else:
            require(with_ratio[2] in TAKE_RATIOS and 0 < Fraction(with_ratio[1]) <= 1, "the ratio is out of place")
            conditions.append((with_ratio[2], Fraction(with_ratio[1])))
    return conditions


def read_goods(goods: object, key: str) -> list[list[tuple[str, object]]]:
    """From `edges` or `hyperedges`: for each good, the `agent_key` and the value of each end. A loop has one end."""
    read = []
    for good in read_list(goods, key):
        if key == "edges":
            u, v, to_u, to_v = read_list(good, "an edge", 4)
            ends = [(agent_key(u), to_u), (agent_key(v), to_v)][: 1 + (agent_key(u) != agent_key(v))]
        else:
            pairs = [read_list(end, "an end", 2) for end in read_list(good, "a good")]
            ends = [(agent_key(name), value) for name, value in pairs]
        require(len(dict(ends)) == len(ends) > 0, "a good has no end, or the same one twice")
        read.append(ends)
    return read


class Shape:
    """The question of a certificate about all valuations. The values that its goods are written with play no part.

    Each end of each good has a *slot* for its value, numbered good after good. Symmetric values have one a good.
    """

    def __init__(self, certificate: dict[str, Any]) -> None:
        require(("edges" in certificate) != ("hyperedges" in certificate), "it needs either edges or hyperedges")
        self.key = "edges" if "edges" in certificate else "hyperedges"
        self.names = [[name for name, _ in ends] for ends in read_goods(certificate[self.key], self.key)]
        number: dict[str, int] = {}
        #: By good.
        self.ends = [[number.setdefault(name, len(number)) for name in names] for names in self.names]
        for name in read_list(certificate.get("isolated", []), "isolated"):
            number.setdefault(agent_key(name), len(number))
        self.agents = range(len(number))
        self.conditions = read_conditions(certificate["fairness"])

        owners = certificate.get("owners", "ends")
        require(owners in ("ends", "anyone"), "owners is neither ends nor anyone")
        #: By good: who may own it, if it is not fixed.
        self.allowed = [self.agents if owners == "anyone" else ends for ends in self.ends]
        fixed = certificate.get("fixed", {})
        position = {str(good): good for good in range(len(self.ends))}
        require(type(fixed) is dict and fixed.keys() <= position.keys(), "fixed: not a map from positions of goods")
        self.fixed = {position[good]: number.get(agent_key(name), -1) for good, name in fixed.items()}
        require(all(owner in self.allowed[good] for good, owner in self.fixed.items()), "fixed: no such owner")

        self.symmetric = certificate.get("symmetric", False)
        require(type(self.symmetric) is bool, "symmetric is neither true nor false")
        #: Ascending. Empty for all real values from 0 up.
        self.values: list[int | Fraction] = []
        if certificate.get("values") is not None:
            self.values = sorted(set(map(read_value, read_list(certificate["values"], "values"))))
            require(len(self.values) > 0, "values: there are none")
        self.has_chores = min(self.values, default=0) < 0
        require(not self.has_chores or all(ratio == 1 for _, ratio in self.conditions), "a ratio is for goods only")

        #: By agent and good.
        self.slot: list[dict[int, int]] = [{} for _ in self.agents]
        self.slots = 0
        for good, ends in enumerate(self.ends):
            for place, agent in enumerate(ends):
                self.slot[agent][good] = good if self.symmetric else self.slots + place
            self.slots += 1 if self.symmetric else len(ends)


class Cover:
    """Supposes a valuation under which no assignment with so many `donations` is fair, and builds clauses true of it.

    A variable made by `positive` means that a linear form is above 0. Its columns are the slots; then a *unit*, the
    greatest number of which all of a finite set of values are whole multiples; and then one for each agent, which is
    below its maximin share by so little that no revenue, divided by the ratio, lies between.

    An assignment is unfair only if one of its *complaints* holds, which are conjunctions of such variables. Over real
    values, most notions are unfair by strict inequalities alone. Then every valuation near one that fails does so too,
    and we suppose one at which no form is 0. Such a proof is *generic*: a false variable says that its form is below 0.
    """

    def __init__(self, shape: Shape, donations: int, order: object) -> None:
        self.shape = shape
        self.donations = donations
        # A formula of no goods keeps the clauses and the allowance.
        self.formula = Formula(Graph([], []), "ef")
        self.formula.graph.allowance = MOST_ALLOWANCE
        self.spend = self.formula.graph.spend
        notions = {notion for notion, _ in shape.conditions}
        require(donations == 0 or notions <= NOTIONS.keys(), "donating is for notions of envy")
        self.is_generic = not shape.values and not notions & {"efx-chores", "efx-all", "po"}
        self.unit = shape.slots
        self.literals: dict[Form, Literal] = {}
        #: By literal: a form that is 0 or more if it is true, and whether that is then above 0.
        self.meaning: dict[Literal, tuple[Form, bool]] = {}
        self.conjunctions: dict[frozenset[Literal], Literal] = {}

        self.order = read_numbers(order, "order", 0, shape.slots)
        require(sorted(self.order) == list(range(shape.slots)), "order: not a permutation of the slots")
        #: The slots that `add_symmetry` has spoken of, and those of the agents that `add_twins` has.
        self.compared: set[int] = set()
        self.swapped: set[int] = set()
        if shape.values:
            self.restrict_values()

    def follow(self, rule: object) -> None:
        match read_list(rule, "a rule"):
            case ["unfair", owners]:
                self.add_unfair(owners)
            case ["share", agent]:
                self.add_share(read_number(agent, "an agent", 0, len(self.shape.agents)))
            case ["symmetry", agents, goods]:
                self.add_symmetry(agents, goods)
            case ["twins", agents, pairs]:
                self.add_twins(agents, pairs)
            case ["form", columns, coefficients]:
                columns = read_numbers(columns, "a form", 0, self.unit + 1 + len(self.shape.agents))
                coefficients = read_numbers(read_list(coefficients, "a form", len(columns)), "a form", -HUGE, HUGE)
                self.positive((1, zip(columns, coefficients, strict=True)))
            case ["lemma", literals, multipliers]:
                self.add_lemma(literals, multipliers)
            case _:
                raise Refusal("a rule is of no known kind")

    def is_never_positive(self, form: Form) -> bool:
        """Without chores, no slot is below 0."""
        signed = 0 if self.shape.has_chores else self.shape.slots
        return all(column < signed and coefficient < 0 for column, coefficient in form)

    def positive(self, *parts: tuple[int, Iterable[tuple[int, int]]]) -> Literal:
        """Means that the `combined` form is above 0."""
        form = combined(*parts)
        self.spend(1 + len(form) // CLAUSE_LITERALS_A_UNIT)
        if form not in self.literals:
            opposite = combined((-1, form))
            if self.is_never_positive(form):
                return FALSE
            if self.is_generic and self.is_never_positive(opposite):
                return TRUE
            variable = self.literals[form] = self.formula.define()
            self.meaning[variable] = (form, True)
            self.meaning[-variable] = (opposite, self.is_generic)
            if self.is_generic:
                self.literals[opposite] = -variable
        return self.literals[form]

    def nonnegative(self, *parts: tuple[int, Iterable[tuple[int, int]]]) -> Literal:
        return -self.positive((-1, combined(*parts)))

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        conjunction = frozenset(literals) - {TRUE}
        if FALSE in conjunction:
            return FALSE
        if len(conjunction) <= 1:
            return min(conjunction, default=TRUE)
        if conjunction not in self.conjunctions:
            self.conjunctions[conjunction] = self.formula.define(*((literal,) for literal in sorted(conjunction)))
        return self.conjunctions[conjunction]

    def add_lemma(self, written_literals: object, written_multipliers: object) -> None:
        """If all its literals were false, their forms would add up to more than 0, which that sum never is."""
        literals = self.formula.read_literals(written_literals, "a lemma")
        multipliers = read_numbers(read_list(written_multipliers, "multipliers", len(literals)), "multipliers", 1, HUGE)
        require(all(literal in self.meaning for literal in literals), "a lemma has a variable without a form")
        forms = [self.meaning[-literal][0] for literal in literals]
        self.spend(sum(map(len, forms)) // CLAUSE_LITERALS_A_UNIT)
        require(any(self.meaning[-literal][1] for literal in literals), "a lemma has no strict inequality")
        require(self.is_never_positive(combined(*zip(multipliers, forms, strict=True))), "a lemma does not add up")
        self.formula.add(literals)

    def restrict_values(self) -> None:
        """A slot is not below the least value, nor above the greatest, nor between two that are next to each other."""
        scale = 1
        for value in self.shape.values:
            scale = math.lcm(scale, value.denominator)
            require(scale < HUGE, "oversized: the values have no common unit")
        divisor = math.gcd(*(int(scale * value) for value in self.shape.values)) or 1
        multiples = [int(scale * value) // divisor for value in self.shape.values]
        self.formula.add([self.positive((1, sum_of([self.unit])))])
        for slot in range(self.shape.slots):
            excesses = [[(slot, 1), (self.unit, -multiple)] for multiple in multiples]
            at_most = [self.nonnegative((-1, excess)) for excess in excesses]
            at_least = [self.nonnegative((1, excess)) for excess in excesses]
            for clause in zip([FALSE, *at_most], [*at_least, FALSE], strict=True):
                self.formula.add(clause)

    def add_share(self, agent: int) -> None:
        """The partition that gives an agent its maximin share has each part above the agent's column."""
        count = len(self.shape.agents)
        share = sum_of([self.unit + 1 + agent])
        clause = []
        for parts in partitions(list(self.shape.slot[agent].values()), count):
            parts += [[]] * (len(parts) < count)
            clause.append(self.all_of([self.positive((1, sum_of(part)), (-1, share)) for part in parts]))
        self.formula.add(clause)

    def add_unfair(self, written_owners: object) -> None:
        """An assignment, with -1 for charity. It is unfair like all the others, so one of its complaints holds."""
        shape = self.shape
        owners = read_numbers(read_list(written_owners, "owners", len(shape.ends)), "owners", -1, len(shape.agents))
        require(owners.count(-1) <= self.donations, "an assignment donates too much")
        bundles: list[list[int]] = [[] for _ in shape.agents]
        for good, owner in enumerate(owners):
            require(owner == shape.fixed.get(good, owner), "an assignment moves a fixed good")
            if owner != -1:
                require(owner in shape.allowed[good], "an assignment gives a good to one who may not own it")
                bundles[owner].append(good)
        self.spend(len(shape.conditions) * len(shape.agents) * (len(shape.agents) + len(owners)) // 8)
        complaints: list[Literal] = []
        for notion, ratio in shape.conditions:
            if notion == "po":
                complaints += self.improvements(owners)
            for agent in shape.agents:
                # The slots of each bundle, with None for a good that is worth 0 since the agent is no end of it.
                views = [[shape.slot[agent].get(good) for good in bundle] for bundle in bundles]
                own = views.pop(agent)
                if notion in NOTIONS or notion == "pmms":
                    for other in views:
                        complaints += self.complaints_about(notion, ratio, own, other)
                elif notion in SHARES:
                    complaints.append(self.shortfall(notion, ratio, agent, own))
        self.formula.add(complaints)

    def complaints_about(
        self, name: str, ratio: Fraction, own_bundle: list[int | None], other_bundle: list[int | None]
    ) -> list[Literal]:
        """Of one agent about one other bundle. Without chores, there are none if that is worth nothing."""
        own = [slot for slot in own_bundle if slot is not None]
        other = [slot for slot in other_bundle if slot is not None]
        if not other and not self.shape.has_chores:
            return []
        revenue = (-ratio.denominator, sum_of(own))
        if name == "pmms":
            splits = ([*parts, [], []][:2] for parts in partitions(own + other, 2))
            return [self.all_of([self.positive((ratio.numerator, sum_of(p)), revenue) for p in two]) for two in splits]
        notion = NOTIONS[name]
        envy = (1, combined((ratio.numerator, sum_of(other)), revenue))
        drops_zero = None in other_bundle and notion.drops_others_zeros
        if notion.drop is Drop.NONE or drops_zero or (None in own_bundle and notion.drops_own_zeros):
            return [self.positive(envy)]
        # Each item's relief, and whether it may be dropped if that is 0.
        items = [([(slot, 1)], notion.drops_others_zeros) for slot in other]
        if self.shape.has_chores or notion.drops_own_zeros:
            items += [([(slot, -1)], notion.drops_own_zeros) for slot in own]
        remains = [self.positive(envy, (-ratio.numerator, relief)) for relief, _ in items]
        if notion.drop is Drop.SOME:
            return [self.all_of([*remains, self.positive(envy) if self.shape.has_chores else TRUE])]
        complaints = []
        for (relief, may_be_zero), still_envies in zip(items, remains, strict=True):
            may_drop = self.nonnegative((1, relief)) if may_be_zero else self.positive((1, relief))
            complaints.append(self.all_of([may_drop, still_envies]))
        return complaints

    def shortfall(self, notion: str, ratio: Fraction, agent: int, own_bundle: list[int | None]) -> Literal:
        """That the agent has less than its share."""
        shape = self.shape
        own = [slot for slot in own_bundle if slot is not None]
        if notion == "mms":
            return self.positive((ratio.numerator, sum_of([self.unit + 1 + agent])), (-ratio.denominator, sum_of(own)))
        scale = math.lcm(*map(len, shape.allowed))
        share = [(slot, scale // len(shape.allowed[good])) for good, slot in shape.slot[agent].items()]
        lack = combined((ratio.numerator, share), (-ratio.denominator * scale, sum_of(own)))
        reliefs: list[list[tuple[int, int]]] = [[]]
        if notion == "prop1":
            reliefs += [[(slot, 1)] for slot in shape.slot[agent].values() if slot not in own]
            if shape.has_chores:
                reliefs += [[(slot, -1)] for slot in own]
        return self.all_of([self.positive((1, lack), (-scale, relief)) for relief in reliefs])

    def improvements(self, owners: Sequence[int]) -> Iterator[Literal]:
        """For each other assignment and each agent: that this agent gains by it, and nobody loses."""
        for better in itertools.product(*self.shape.allowed):
            self.spend(len(owners))
            gains = []
            for agent, slots in enumerate(self.shape.slot):
                gains.append([(slot, (better[g] == agent) - (owners[g] == agent)) for g, slot in slots.items()])
            nobody_loses = [self.nonnegative((1, gain)) for gain in gains]
            for gain in gains:
                yield self.all_of([*nobody_loses, self.positive((1, gain))])

    def add_symmetry(self, written_agents: object, written_goods: object) -> None:
        """An automorphism takes a failing valuation to another. Of all those images we suppose the one whose values,
        in the `order` of the slots, are lexicographically greatest. So the first slot that this automorphism moves is
        worth at least as much as its image.
        """
        shape = self.shape
        agents = read_numbers(written_agents, "a symmetry", 0, len(shape.agents))
        goods = read_numbers(written_goods, "a symmetry", 0, len(shape.ends))
        require(sorted(agents) == list(shape.agents), "a symmetry does not permute the agents")
        require(sorted(goods) == list(range(len(shape.ends))), "a symmetry does not permute the goods")
        require(shape.fixed == {goods[g]: agents[a] for g, a in shape.fixed.items()}, "a symmetry moves a fixed good")
        image = {}
        for good, ends in enumerate(shape.ends):
            self.spend(len(ends))
            require({agents[end] for end in ends} == set(shape.ends[goods[good]]), "a symmetry does not keep the ends")
            for end in ends:
                image[shape.slot[end][good]] = shape.slot[agents[end]][goods[good]]
        moved = [slot for slot in self.order if image[slot] != slot]
        require(len(moved) > 0 and not self.swapped, "a symmetry moves no slot, or comes after twins")
        self.compared |= {moved[0], image[moved[0]]}
        self.formula.add([self.nonnegative((1, [(moved[0], 1), (image[moved[0]], -1)]))])

    def add_twins(self, written_agents: object, written_pairs: object) -> None:
        """Agents that are ends of the same goods may swap their values, which keeps every earlier clause of symmetry
        true if none speaks of them. So we suppose them sorted by their answers to "is good g worth more than good h?",
        for these pairs in turn, with yes first.
        """
        shape = self.shape
        agents = read_numbers(written_agents, "twins", 0, len(shape.agents))
        pairs = [read_numbers(read_list(p, "a pair", 2), "a pair", 0, HUGE) for p in read_list(written_pairs, "pairs")]
        answers = []
        for agent in agents:
            slot = shape.slot[agent]
            self.spend(1 + len(slot))
            require(slot.keys() == shape.slot[agents[0]].keys(), "twins are not ends of the same goods")
            require(agent not in shape.fixed.values(), "a twin owns a fixed good")
            require(self.compared.isdisjoint(slot.values()), "a twin is ordered by a symmetry")
            require(self.swapped.isdisjoint(slot.values()), "a twin is named twice, or shares its values")
            require(all(g in slot and h in slot for g, h in pairs), "twins compare a good that they have no value for")
            self.swapped.update(slot.values())
            answers.append([self.positive((1, [(slot[g], 1), (slot[h], -1)])) for g, h in pairs])
        for first, second in itertools.pairwise(answers):
            alike = TRUE  # Means that the two have given the same answers so far.
            for answer, next_answer in zip(first, second, strict=True):
                still_alike = self.formula.define()
                self.formula.add([-alike, answer, -next_answer])
                self.formula.add([-alike, answer, still_alike])
                self.formula.add([-alike, -next_answer, still_alike])
                alike = still_alike


SHAPE_KEYS = {"name", "goal", "edges", "hyperedges", "isolated", "fairness", "owners", "fixed", "symmetric", "values"}
CLAIM_KEYS = {"always": {"always"}, "worst": {"upper_bound", "lower_bound", "counterexample", "counterexample_proof"}}


def check_all_valuations(certificate: dict[str, Any], witness: Witness | None) -> None:
    """Goal `always` or `worst`: under every valuation, some fair assignment donates nothing, or `upper_bound` goods at
    most. A claim that is null says nothing.
    """
    claim_keys = CLAIM_KEYS[certificate["goal"]]
    require(claim_keys | {"fairness"} <= certificate.keys(), f"it needs a fairness and the keys {sorted(claim_keys)}")
    require(certificate.keys() <= SHAPE_KEYS | claim_keys | {"cover"}, "it has a key that is not checked")
    shape = Shape(certificate)
    if certificate["goal"] == "always":
        require(certificate["always"] is True or certificate["always"] is None, "always is neither true nor null")
        upper_bound = 0 if certificate["always"] else None
    else:
        check_counterexample(shape, certificate, witness)
        upper_bound = certificate["upper_bound"]
    if upper_bound is None:
        return
    order, rules, refutation = read_list(certificate.get("cover"), "cover", 3)
    cover = Cover(shape, read_number(upper_bound, "upper_bound", 0, len(shape.ends) + 1), order)
    for rule in read_list(rules, "rules"):
        cover.follow(rule)
    refute(cover.formula, [], refutation)
    if witness is not None:
        witness(cover.formula, [], refutation)


def check_counterexample(shape: Shape, certificate: dict[str, Any], witness: Witness | None) -> None:
    """It is one of the valuations in question, and its minimum charity is at least `lower_bound`."""
    lower_bound = read_number(certificate["lower_bound"], "lower_bound", 0, len(shape.ends) + 1)
    if certificate["counterexample"] is None:
        require(lower_bound == 0 and certificate["counterexample_proof"] is None, "a bound needs a counterexample")
        return
    goods = read_goods(certificate["counterexample"], shape.key)
    require([[name for name, _ in ends] for ends in goods] == shape.names, "the counterexample has another shape")
    allowed = set(shape.values)
    for ends in goods:
        values = {read_value(value) for _, value in ends}
        require(values <= allowed if allowed else min(values) >= 0, "the counterexample has other values")
        require(len(values) == 1 or not shape.symmetric, "the counterexample is not symmetric")
    proof = certificate["counterexample_proof"]
    require(type(proof) is dict, "counterexample_proof is no object")
    require(proof.keys().isdisjoint({*SHAPE_KEYS, "lower_bound", "orientation"}), "counterexample_proof makes a claim")
    if lower_bound > 0 or proof:
        question = {key: certificate[key] for key in ("isolated", "fairness", "owners", "fixed") if key in certificate}
        claim = {shape.key: certificate["counterexample"], "lower_bound": lower_bound, "orientation": None}
        check(proof | question | claim, witness)


# 8. The general model

#: By variable: its weight. Variable 0 is the number 1, so its weight is the constant.
Linear = dict[int, int]
ONE = 0
#: The items of a bundle that its judge may think away: 1 if the item is there and else 0, with its relief.
Drops = list[tuple[Linear, int]]

# The allowance for work, of which a look at one term or literal takes one unit.
LINEAR_ALLOWANCE = 2_000_000_000
WORK_OF_AN_END = 400
WORK_OF_A_STATE = 200
WORK_BETWEEN_POLLS = 1_000_000
# A subset sum is recomputed if its items add up to no more than this, or else are no more than so many.
MOST_SUBSET_TOTAL = 2**28
MOST_SUBSET_ITEMS = 42
#: By goal with a `bound`: whether less is better.
OPTIMA = {"welfare": False, "egalitarian": False, "ratio": False, "subsidy": True, "third-party": True}


def added(parts: Iterable[tuple[Linear, int]]) -> Linear:
    """The sum of the parts, each times its factor."""
    total: Linear = {}
    for part, factor in parts:
        for variable, weight in part.items():
            total[variable] = total.get(variable, 0) + factor * weight
    return total


class Market:
    """The question about one instance, with whole values, and the allowance for work that is left."""

    def __init__(self, certificate: dict[str, Any], poll: Callable[[], None] | None = None) -> None:
        self.allowance = self.next_poll = LINEAR_ALLOWANCE
        self.poll = poll
        self.goal = certificate.get("goal", "charity")
        require(self.goal in ("charity", "exists", *OPTIMA), "the goal is unknown")
        require(("edges" in certificate) != ("hyperedges" in certificate), "it needs either edges or hyperedges")
        key = "edges" if "edges" in certificate else "hyperedges"
        #: By `agent_key`: the agent's number.
        self.number: dict[str, int] = {}
        goods = []
        for ends in read_goods(certificate[key], key):
            goods.append({self.number.setdefault(name, len(self.number)): read_value(value) for name, value in ends})
        for name in read_list(certificate.get("isolated", []), "isolated"):
            self.number.setdefault(agent_key(name), len(self.number))
        self.agents = range(len(self.number))
        #: By agent: what a value of 1 stands for.
        self.unit = self._units(goods)
        #: By good: the value of each of its ends.
        self.goods = [{agent: self.whole(agent, value) for agent, value in ends.items()} for ends in goods]
        #: By agent: its values that are not 0, by good.
        self.values: list[dict[int, int]] = [{} for _ in self.agents]
        for good, values in enumerate(self.goods):
            for agent, value in values.items():
                if value:
                    self.values[agent][good] = value
        self._read_owners(certificate)
        self._read_fairness(certificate["fairness"])

    def _units(self, goods: list[dict[int, int | Fraction]]) -> list[Fraction]:
        """Each agent has its own, unless the goal compares what different agents get."""
        group = list(self.agents)
        if self.goal in ("welfare", "egalitarian", "subsidy"):
            group = [0] * len(group)
        divisor = [0] * len(group)
        multiple = [1] * len(group)
        for ends in goods:
            for agent, value in ends.items():
                divisor[group[agent]] = math.gcd(divisor[group[agent]], value.numerator)
                multiple[group[agent]] = math.lcm(multiple[group[agent]], value.denominator)
                require(multiple[group[agent]] < HUGE, "oversized: its values have no short common unit")
        return [Fraction(divisor[its] or 1, multiple[its]) for its in group]

    def whole(self, agent: int, value: int | Fraction) -> int:
        unit = self.unit[agent]
        return value.numerator * unit.denominator // (value.denominator * unit.numerator)

    def _read_owners(self, certificate: dict[str, Any]) -> None:
        owners = certificate.get("owners", "ends")
        require(owners in ("ends", "anyone"), "owners is neither ends nor anyone")
        require(owners == "anyone" or self.goal != "third-party", "third parties need the owners anyone")
        self.anyone = owners == "anyone"
        #: By good: who may own it, were it not fixed.
        self.allowed = [self.agents if self.anyone else list(ends) for ends in self.goods]
        self.spend(WORK_OF_AN_END * sum(map(len, self.allowed)))
        fixed = certificate.get("fixed", {})
        position = {str(good): good for good in range(len(self.goods))}
        require(type(fixed) is dict and fixed.keys() <= position.keys(), "fixed: not a map from positions of goods")
        self.fixed = {position[good]: self.number.get(agent_key(name), -1) for good, name in fixed.items()}
        require(all(owner in self.allowed[good] for good, owner in self.fixed.items()), "fixed: no such owner")
        #: By good: who may own it.
        self.options = list(self.allowed)
        for good, owner in self.fixed.items():
            self.options[good] = [owner]

    def _read_fairness(self, fairness: object) -> None:
        self.conditions = read_conditions(fairness)
        names = {name for name, _ in self.conditions}
        require("po" not in names, "Pareto optimality has no certificate")
        require(self.goal != "charity" or names <= NOTIONS.keys(), "charity is for notions of envy")
        require(self.goal != "subsidy" or self.conditions == [("ef", 1)], "a subsidy is for EF")
        if self.goal == "ratio" or any(ratio != 1 for _, ratio in self.conditions):
            require(all(min(ends.values()) >= 0 for ends in self.goods), "a ratio is for goods only")
        if self.goal == "ratio":
            #: The notion whose ratio is the value. It is no condition.
            self.rated, ratio = self.conditions.pop(0)
            require(self.rated in TAKE_RATIOS and ratio == 1, "the first notion cannot have its ratio found")

    def spend(self, work: int) -> None:
        self.allowance -= work
        if self.allowance < self.next_poll:
            require(self.allowance >= 0, "oversized: checking it takes too much work")
            self.next_poll = max(0, self.allowance - WORK_BETWEEN_POLLS)
            if self.poll is not None:
                self.poll()

    def proportional_share(self, agent: int) -> Fraction:
        self.spend(len(self.values[agent]))
        totals: Counter[int] = Counter()
        for good, value in self.values[agent].items():
            totals[len(self.allowed[good])] += value
        return sum((Fraction(total, owners) for owners, total in totals.items()), Fraction(0))

    def subset_sum_between(self, items: list[int], least: int, most: int) -> bool:
        """Whether some of the items add up to a number in this range. None of them is below 0."""
        unit = math.gcd(*items) or 1
        items = [item // unit for item in items]
        total = sum(items)
        least = max(-(-least // unit), 0)
        most = min(most // unit, total)
        if least > most:
            return False
        if total <= MOST_SUBSET_TOTAL and total < 1 << len(items):
            self.spend(len(items) * (1 + total // 1000))
            reached = 1  # Bit k says that some of the items so far add up to k.
            for item in sorted(items):
                reached |= reached << item
            return (reached >> least) & ((2 << (most - least)) - 1) != 0
        require(len(items) <= MOST_SUBSET_ITEMS, "oversized: a subset sum has too many large items")
        self.spend((20 + total.bit_length() // 4) << (len(items) + 1) // 2)
        left, right = all_subset_sums(items[::2]), all_subset_sums(items[1::2])
        for first in left:
            while right and first + right[-1] > most:
                right.pop()
            if right and first + right[-1] >= least:
                return True
        return False

    def can_divide(self, items: list[int], parts: int, least: int) -> bool:
        """Whether the items can be put into so many parts, each worth `least` or more."""
        items = sorted((item for item in items if item), key=lambda item: (item > 0, -abs(item)))
        parts = min(parts, len(items) + 1)  # One part is empty already.
        sizes = list(map(abs, items))
        if parts == 2 and (sum(sizes) <= MOST_SUBSET_TOTAL or len(items) <= MOST_SUBSET_ITEMS // 2):
            chores = sum(item for item in items if item < 0)
            return self.subset_sum_between(sizes, least - chores, sum(items) - least - chores)
        # A state is how many items are placed, the chores first, and what each part lacks.
        waiting = [(0, (least,) * parts)]
        seen = set()
        while waiting:
            placed, lacks = waiting.pop()
            self.spend(WORK_OF_A_STATE + len(items) + parts * parts)
            goods = [item for item in items[placed:] if item > 0]
            short = tuple(lack for lack in lacks if lack > 0)
            if sum(short) > sum(goods) or len(short) > len(goods):
                continue
            if placed + len(goods) == len(items):
                lacks = short  # Only goods are left, which the other parts do not need.
            if not lacks:
                return True
            if (placed, lacks) not in seen:
                seen.add((placed, lacks))
                for part, lack in enumerate(lacks):
                    if part == 0 or lack != lacks[part - 1]:
                        changed = sorted([*lacks[:part], lack - items[placed], *lacks[part + 1 :]])
                        waiting.append((placed + 1, tuple(changed)))
        return False

    def maximin_share(self, items: list[int], parts: int, at_least: int) -> int:
        """The most that the worst part can be worth, or `at_least` if that is more."""
        low = at_least
        high = sum(items) // parts
        asked = low + 1
        while low < high:
            if self.can_divide(items, parts, asked):
                low = asked
            else:
                high = asked - 1
            asked = (low + high + 1) // 2
        return low


def all_subset_sums(items: list[int]) -> list[int]:
    """In ascending order."""
    sums = [0]
    for item in items:
        sums = sorted(sums + [total + item for total in sums])
    return sums


class Assignment:
    """An owner for each good, or None for charity, judged by the definitions."""

    def __init__(self, market: Market, owners: Sequence[int | None]) -> None:
        self.market = market
        self.owners = owners
        #: By agent that holds anything: how many goods.
        self.held = Counter(owner for owner in owners if owner is not None)
        #: By judge and holder: the judge's values for the holder's goods, where they are not 0.
        self.seen: list[dict[int, list[int]]] = [{} for _ in market.agents]
        for judge, values in enumerate(market.values):
            for good, value in values.items():
                owner = owners[good]
                if owner is not None:
                    self.seen[judge].setdefault(owner, []).append(value)
        self.revenue = [sum(self.seen[agent].get(agent, [])) for agent in market.agents]

    def bundle(self, judge: int, holder: int) -> list[int]:
        """The judge's values for it. A single 0 stands for all its goods that are worth that."""
        values = self.seen[judge].get(holder, [])
        if self.held[holder] > len(values):
            return [*values, 0]
        return values

    def others(self, judge: int, order: Iterable[int]) -> list[int]:
        """Those who hold something that the judge values, and of all the rest the first in this order."""
        strangers = (agent for agent in order if agent != judge and agent not in self.seen[judge])
        return [agent for agent in self.seen[judge] if agent != judge] + list(itertools.islice(strangers, 1))

    def demand(self, judge: int, name: str, enough: int) -> int | Fraction:
        """The least revenue with which the judge accepts, or `enough` if that is more."""
        market = self.market
        own = self.bundle(judge, judge)
        # Bundles without anything that the judge values differ only in whether they are empty.
        holders = dict.fromkeys(self.others(judge, self.held) + self.others(judge, market.agents))
        others = [self.bundle(judge, holder) for holder in holders]
        demands: list[int | Fraction] = [enough]
        if name in NOTIONS:
            notion = NOTIONS[name]
            own_reliefs = deciding_own_relief(notion, own)
            for other in others:
                reliefs = own_reliefs + [value for value in other if notion.may_drop_others(value)]
                if reliefs and notion.drop is not Drop.NONE:
                    demands.append(sum(other) - notion.deciding(reliefs))
                else:
                    demands.append(sum(other))
        elif name == "prop":
            demands.append(market.proportional_share(judge))
        elif name == "prop1":
            relief = max([0, *itertools.chain(*others), *(-value for value in own)])
            demands.append(market.proportional_share(judge) - relief)
        elif name == "mms":
            demands.append(market.maximin_share(list(market.values[judge].values()), len(market.agents), enough))
        elif name == "pmms":
            demands += [market.maximin_share(own + other, 2, enough) for other in others]
        return max(demands)

    def is_fair(self) -> bool:
        for name, ratio in self.market.conditions:
            for judge, revenue in enumerate(self.revenue):
                enough = revenue * ratio.denominator // ratio.numerator
                if self.demand(judge, name, enough) * ratio.numerator > revenue * ratio.denominator:
                    return False
        return True

    def wanted(self, paid: Sequence[Any]) -> list[Any]:
        """What each agent must be paid, so as not to envy others who are paid these amounts."""
        best_paid_first = sorted(self.market.agents, key=paid.__getitem__, reverse=True)
        wanted = []
        for judge, revenue in enumerate(self.revenue):
            others = self.others(judge, best_paid_first)
            self.market.spend(10 + len(self.market.values[judge]))
            wanted.append(max([0, *(sum(self.bundle(judge, other)) + paid[other] - revenue for other in others)]))
        return wanted

    def value(self) -> int | Fraction:
        """For any goal but the subsidy."""
        market = self.market
        if market.goal in ("welfare", "egalitarian") and market.agents:
            combine = sum if market.goal == "welfare" else min
            return combine(self.revenue) * market.unit[0]
        if market.goal == "third-party":
            return sum(owner not in ends for owner, ends in zip(self.owners, market.goods, strict=True))
        if market.goal == "ratio":
            demands = [self.demand(judge, market.rated, revenue) for judge, revenue in enumerate(self.revenue)]
            pairs = zip(self.revenue, demands, strict=True)
            return min((Fraction(revenue, demand) for revenue, demand in pairs if demand), default=1)
        return self.owners.count(None)


def check_assignment(market: Market, orientation: object, payments: object) -> int | Fraction:
    """Raise Refusal unless it is fair. Returns its value, which for the goal `charity` is what it donates."""
    owners: list[int | None] = []
    for good, name in enumerate(read_list(orientation, "orientation", len(market.goods))):
        if name is None:
            require(market.goal == "charity" and good not in market.fixed, "the orientation donates a good")
            owners.append(None)
        else:
            owners.append(market.number.get(agent_key(name), -1))
            require(owners[-1] in market.options[good], "the orientation gives a good to an agent who may not own it")
    assignment = Assignment(market, owners)
    if market.goal != "subsidy":
        require(assignment.is_fair(), "the orientation is not fair")
        return assignment.value()
    rows = [read_list(row, "a payment", 2) for row in read_list(payments, "payments")]
    amounts = {market.number.get(agent_key(name)): read_value(amount) for name, amount in rows}
    require(len(amounts) == len(rows) and None not in amounts, "a payment is for no agent, or for one twice")
    require(math.lcm(*(amount.denominator for amount in amounts.values())) < HUGE, "oversized: a payment is too long")
    paid = [amounts.get(agent, 0) / market.unit[agent] for agent in market.agents]
    require(all(map(operator.ge, paid, assignment.wanted(paid))), "the payments leave an envy, or one is negative")
    return sum(amounts.values())


# 9. A better assignment

#: Variable x has the *sides* 2x, for x, and 2x + 1, for -x. A *bound* is a side with a number that it is at least.
Bound = tuple[int, int]


def of_side(side: int) -> Linear:
    if side % 2:
        return {side // 2: -1}
    return {side // 2: 1}


class Better:
    """Suppose that some fair assignment is better than `bound`, or if that is None, that any is fair.

    Its *unknowns* are whole numbers: who takes what, and the payments. A further variable is defined by earlier ones.
    Each method `breaks_...` is a rule. It is true only if no such assignment is within the present bounds.
    """

    def __init__(self, market: Market, bound: int | Fraction | None) -> None:
        self.market = market
        self.bound = bound
        self.conditions = list(market.conditions)
        #: By side: its least value.
        self.low = [1, -1]
        #: By variable that is a sum: its terms.
        self.sums: dict[int, Linear] = {}
        #: Sums of unknowns that are supposed to be 0 or more, for the step at hand.
        self.supposed: list[Linear] = []
        self.most_donated = 0
        if market.goal == "charity":
            self.most_donated = len(market.goods) if bound is None else math.ceil(bound) - 1
        #: By good and agent that may own it: 1 if it does, and else 0.
        self.takes = [self._add_good(good) for good in range(len(market.goods))]
        #: By agent: the goods that it may own.
        self.may_own: list[list[int]] = [[] for _ in market.agents]
        for good, options in enumerate(market.options):
            for agent in options:
                self.may_own[agent].append(good)
        self.paid: list[Linear] = [{} for _ in market.agents]
        if market.goal == "subsidy":
            self._add_payments()
        if market.goal == "ratio" and bound is not None:
            self.conditions.append((market.rated, self._next_ratio(Fraction(bound))))
        self.cost, self.ceiling = self._cost()

    def new_variable(self, least: int, most: int) -> int:
        require(least > -HUGE and most < HUGE, "oversized: a sum is too large")
        self.low += [least, -most]
        return len(self.low) // 2 - 1

    def _may_donate(self, good: int) -> bool:
        return self.most_donated > 0 and good not in self.market.fixed

    def _add_good(self, good: int) -> dict[int, Linear]:
        """Of two agents who cannot both go without, the second takes the good just if the first does not."""
        options = self.market.options[good]
        if len(options) == 2 and not self._may_donate(good):
            first = self.new_variable(0, 1)
            return {options[0]: {first: 1}, options[1]: {ONE: 1, first: -1}}
        is_certain = len(options) == 1 and not self._may_donate(good)
        return {agent: {self.new_variable(int(is_certain), 1): 1} for agent in options}

    def _add_payments(self) -> None:
        """The least payments will do. They are the heaviest paths of envy, so they are whole, and no more than all
        values together. An agent who can own nothing values nothing, and so needs just the highest payment.
        """
        most = sum(abs(value) for values in self.market.values for value in values.values())
        for agent in sorted(set().union(*self.market.allowed)):
            self.paid[agent] = {self.new_variable(0, most): 1}
        self.highest = {self.new_variable(0, most): 1}
        self.has_outsiders = not all(self.paid)
        self.paid = [payment or self.highest for payment in self.paid]

    def _next_ratio(self, ratio: Fraction) -> Fraction:
        """A revenue over a demand is a fraction with a denominator up to `most`. Of those, this is the least above the
        ratio: if a/b < c/d and bc - ad = 1, then every fraction between them has a denominator of b + d or more.
        """
        require(0 <= ratio < 1, "a ratio is out of range")
        most = max((sum(values.values()) for values in self.market.values), default=1)
        if self.market.rated == "prop":
            most *= math.lcm(*map(len, self.market.allowed))
        a, b = ratio.as_integer_ratio()
        d = -pow(a, -1, b) % b
        d += (max(most, b) - d) // b * b
        return Fraction((a * d + 1) // b, d)

    def _cost(self) -> tuple[Linear, int]:
        """A sum, and the most that it can be in a better assignment."""
        market = self.market
        if self.bound is None or market.goal in ("exists", "ratio", "egalitarian"):
            return {}, 0
        if market.goal == "charity":
            kept = [(takes, -1) for options in self.takes for takes in options.values()]
            return added([({ONE: 1}, len(market.goods)), *kept]), self.most_donated
        unit = market.unit[0] if market.agents else 1
        if market.goal == "subsidy":
            return added((payment, 1) for payment in self.paid), math.ceil(self.bound / unit) - 1
        prices = []
        unconstrained = 0
        for ends, options in zip(market.goods, self.takes, strict=True):
            best = max(ends.get(agent, 0) for agent in options)
            unconstrained += best
            for agent, takes in options.items():
                if market.goal == "welfare":
                    prices.append((takes, best - ends.get(agent, 0)))
                elif agent not in ends:
                    prices.append((takes, 1))
        if market.goal == "welfare":
            return added(prices), unconstrained - math.floor(self.bound / unit) - 1
        return added(prices), math.ceil(self.bound) - 1

    def within_bounds(self, total: Linear) -> int:
        """The least that a sum can be, with each variable at its worst bound."""
        self.market.spend(len(total))
        least = 0
        for variable, weight in total.items():
            least += abs(weight) * self.low[2 * variable + (weight < 0)]
        return least

    def least(self, total: Linear) -> int:
        """To take away a multiple of what is supposed to be 0 or more makes a sum no greater, whichever multiple."""
        least = self.within_bounds(total)
        for supposed in self.supposed:
            variable = max(variable for variable, weight in supposed.items() if weight)
            times = max(1, total.get(variable, 0) // supposed[variable])
            least = max(least, self.within_bounds(added([(total, 1), (supposed, -times)])))
        return least

    def most(self, total: Linear) -> int:
        return -self.least(added([(total, -1)]))

    def written_out(self, total: Linear) -> Linear:
        """With each sum replaced by its terms, the latest first."""
        total = dict(total)
        waiting = [-variable for variable in total if variable in self.sums]
        heapq.heapify(waiting)
        while waiting:
            latest = -heapq.heappop(waiting)
            factor = total.pop(latest)
            self.market.spend(len(self.sums[latest]) * (1 + factor.bit_length() // NUMBER_BITS_A_UNIT))
            for variable, weight in self.sums[latest].items():
                if variable in total:
                    total[variable] += factor * weight
                    continue
                total[variable] = factor * weight
                if variable in self.sums:
                    heapq.heappush(waiting, -variable)
        return total

    def items(self, judge: int, holder: int) -> list[tuple[Linear, int]]:
        """For each good that the holder may own: whether it does, and the judge's value for it."""
        self.market.spend(1 + 2 * len(self.may_own[holder]))
        return [(self.takes[good][holder], self.market.values[judge].get(good, 0)) for good in self.may_own[holder]]

    def breaks_cost(self) -> bool:
        return self.least(self.cost) > self.ceiling

    def breaks_owners(self, good: int) -> bool:
        """A good has one owner at most, and exactly one unless it may be donated."""
        owners = added((takes, 1) for takes in self.takes[good].values())
        return self.least(owners) > 1 or (not self._may_donate(good) and self.most(owners) < 1)

    def breaks_view(self, judge: int, holder: int) -> bool:
        """The judge does not accept the holder's bundle."""
        require(judge != holder, "a view needs two agents")
        own = self.items(judge, judge)
        other = self.items(judge, holder)
        payments = [(self.paid[holder], 1), (self.paid[judge], -1)]
        for name, ratio in self.conditions:
            if name == "pmms" and ratio == 1:
                # If an envy outlasts the drop of an item, then to move that item improves the worse part.
                name = "efx-plus"
            if name in NOTIONS:
                envy = added([(added(other), ratio.numerator), (added(own), -ratio.denominator), *payments])
                notion = NOTIONS[name]
                drops = [(held, ratio.numerator * value) for held, value in other if notion.may_drop_others(value)]
                drops += [(held, -value) for held, value in own if notion.may_drop_own(value)]
                if self._is_unforgiven(notion.drop, self.least(envy), drops):
                    return True
                if self._is_overburdened(own, other):
                    return True
        return False

    def _is_overburdened(self, own: list[tuple[Linear, int]], other: list[tuple[Linear, int]]) -> bool:
        """With two chores and no good, the judge envies a bundle worth 0, also after it drops any one item."""
        if self.market.goal == "subsidy" or any(value for _, value in other) or any(value > 0 for _, value in own):
            return False
        return self.least(added((held, 1) for held, value in own if value < 0)) > 1

    def _is_unforgiven(self, drop: Drop, envy: int | Fraction, drops: Drops) -> bool:
        """For an envy of at least so much."""
        if envy <= 0:
            return False
        if drop is Drop.SOME:
            return all(self.most(held) <= 0 for held, relief in drops if relief >= envy)
        if drop is Drop.EVERY:
            return self.least(added((held, 1) for held, relief in drops if relief < envy)) > 0
        return True

    def breaks_share(self, agent: int) -> bool:
        """The agent has less than a share, or no more than the egalitarian bound."""
        market = self.market
        revenue = self.most(added(self.items(agent, agent)))
        if market.goal == "egalitarian" and self.bound is not None and revenue * market.unit[agent] <= self.bound:
            return True
        values = market.values[agent]
        for name, ratio in self.conditions:
            if name == "prop" and revenue < ratio * market.proportional_share(agent):
                return True
            if name == "mms" and market.can_divide(list(values.values()), len(market.agents), revenue // ratio + 1):
                return True
            if name == "prop1":
                drops: Drops = [(held, -value) for held, value in self.items(agent, agent) if value < 0]
                for good, value in values.items():
                    if value > 0:
                        drops.append((added([({ONE: 1}, 1), (self.takes[good].get(agent, {}), -1)]), value))
                if self._is_unforgiven(Drop.SOME, market.proportional_share(agent) - revenue, drops):
                    return True
        return False

    def breaks_pair(self, judge: int, other: int) -> bool:
        """PMMS, for the goods that the two surely hold and the chores that they may. No other items make it less."""
        require(judge != other, "a pair needs two agents")
        items = []
        for good, value in self.market.values[judge].items():
            held = added((self.takes[good].get(agent, {}), 1) for agent in (judge, other))
            if (value > 0 and self.least(held) > 0) or (value < 0 and self.most(held) > 0):
                items.append(value)
        revenue = self.most(added(self.items(judge, judge)))
        ratios = [ratio for name, ratio in self.conditions if name == "pmms"]
        return any(self.market.can_divide(items, 2, revenue // ratio + 1) for ratio in ratios)

    def breaks_debt(self, judge: int) -> bool:
        """A judge in debt envies a holder of nothing that it values, and to drop one of those goods is no help.

        There is such a holder if more goods than can be donated are out of reach of all others, and of the judge.
        """
        near = {judge}
        for good in self.market.values[judge]:
            self.market.spend(len(self.takes[good]))
            near.update(self.takes[good])
        self.market.spend(sum(len(self.may_own[agent]) for agent in near))
        far_goods = len(self.takes) - len({good for agent in near for good in self.may_own[agent]})
        counts_zeros = any(name in NOTIONS and NOTIONS[name].drops_others_zeros for name, _ in self.conditions)
        return counts_zeros and far_goods > self.most_donated and self.most(added(self.items(judge, judge))) < 0

    def breaks_highest(self, agent: int) -> bool:
        """Nobody is paid more than the highest payment. An agent with its own payment must have as much as that,
        if it goes to one who holds nothing, or if the agent has no chores that could make up for it.
        """
        require(self.market.goal == "subsidy", "there are no payments")
        behind = added([(self.highest, 1), (self.paid[agent], -1)])
        if self.most(behind) < 0:
            return True
        envy = added([(behind, 1), (added(self.items(agent, agent)), -1)])
        has_chores = min(self.market.values[agent].values(), default=0) < 0
        return (self.has_outsiders or not has_chores) and self.least(envy) > 0

    def breaks_payments(self) -> bool:
        """All owners are known, and no payments will do. Each round gives amounts that all such payments must reach.
        If they still rise after a round for each agent, envies add up around a cycle, which no payments mend.
        """
        require(self.market.goal == "subsidy", "there are no payments")
        owners = []
        for options in self.takes:
            owners.append(next((agent for agent, takes in options.items() if self.least(takes) > 0), None))
        if None in owners:
            return False
        assignment = Assignment(self.market, owners)
        paid = [0] * len(self.paid)
        for _ in range(len(paid) + 1):
            wanted = assignment.wanted(paid)
            if self.bound is not None and sum(wanted) > self.ceiling:
                return True
            if wanted == paid:
                return False
            paid = wanted
        return True


# 10. Cutting planes


class Row(NamedTuple):
    """Its sides, each times its weight, add up to 0 at most. The weights are above 0."""

    sides: list[int]
    weights: list[int]


class Equation(NamedTuple):
    """A sum, less the same sum written out, is 0. It is cited as the row that `Proof.row` makes of it."""

    total: Linear


def rounded(weight: int, divisor: int, rest: int, steps: int) -> int:
    """Mixed-integer rounding. It never falls as the weight rises, is 0 at 0, and f(a) + f(b) <= f(a + b)."""
    return steps * (weight // divisor) + steps * max(0, weight % divisor - rest) // (divisor - rest)


class Proof(Better):
    """Steps that end in a contradiction. Each adds variables, or constraints that the supposed assignment meets.

    A *constraint* is a row, or a *clause*, which is a list of bounds of which one holds.
    """

    def __init__(self, market: Market, bound: int | Fraction | None) -> None:
        super().__init__(market, bound)
        self.constraints: list[Row | Equation | list[Bound]] = []
        #: The bounds that the step at hand has raised, as they were before.
        self.trail: list[Bound] = []
        self.is_refuted = False
        #: Rows of recent equations. To keep them all would take far more memory than their steps do.
        self.row = functools.lru_cache(maxsize=64)(self._row)

    def follow(self, step: object) -> None:
        match read_list(step, "a step"):
            case ["sum", terms]:
                self.add_sum(self.read_sum(terms))
            case ["split", bound]:
                self.add_split(self.read_bounds(read_list(bound, "a split", 2))[0])
            case ["combine", terms]:
                self.constraints.append(Equation(self.read_sum(terms)))
            case [str(rule), clause, *arguments]:
                self.add_clause(self.read_bounds(clause), rule, arguments)
            case _:
                raise Refusal("a step is of no known kind")

    def read_bounds(self, items: object) -> list[Bound]:
        """Sides and numbers in turn."""
        numbers = read_numbers(items, "a step", -HUGE, HUGE)
        require(len(numbers) % 2 == 0, "a side has no number")
        sides = read_numbers(numbers[::2], "a side", 0, len(self.low))
        return list(zip(sides, numbers[1::2], strict=True))

    def read_sum(self, items: object) -> Linear:
        """Sides and their weights in turn."""
        return added((of_side(side), weight) for side, weight in self.read_bounds(items))

    def add_sum(self, terms: Linear) -> None:
        """A new variable that equals the terms, and the row that they are no more than it."""
        variable = self.new_variable(self.least(terms), self.most(terms))
        self.sums[variable] = terms
        self.constraints.append(self.row_of(terms | {variable: -1}))

    def add_split(self, bound: Bound) -> None:
        """A new variable that is 1 if the bound holds and else 0, and the two clauses that say so."""
        side, least = bound
        holds = 2 * self.new_variable(0, 1)
        self.constraints.append([(side ^ 1, 1 - least), (holds, 1)])
        self.constraints.append([(side, least), (holds ^ 1, 0)])

    def row_of(self, total: Linear) -> Row:
        sides = [2 * variable + (weight < 0) for variable, weight in total.items() if weight]
        return Row(sides, [abs(weight) for weight in total.values() if weight])

    def _row(self, number: int) -> Row:
        equation = self.constraints[number]
        assert isinstance(equation, Equation)
        return self.row_of(added([(self.written_out(equation.total), 1), (equation.total, -1)]))

    def add_clause(self, clause: list[Bound], rule: str, arguments: list[object]) -> None:
        """The clause holds if, with all its bounds false, the rule finds a contradiction."""
        is_possible = True
        for side, least in clause:
            is_possible = is_possible and self.tighten(side ^ 1, 1 - least)
        if is_possible and rule != "lemma":
            for side, least in clause:
                if side // 2 in self.sums:
                    beyond = self.written_out(added([(of_side(side), -1), ({ONE: 1}, least - 1)]))
                    if any(beyond.values()):
                        self.supposed.append(beyond)
        require(not is_possible or self.contradicts(rule, arguments), f"a step does not follow by the rule {rule:.20}")
        self.supposed.clear()
        while self.trail:
            side, least = self.trail.pop()
            self.low[side] = least
        self.constraints.append(clause)
        # A clause with one bound left makes that bound hold from now on, and one with none ends the proof.
        self.is_refuted = not self.propagate_clause(clause)
        self.trail.clear()

    def contradicts(self, rule: str, arguments: list[object]) -> bool:
        agents = len(self.market.agents)
        match rule, arguments:
            case "lemma", [hints]:
                return not all(map(self.propagate, read_numbers(hints, "hints", 0, len(self.constraints))))
            case "round", [divisor, steps, bounds, weights]:
                return self.rounding_fails(divisor, steps, self.read_bounds(bounds), weights)
            case "clique", [bounds, hints]:
                return self.clique_fails(self.read_bounds(bounds), hints)
            case "subset", [side]:
                return self.no_subset_fits(read_number(side, "a side", 0, len(self.low)))
            case "cost", []:
                return self.breaks_cost()
            case "payments", []:
                return self.breaks_payments()
            case "owners", [good]:
                return self.breaks_owners(read_number(good, "a good", 0, len(self.takes)))
            case "share", [agent]:
                return self.breaks_share(read_number(agent, "an agent", 0, agents))
            case "debt", [agent]:
                return self.breaks_debt(read_number(agent, "an agent", 0, agents))
            case "highest", [agent]:
                return self.breaks_highest(read_number(agent, "an agent", 0, agents))
            case "view", [_, _]:
                return self.breaks_view(*read_numbers(arguments, "an agent", 0, agents))
            case "pair", [_, _]:
                return self.breaks_pair(*read_numbers(arguments, "an agent", 0, agents))
        raise Refusal("a step is of no known kind")

    def tighten(self, side: int, least: int) -> bool:
        """False, here and in the next three, is a contradiction."""
        if least > -self.low[side ^ 1]:
            return False
        if least > self.low[side]:
            self.trail.append((side, self.low[side]))
            self.low[side] = least
        return True

    def propagate(self, hint: int) -> bool:
        constraint = self.constraints[hint]
        if isinstance(constraint, Equation):
            return self.propagate_row(self.row(hint))
        if isinstance(constraint, Row):
            return self.propagate_row(constraint)
        return self.propagate_clause(constraint)

    def propagate_clause(self, clause: list[Bound]) -> bool:
        """If only one of its bounds can still hold, it does."""
        self.market.spend(len(clause))
        low = self.low
        left = [(side, least) for side, least in clause if least <= -low[side ^ 1]]
        if len(left) == 1:
            return self.tighten(*left[0])
        return len(left) > 0

    def propagate_row(self, row: Row) -> bool:
        """No term can rise above its least by more than the slack that all terms at their least leave."""
        low = self.low
        slack = -sum(map(operator.mul, row.weights, map(low.__getitem__, row.sides)))
        self.market.spend(len(row.sides) * (1 + slack.bit_length() // NUMBER_BITS_A_UNIT))
        if slack < 0:
            return False
        for side, weight in zip(row.sides, row.weights, strict=True):
            if weight * (-low[side ^ 1] - low[side]) > slack:
                self.tighten(side ^ 1, -low[side] - slack // weight)
        return True

    def distances(self, bounds: list[Bound], weights: Iterable[int]) -> Linear:
        """The weighted sum of how far each side is above its number, written out."""
        parts = []
        for (side, least), weight in zip(bounds, weights, strict=True):
            parts += [(of_side(side), weight), ({ONE: -least}, weight)]
        return self.written_out(added(parts))

    def rounding_fails(self, divisor: object, steps: object, bounds: list[Bound], weights: object) -> bool:
        """The bounds hold, so their distances d are whole and 0 or more. If the sum of w d is at most some number,
        then by the three properties of `rounded` the sum of f(w) d is at most f of that number.
        """
        divisor, steps = read_numbers([divisor, steps], "a rounding", 1, HUGE)
        weights = read_numbers(read_list(weights, "weights", len(bounds)), "weights", -HUGE, HUGE)
        require(all(self.low[side] >= least for side, least in bounds), "a rounding rests on a bound that is unknown")
        most = -self.within_bounds(added([(self.distances(bounds, weights), -1)]))
        rest = most % divisor
        cut = self.distances(bounds, (rounded(weight, divisor, rest, steps) for weight in weights))
        return self.least(cut) > rounded(most, divisor, rest, steps)

    def clique_fails(self, bounds: list[Bound], hints: object) -> bool:
        """The hints say of each two bounds that not both hold. No side can exceed its bound, so its distance is 0 if
        the bound holds and -1 or less if not. All but one are of the second kind.
        """
        self.market.spend(len(bounds) ** 2)
        cited = [self.constraints[hint] for hint in read_numbers(hints, "hints", 0, len(self.constraints))]
        clauses = {frozenset(clause) for clause in cited if type(clause) is list and len(clause) == 2}
        negations = [(side ^ 1, 1 - least) for side, least in bounds]
        if not clauses.issuperset(map(frozenset, itertools.combinations(negations, 2))):
            return False
        if any(-self.low[side ^ 1] > least for side, least in bounds):
            return False
        return self.least(self.distances(bounds, [1] * len(bounds))) > 1 - len(bounds)

    def no_subset_fits(self, side: int) -> bool:
        """Written out, the side is its least value plus a subset of some weights. None is within its bounds."""
        total = self.written_out(of_side(side))
        weights = []
        for variable, weight in total.items():
            span = -self.low[2 * variable + 1] - self.low[2 * variable]
            require(span <= 1 or not weight, "a subset sum has a term with more than two values")
            if span and weight:
                weights.append(abs(weight))
        least = self.within_bounds(total)
        return not self.market.subset_sum_between(weights, self.low[side] - least, -self.low[side ^ 1] - least)


MARKET_KEYS = {"name", "goal", "edges", "hyperedges", "isolated", "owners", "fixed", "fairness", "orientation", "proof"}


def check_market(certificate: dict[str, Any], poll: Callable[[], None] | None) -> int | Fraction | None:
    """A certificate of the general model. Returns the value of its orientation, if it has one."""
    require({"fairness", "orientation"} <= certificate.keys(), "it needs a fairness and an orientation")
    market = Market(certificate, poll)
    claim_key = "bound" if market.goal in OPTIMA else "lower_bound"
    known_keys = MARKET_KEYS | {claim_key}
    if market.goal == "subsidy" and certificate["orientation"] is not None:
        known_keys.add("payments")
    require(claim_key in certificate, f"it needs a {claim_key}")
    checked_keys = {key for key in certificate if key != "payments" or certificate[key] is not None}
    require(checked_keys <= known_keys, "it has a key that is not checked")
    value = None
    if certificate["orientation"] is not None:
        value = check_assignment(market, certificate["orientation"], certificate.get("payments"))
    check_bound(market, certificate[claim_key], certificate.get("proof"))
    return value


def read_bound(market: Market, bound: object) -> int | Fraction | None:
    """None says that nothing is fair."""
    if market.goal == "exists":
        return None if read_number(bound, "lower_bound", 0, 2) else 0
    if market.goal == "charity":
        return read_number(bound, "lower_bound", 0, len(market.goods) + 2)
    return None if bound is None else read_value(bound)


def evident_bound(market: Market) -> int | Fraction:
    """One that needs no proof."""
    if market.goal == "ratio":
        return 1
    if market.goal == "welfare" and market.agents:
        pairs = zip(market.goods, market.options, strict=True)
        return market.unit[0] * sum(max(ends.get(agent, 0) for agent in options) for ends, options in pairs)
    if market.goal == "egalitarian" and market.agents:
        return market.unit[0] * min(sum(max(value, 0) for value in values.values()) for values in market.values)
    return 0


def check_bound(market: Market, written_bound: object, written_proof: object) -> None:
    """A proof is a bound, which must be at least as strong as the one that is claimed, and the steps for it."""
    claimed = read_bound(market, written_bound)
    proved: int | Fraction | None = evident_bound(market)
    if written_proof is not None:
        its_bound, steps = read_list(written_proof, "proof", 2)
        proved = read_bound(market, its_bound)
        require(market.goal != "exists" or proved is None, "a proof of existence is an orientation")
        proof = Proof(market, proved)
        for step in read_list(steps, "steps"):
            if not proof.is_refuted:
                proof.follow(step)
        require(proof.is_refuted, "the proof ends without a contradiction")
    if proved is None:
        return
    if claimed is None:
        raise Refusal("it claims that nothing is fair, and does not prove that")
    is_weaker = operator.le if OPTIMA.get(market.goal, True) else operator.ge
    require(is_weaker(claimed, proved), "it claims a better bound than it proves")


# 11. The command


def parse(line: bytes) -> Any:
    """A line of JSON, with its decimals exact."""
    require(len(line) <= MOST_BYTES, f"oversized: it is longer than {MOST_BYTES // 2**20} MB")
    try:
        return json.loads(line, parse_float=Decimal, object_pairs_hook=with_unique_keys)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise Refusal(f"it is cut off, or is no JSON: {error}") from None


def with_unique_keys(items: list[tuple[str, Any]]) -> dict[str, Any]:
    """A key that came twice could show a reader one claim, and have another checked."""
    record = dict(items)
    require(len(record) == len(items), "a key appears twice")
    return record


def open_input(path: str) -> BinaryIO:
    if path == "-":
        return open(0, "rb")  # Standard input.
    return open(path, "rb")


def check_file(path: str) -> None:
    """Exit with status 1 unless the file has certificates and all of them hold."""
    held = 0
    line_number = 1
    try:
        with open_input(path) as file:
            while line := file.readline(MOST_BYTES + 1):
                if line.strip():
                    check(parse(line))
                    held += 1
                line_number += 1
        require(held > 0, "there is no certificate in it")
    except MemoryError:
        sys.exit(f"{path}, line {line_number}: refused: it needs more memory")
    except (Refusal, OSError, RecursionError) as cause:
        sys.exit(f"{path}, line {line_number}: refused: {cause}")
    print(f"{path}: every certificate holds ({held})")


def main(paths: list[str]) -> None:
    for path in paths or ["-"]:
        check_file(path)


if __name__ == "__main__":
    main(sys.argv[1:])
