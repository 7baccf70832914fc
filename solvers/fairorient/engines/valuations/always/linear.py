"""Any notion on any multigraph, in exact linear arithmetic: Z3 proposes values under which all orientations seen fail.

That an orientation is unfair is a matter of strict and weak inequalities without constants. Real values can be scaled
until each strict one holds by 1 or more, and a finite set is in whole numbers. So `x > y` is written `x - y >= 1`.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import z3

from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.valuations.always.lemmas import Lemma
from fairorient.engines.valuations.domain import Domain, Ends, Solver, Valuation
from fairorient.runtime.budget import Budget


def _sum(slots: Iterable[int]) -> str:
    names = [f"x{slot}" for slot in sorted(slots)]
    return f"(+ 0 {' '.join(names)})"


def _exceeds(more: Iterable[int], less: Iterable[int]) -> str:
    return f"(>= (- {_sum(more)} {_sum(less)}) 1)"


def _without(slots: list[int], dropped: int) -> list[int]:
    return [slot for slot in slots if slot != dropped]


def _number(value: int) -> str:
    return f"(- {-value})" if value < 0 else str(value)


class LinearSearch:
    """A `lemmas.Search`. Its lemmas are orientations, in their short form, and its variables are the slots."""

    name = "linear"

    def __init__(self, graph: list[Ends], isolated: int, domain: Domain, solve: Solver, budget: Budget) -> None:
        self._graph = graph
        self._domain = domain
        self._solve = solve
        self._budget = budget
        self._agents = len({agent for ends in graph for agent in ends}) + isolated
        self._slots = domain.slots(graph)
        self._proposal: Valuation = []
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(ctrl_c=False)
        self._variables = []
        for slot in range(domain.slot_count(graph)):
            budget.poll()
            self._solver.from_string(f"(declare-const x{slot} Real) (assert {self._in_domain(slot)})")
            self._variables.append(z3.Real(f"x{slot}", self._context).decl())
        self._order_parallel_goods()

    def _in_domain(self, slot: int) -> str:
        values = self._domain.values
        if values is None:
            return f"(>= x{slot} 0)"
        bounds = [f"(<= {_number(values[0])} x{slot} {_number(values[-1])})"]
        for low, high in itertools.pairwise(values):
            bounds.append(f"(or (<= x{slot} {_number(low)}) (>= x{slot} {_number(high)}))")
        return f"(and {' '.join(bounds)})"

    def _order_parallel_goods(self) -> None:
        """They are interchangeable, so one of their ends may as well see them in descending order."""
        latest: dict[Ends, int] = {}
        for (u, v), slots in zip(self._graph, self._slots, strict=True):
            self._budget.poll()
            pair = (min(u, v), max(u, v))
            slot = slots[u > v]
            if pair in latest:
                self._solver.from_string(f"(assert (>= x{latest[pair]} x{slot}))")
            latest[pair] = slot

    def propose(self) -> bool:
        self._budget.poll()
        outcome = self._budget.watch(self._solver.check, self._context.interrupt)
        if outcome == z3.unsat:
            return False
        if outcome != z3.sat:
            raise AssertionError(f"Z3 gave up: {self._solver.reason_unknown()}")
        values = self._whole_values(self._solver.model())
        goods = zip(self._graph, self._slots, strict=True)
        self._proposal = [(u, v, values[first], values[second]) for (u, v), (first, second) in goods]
        return True

    def _whole_values(self, model: z3.ModelRef) -> list[int]:
        """Through Z3's C interface, since its Python objects would take longer than the search."""
        context = self._context.ref()
        ratios = []
        for variable in self._variables:
            self._budget.poll()
            numeral = z3.Z3_model_get_const_interp(context, model.model, variable.ast)
            numerator, _, denominator = z3.Z3_get_numeral_string(context, numeral).partition("/")
            ratios.append((int(numerator), int(denominator or 1)))
        scale = math.lcm(*(denominator for _, denominator in ratios))
        return [numerator * (scale // denominator) for numerator, denominator in ratios]

    def refute(self) -> Lemma | None:
        return self._solve(self._proposal).sides

    def counterexample(self) -> Valuation:
        return self._proposal

    def learn(self, lemma: Lemma) -> None:
        self._solver.from_string(f"(assert (or false {' '.join(self._complaints(lemma))}))")

    def _complaints(self, sides: Lemma) -> Iterator[str]:
        """The conditions, any of which makes an orientation unfair."""
        own: dict[int, list[int]] = defaultdict(list)
        seen: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for ends, slots, letter in zip(self._graph, self._slots, sides, strict=True):
            side = "uv".index(letter)
            own[ends[side]].append(slots[side])
            if ends[0] != ends[1]:
                seen[ends[1 - side]][ends[side]].append(slots[1 - side])
        holders = list(own)
        for agent, views in seen.items():
            self._budget.poll()
            for holder, other in views.items():
                yield from self._envies(own[agent], other, len(own[holder]) > len(other))
        if self._domain.has_chores:
            for agent in holders:
                if self._agents - 1 > len(seen[agent]):
                    yield from self._envies(own[agent], [], len(holders) - 1 > len(seen[agent]))

    def _envies(self, own: list[int], other: list[int], holds_worthless: bool) -> Iterator[str]:
        """Towards one bundle, of which `other` touches the agent."""
        rule = self._domain.rule
        if not rule & (UP_TO_ONE | UP_TO_ANY) or (holds_worthless and rule & OTHERS_ZERO):
            yield _exceeds(other, own)
            return
        after_others = {slot: _exceeds(_without(other, slot), own) for slot in other}
        after_own = {slot: _exceeds(other, _without(own, slot)) for slot in own}
        if rule & UP_TO_ONE:
            yield f"(and {' '.join([_exceeds(other, own), *after_others.values(), *after_own.values()])})"
            return
        for slot, remains in after_others.items():
            if not rule & OTHERS_ZERO:
                yield f"(and (>= x{slot} 1) {remains})"
            elif self._domain.has_chores:
                yield f"(and (>= x{slot} 0) {remains})"
            elif len(other) > 1:
                yield remains
        for slot, remains in after_own.items():
            if rule & OWN_ZERO:
                yield f"(and (<= x{slot} 0) {remains})"
            elif self._domain.has_chores:
                yield f"(and (<= x{slot} (- 1)) {remains})"
