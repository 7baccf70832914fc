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

Certificates cite variables and clauses by number, so the order in which they are made is part of the format.
"""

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
