"""Clauses that only one of each few equivalent valuations need satisfy, so that the others are not searched.

**Order of values.** List the slots, and of all images of a failing valuation under the automorphisms take the one whose
list of values is lexicographically greatest. It fails too. If an automorphism fixes the slots before s and takes s to
t, then s is worth at least as much as t there. That is a clause wherever s and t are in one block.

**Order of twins.** Agents that are ends of the same goods, and own no fixed good, may swap their values. Unless an
earlier clause speaks of them, they may as well be sorted by their answers to a list of comparisons.

**Maximin shares in a market.** If values fail, they still fail once every agent's are sorted. For an allocation of
the sorted goods gives an order in which the agents pick from the real ones, and each then gets at least as much
(Bouveret and Lemaitre, 2016). Sorting changes no share.
"""

import itertools
from collections import defaultdict

from fairorient.engines.valuations.cover.formula import Formula
from fairorient.engines.valuations.signs.solver import ALWAYS
from fairorient.engines.valuations.signs.state import negation
from fairorient.engines.valuations.symmetries import Symmetries

_MOST_SLOTS = 400
_MOST_COMPARISONS = 100


def break_symmetries(formula: Formula, *, may_sort_all: bool = True) -> None:
    shape = formula.shape
    if shape.slot_count > _MOST_SLOTS:
        return
    notions = [condition.notion.name for condition in shape.question.notion.conditions]
    if may_sort_all and notions == ["mms"] and shape.is_market:
        for block, slots in enumerate(formula.slots):
            for greater, lesser in itertools.pairwise(slots):
                _order(formula, block, greater, lesser, None)
        ordered = set()
    else:
        ordered = _order_values(formula)
    if shape.domain.symmetric:
        return
    twins = defaultdict(list)
    for agent, slots_of in enumerate(shape.slots_of):
        if agent not in ordered and agent not in shape.fixed.values():
            twins[tuple(slots_of)].append(agent)
    for goods, agents in twins.items():
        if len(agents) > 1 and len(goods) > 1:
            _order_twins(formula, agents, goods)


def slot_order(formula: Formula) -> list[tuple[int, int]]:
    """Each slot with its block, the largest blocks first."""
    blocks = sorted(range(len(formula.slots)), key=lambda block: -len(formula.slots[block]))
    return [(block, slot) for block in blocks for slot in formula.slots[block]]


def _order(formula: Formula, block: int, greater: int, lesser: int, origin: object) -> None:
    formula.solver.add([formula.solver.nonnegative(block, formula.form[greater] - formula.form[lesser])], origin)


def _order_values(formula: Formula) -> set[int]:
    """Returns the blocks that it has spoken of."""
    symmetries = Symmetries(formula.shape)
    ordered = set()
    earlier: list[int] = []
    for block, slot in slot_order(formula):
        formula.poll()
        later = [other for other in formula.slots[block] if other > slot]
        for image, automorphism in symmetries.moving(earlier, slot, later):
            _order(formula, block, slot, image, ("symmetry", automorphism))
            ordered.add(block)
        earlier.append(slot)
    return ordered


def _order_twins(formula: Formula, agents: list[int], goods: tuple[int, ...]) -> None:
    solver = formula.solver
    pairs = sorted(itertools.combinations(goods, 2), key=lambda pair: pair[1] - pair[0])[:_MOST_COMPARISONS]
    answers = []
    for agent in agents:
        slots = formula.shape.slots_of[agent]
        answers.append([solver.positive(agent, formula.form[slots[g]] - formula.form[slots[h]]) for g, h in pairs])
    variables: list[int] = []
    origin = ("twins", agents, pairs, variables)
    for first, second in itertools.pairwise(answers):
        alike = ALWAYS  # in the answers so far
        for answer, next_answer in zip(first, second, strict=True):
            still_alike = solver.new_variable()
            variables.append(still_alike)
            solver.add([negation(alike), answer, negation(next_answer)], origin)
            solver.add([negation(alike), answer, still_alike], origin)
            solver.add([negation(alike), negation(next_answer), still_alike], origin)
            alike = still_alike
