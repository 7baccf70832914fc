"""Check certificates of fairorient, given as JSON Lines: `python checker.py FILE...`. Needs only Python 3.11.

A certificate claims that `orientation`, unless null, is fair, and that every fair orientation donates at least
`lower_bound` goods. Good g has the *ends* 2g and 2g + 1. Agents are numbered as they first appear.
The formula is built here. Each variable has a meaning, and each clause is true of every fair orientation, whatever
a certificate asks for. The proof counts broken *promises*. At first these are "g is not donated", one for each good.
A *group* is a set of promises that cannot all be kept: it adds 1 to the bound, and uses them up. If b of them are
broken, so are b - 1 of its *limits* "at most 1 is broken", "at most 2", ..., which are new promises for later groups.
"""

import json
import math
import re
import sys
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import Any

# Of the items that may be dropped, whether the best or the worst must end an envy; and whether they include those
# worth 0 to the envier in the other's bundle, and in its own. The other's goods and its own chores always count.
NOTIONS: dict[str, tuple[Any, bool, bool]] = {
    "ef": (None, False, False),
    "ef1": (max, False, False),
    "efx": (min, True, False),
    "efx-plus": (min, False, False),
    "efx-chores": (min, False, True),
    "efx-all": (min, True, True),
}
MOST_BYTES = 256 * 2**20
TRUE, FALSE = 1, -1
Clause = tuple[int, ...]


class Refusal(Exception):
    """Why a certificate does not hold."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Refusal(cause)


def listed(items: Any, what: str, length: int | None = None) -> Any:
    require(type(items) in (list, tuple) and length in (None, len(items)), f"{what}: not a list of the right length")
    return items


def numbers(items: Any, what: str, start: int, stop: int) -> Any:
    require(set(map(type, listed(items, what))) <= {int}, f"{what}: not whole numbers")
    require(not items or (start <= min(items) and max(items) < stop), f"{what}: a number is out of range")
    return items


def agent_key(name: Any) -> str:
    if type(name) in (int, str):
        return repr(name)
    return "[" + ",".join(map(agent_key, listed(name, "an agent that is no string or integer"))) + "]"


def exact(value: Any) -> int | Fraction:
    if type(value) is int:
        return value
    if type(value) in (float, Decimal):
        value = Decimal(str(value))
        require(value.is_finite() and abs(value.adjusted()) <= 1000 and len(str(value)) < 2100, "a value is too long")
    else:
        require(re.fullmatch(r"-?[0-9]{1,1000}/[1-9][0-9]{0,999}", str(value)), "a value is not a number")
    return Fraction(value)


class Graph:
    """By end: its `agent`, the good's `value` to that agent, and whether it is `closed`, so cannot take the good."""

    def __init__(self, edges: Any, isolated: Any) -> None:
        shaped = all(type(edge) in (list, tuple) and len(edge) == 4 for edge in listed(edges, "edges"))
        require(shaped, "an edge is not [u, v, value to u, value to v]")
        self.allowance = min(1_000_000 + 100 * len(edges), 15_000_000)
        self.number: dict[str, int] = {}
        names = [name for edge in edges for name in edge[:2]] + list(listed(isolated, "isolated"))
        self.agent = [self.number.setdefault(key, len(self.number)) for key in map(agent_key, names)][: 2 * len(edges)]
        self.value = [value for edge in edges for value in edge[2:]]
        if not set(map(type, self.value)) <= {int}:
            self.value = self.scaled([exact(value) for value in self.value])
        self.closed = bytearray(len(self.agent))
        self.ends: list[list[int]] = [[] for _ in self.number]
        for end, agent in enumerate(self.agent):
            if end % 2 and agent == self.agent[end - 1]:  # A loop has one end.
                self.closed[end] = True
            else:
                self.ends[agent].append(end)
        self.known_pairs: dict[int, dict[int, list[int]]] = defaultdict(dict)

    def scaled(self, values: list[int | Fraction]) -> list[int]:
        """An agent compares only its own values, so each may have a unit of its own."""
        scale = [1] * len(self.number)
        for agent, value in zip(self.agent, values, strict=True):
            scale[agent] = math.lcm(scale[agent], value.denominator)
            self.spend(scale[agent].bit_length() // 256)
        self.spend(sum(scale[agent].bit_length() // 256 for agent in self.agent))
        return [v.numerator * (scale[agent] // v.denominator) for agent, v in zip(self.agent, values, strict=True)]

    def spend(self, work: int) -> None:
        self.allowance -= work
        require(self.allowance >= 0, "oversized: its numbers or its formula are too large for its instance")

    def pairs(self, agent: int) -> dict[int, list[int]]:
        """An agent's ends, by the agent across."""
        if agent not in self.known_pairs:
            for end in self.ends[agent]:
                self.known_pairs[agent].setdefault(self.agent[end ^ 1], []).append(end)
        return self.known_pairs[agent]


def check_orientation(graph: Graph, fairness: str, owners: Any) -> None:
    pick, others_zero, own_zero = NOTIONS[fairness]
    own = defaultdict(list)
    in_view = defaultdict(list)
    for good, name in enumerate(listed(owners, "orientation", len(graph.agent) // 2)):
        if name is not None:
            owner = graph.number.get(agent_key(name), -1)
            end = 2 * good + (graph.agent[2 * good] != owner)
            require(graph.agent[end] == owner, "the orientation gives a good to an agent that is not one of its ends")
            own[owner].append(graph.value[end])
            if graph.agent[end ^ 1] != owner:
                in_view[graph.agent[end ^ 1], owner].append(graph.value[end ^ 1])
    revenue = {agent: sum(values) for agent, values in own.items()}
    bundles = [(judge, seen + [0] * (len(own[other]) > len(seen))) for (judge, other), seen in in_view.items()]
    holders_seen = Counter(judge for judge, _ in in_view)
    for judge in [agent for agent in revenue if revenue[agent] < 0]:  # It may envy bundles that are worth 0 to it.
        bundles += [(judge, [])] * (len(own) < len(graph.number))
        bundles += [(judge, [0])] * (len(own) > 1 + holders_seen[judge])
    own_drops = {}
    for judge, seen in bundles:
        if (envy := sum(seen) - revenue.get(judge, 0)) > 0:
            require(pick, "the orientation is not fair")
            if judge not in own_drops:
                drops = [-value for value in own.get(judge, ()) if value < 0 or (value == 0 and own_zero)]
                own_drops[judge] = drops and [pick(drops)]
            drops = [value for value in seen if value > 0 or (value == 0 and others_zero)]
            require(envy <= pick(own_drops[judge] + drops), "the orientation is not fair")


def close_ends(graph: Graph, fairness: str, ends: Any) -> set[int]:
    """An end closes if the agent across would envy the good alone, whatever else it got. Returns goods with no end."""
    require(fairness == "ef", "only EF closes ends")
    potential = [sum(map(graph.value.__getitem__, own)) for own in graph.ends]
    has_chores = {agent for agent, value in zip(graph.agent, graph.value, strict=True) if value < 0}
    for end in numbers(ends, "closed ends", 0, len(graph.agent)):
        judge = graph.agent[end ^ 1]
        worth = graph.value[end ^ 1]
        require(not graph.closed[end] and judge != graph.agent[end] and judge not in has_chores, "an end cannot close")
        require(potential[judge] - worth * (not graph.closed[end ^ 1]) < worth, "an end is closed without cause")
        graph.closed[end] = True
        potential[graph.agent[end]] -= graph.value[end]
    return {end // 2 for end in ends if graph.closed[end ^ 1]}


class Sum:
    """`weight` times a literal, plus the `rest`. It is `floor` and up to `span` more."""

    def __init__(self, literal: int, weight: int, rest: Any) -> None:
        self.literal = literal if weight > 0 else -literal
        self.weight = abs(weight)
        self.rest = rest
        self.floor: int = rest.floor + min(weight, 0) if rest else 0
        self.span: int = rest.span + self.weight if rest else 0
        self.nodes: list[tuple[int, int, int]] = []

    def node(self, need: int, far: int) -> tuple[int, int, int] | None:
        """(high, low, a literal that means "the sum is at least floor + n" for each low < n <= high), if built."""
        if need <= 0:
            return 0, -far, TRUE
        if need > self.span:
            return far, self.span, FALSE
        at = bisect_left(self.nodes, (need,))
        return self.nodes[at] if at < len(self.nodes) and self.nodes[at][1] < need else None


class Formula:
    """Clauses are numbered from 0 as they are added. A defining clause begins with its variable, negated."""

    def __init__(self, graph: Graph, fairness: str) -> None:
        self.graph = graph
        self.pick, self.others_zero, self.own_zero = NOTIONS[fairness]
        self.variables = TRUE
        self.clauses: list[Clause] = []
        self.first_variable: dict[int, int] = {}
        self.revenues: dict[int, tuple[Sum, list[tuple[int, int]]]] = {}
        self.lacks: dict[tuple[int, int], list[Clause]] = defaultdict(list)

    def add(self, clause: Clause) -> None:
        self.graph.spend(1 + len(clause) // 8)
        if TRUE not in clause:
            self.clauses.append(tuple({literal: 0 for literal in clause if literal != FALSE}))

    def define(self, *clauses: Clause) -> int:
        """A new variable that means: all these clauses are true."""
        self.variables += 1
        for clause in clauses:
            self.add((-self.variables, *clause))
        return self.variables

    def takes(self, end: int) -> int:
        if end // 2 not in self.first_variable:
            self.first_variable[end // 2] = self.variables + 1
            self.variables += 2
            self.add((-self.takes(end), -self.takes(end ^ 1)))
            self.define((self.takes(end), self.takes(end ^ 1)))
        return FALSE if self.graph.closed[end] else self.first_variable[end // 2] + end % 2

    def kept(self, good: int) -> int:
        """Means that the good is not donated."""
        self.takes(2 * good)
        return self.first_variable[good] + 2

    def total(self, terms: list[tuple[int, int]], rest: Sum | None = None) -> Sum:
        rest = rest or Sum(TRUE, 0, None)
        for literal, weight in sorted(terms, key=lambda term: (abs(term[1]), abs(term[0]))):
            self.graph.spend(1 + (rest.span + abs(weight)).bit_length() // 256)
            if weight and literal != FALSE:
                rest = Sum(literal, weight, rest)
        return rest

    def at_least(self, total: Sum, least: int) -> int:
        """Means that the sum is at least `least`. This is its reduced decision diagram, built as far as needed."""
        far = total.span + 1
        stack = [(total, least - total.floor)]
        while (root := total.node(least - total.floor, far)) is None:
            level, need = stack[-1]
            if (without := level.rest.node(need, far)) is None:
                stack.append((level.rest, need))
            elif (within := level.rest.node(need - level.weight, far)) is None:
                stack.append((level.rest, need - level.weight))
            else:
                literal = without[2]
                if (without[2], within[2]) == (FALSE, TRUE):
                    literal = level.literal
                elif without[2] != within[2]:
                    literal = self.define((within[2],), (level.literal, without[2]))
                high = min(without[0], within[0] + level.weight)
                low = max(without[1], within[1] + level.weight)
                insort(level.nodes, (high, low, literal))
                self.graph.spend(1 + far.bit_length() // 256)
                require(len(level.nodes) <= 20_000, "oversized: a decision diagram is too wide")
                stack.pop()
        return root[2]

    def holds_only(self, agent: int, partner: int) -> int:
        """Means that the agent holds nothing but goods that it shares with the partner."""
        if (agent, agent) not in self.lacks:
            pairs = self.graph.pairs(agent)
            for order in (list(pairs), reversed(pairs)):
                none_so_far = TRUE
                for other in order:
                    self.lacks[agent, other].append((none_so_far,))
                    none_so_far = self.define((none_so_far,), *[(-self.takes(end),) for end in pairs[other]])
            self.lacks[agent, agent] = [(none_so_far,)]
        return self.define(*self.lacks.get((agent, partner), self.lacks[agent, agent]))

    def margin(self, judge: int, other: int) -> Sum:
        """By how much the judge prefers its own bundle to the other's."""
        value = self.graph.value
        shared = self.graph.pairs(judge).get(other, [])
        if judge not in self.revenues:
            own = [(self.takes(end), value[end]) for end in self.graph.ends[judge]]
            drops = [(literal, -worth) for literal, worth in own if worth < 0 or (worth == 0 and self.own_zero)]
            self.revenues[judge] = self.total(own), drops
        seen = [(self.takes(end ^ 1), -value[end]) for end in shared]
        if len(shared) <= 3:
            return self.total(seen, self.revenues[judge][0])
        return self.total(seen + [(self.takes(end), value[end]) for end in self.graph.ends[judge]])

    def add_rule(self, judge: int, other: int, unless: Any = ()) -> None:
        """The judge accepts the other's bundle. With `unless`, only: it could, were these literals all false."""
        margin = level = self.margin(judge, other)
        best = margin.floor + margin.span
        lacking = dict.fromkeys(numbers(unless, "a rule", -self.variables, self.variables + 1))
        require(0 not in lacking, "a rule: 0 is no literal")
        while lacking and level.rest:
            self.graph.spend(1)
            best -= level.weight * (level.literal in lacking)
            level = level.rest

        def forgiven(relief: int) -> int:
            if lacking:
                return TRUE if best + relief >= 0 else FALSE
            return self.at_least(margin, -relief)

        seen = [(self.takes(end ^ 1), self.graph.value[end]) for end in self.graph.pairs(judge).get(other, [])]
        drops = [(held, worth) for held, worth in seen if worth > 0 or (worth == 0 and self.others_zero)]
        if self.pick is None:
            self.add((forgiven(0), *lacking))
        elif self.pick is max:
            excuses = [self.define((held,), (forgiven(relief),)) for held, relief in drops + self.revenues[judge][1]]
            self.add((forgiven(0), *excuses, *lacking))
        else:
            for held, relief in drops + self.revenues[judge][1]:
                self.add((forgiven(relief), -held, *lacking))
            if self.others_zero:  # What the other holds beyond their pair is worth 0 to the judge.
                self.add((forgiven(0), self.holds_only(other, judge), *lacking))


def refute(formula: Formula, assumed: list[int], steps: Any) -> None:
    """With a step's lemma false, each of its hints has one literal left, which is then true, until one has none."""
    false = {-literal for literal in assumed}
    lemmas: list[Clause] = []
    refuted = False
    for step in listed(steps, "a refutation"):
        lemma = numbers(listed(step, "a step", 2)[0], "a lemma", -formula.variables, formula.variables + 1)
        require(0 not in lemma, "a lemma: 0 is no literal")
        supposed = set(lemma) or false  # What follows with nothing supposed is kept.
        left = [TRUE]
        for hint in numbers(step[1], "hints", -len(lemmas), len(formula.clauses)):
            clause = formula.clauses[hint] if hint >= 0 else lemmas[~hint]
            if len(clause) > 500:
                formula.graph.spend(len(clause) // 500)
            if len(left := [x for x in clause if x not in supposed and x not in false]) != 1:
                break
            supposed.add(-left[0])
        refuted |= not (left or lemma)
        require(refuted or len(left) == (0 if lemma else 1), "a step does not follow from its hints")
        lemmas += [lemma] * bool(lemma)
    require(refuted, "a refutation ends without a contradiction")


def count_groups(formula: Formula, used: set[int], steps: Any, witness: Any) -> int:
    """Steps are ["rule", judge, other, unless], ["limit", group] and ["group", goods, limits, refutation]."""
    groups: list[tuple[Sum, int]] = []  # How many of its promises are kept, and how many its last limit asks for.
    limits: list[int | None] = []
    for step in listed(steps, "steps"):
        if len(listed(step, "a step")) == 4 and step[0] == "rule":
            require(len(set(numbers(step[1:3], "a rule", 0, len(formula.graph.ends)))) == 2, "a rule needs two agents")
            formula.add_rule(*step[1:])
        elif len(step) == 2 and step[0] == "limit":
            kept, least = groups[numbers(step[1:], "a limit", 0, len(groups))[0]]
            groups[step[1]] = kept, least - 1
            limits.append(formula.at_least(kept, least - 1))
        else:
            require(len(step) == 4 and step[0] == "group", "a step is of no known kind")
            promises: list[Any] = []
            for good in numbers(step[1], "a group's goods", 0, len(formula.graph.agent) // 2):
                promises.append(None if good in used else formula.kept(good))
                used.add(good)
            for limit in numbers(step[2], "a group's limits", 0, len(limits)):
                promises.append(limits[limit])
                limits[limit] = None
            require(None not in promises, "groups overlap")
            refute(formula, promises, step[3])
            witness(formula, promises, step[3])
            groups.append((formula.total([(promise, 1) for promise in promises]), len(promises)))
    return len(groups)


def check(certificate: Any, witness: Any = lambda *refutation: None) -> None:
    """Raises Refusal unless the certificate holds. `witness` is shown each refutation that has passed."""
    claim = {"edges", "fairness", "lower_bound", "orientation"}
    require(isinstance(certificate, dict) and claim <= set(certificate), f"a certificate has the keys {sorted(claim)}")
    require(set(certificate) <= claim | {"name", "isolated", "closed", "steps"}, "it has a key that is not checked")
    require(type(fairness := certificate["fairness"]) is str and fairness in NOTIONS, "the fairness notion is unknown")
    graph = Graph(certificate["edges"], certificate.get("isolated", []))
    (bound,) = numbers([certificate["lower_bound"]], "lower_bound", 0, len(graph.agent) // 2 + 1)
    if certificate["orientation"] is not None:
        check_orientation(graph, fairness, certificate["orientation"])
    lost = close_ends(graph, fairness, certificate["closed"]) if certificate.get("closed") else set()
    proved = len(lost) + count_groups(Formula(graph, fairness), set(lost), certificate.get("steps", []), witness)
    require(proved >= bound, f"it claims a lower bound of {bound}, and proves {proved}")


def parse(line: bytes) -> Any:
    def record(items: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(items)) == len(items), "a key appears twice")
        return dict(items)

    require(len(line) <= MOST_BYTES, f"oversized: it is longer than {MOST_BYTES // 2**20} MB")
    try:
        return json.loads(line, parse_float=Decimal, object_pairs_hook=record)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise Refusal(f"it is cut off, or is no JSON: {error}") from None


def main(paths: list[str]) -> None:
    for path in paths or ["-"]:
        held, number = 0, 1
        try:
            with open(0 if path == "-" else path, "rb") as file:
                while line := file.readline(MOST_BYTES + 1):
                    if line.strip():
                        check(parse(line))
                        held += 1
                    number += 1
            require(held, "there is no certificate in it")
        except (Refusal, OSError, RecursionError, MemoryError) as cause:
            sys.exit(f"{path}, line {number}: refused: {str(cause) or 'it needs more memory'}")
        print(f"{path}: every certificate holds ({held})")


if __name__ == "__main__":
    main(sys.argv[1:])
