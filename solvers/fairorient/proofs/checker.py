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

Certificates cite variables and clauses by number, so the order in which they are made is part of the format.
"""

import itertools
import json
import math
import re
import sys
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from operator import attrgetter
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


HIGH = attrgetter("high")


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
OPTIONAL_KEYS = {"name", "isolated", "closed", "steps"}


def check(certificate: object, witness: Witness | None = None) -> None:
    """Raise Refusal unless the certificate holds."""
    if isinstance(certificate, dict) and certificate.get("goal") in ("always", "worst"):
        return check_all_valuations(certificate, witness)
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


# 8. The command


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
