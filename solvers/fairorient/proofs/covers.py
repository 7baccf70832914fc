"""Certificates of "always", and of both bounds of `worst`.

The exact search runs once more, with a log. The clauses that its refutation needs are then built again by the
checker's own `Cover`, whose variables and clauses the certificate cites.
"""

import itertools
import math
from typing import Any

from fairorient.engines.valuations.cover.canonical import slot_order
from fairorient.engines.valuations.cover.search import COVERED, FAILS, CoverSearch
from fairorient.engines.valuations.oracle import Oracle
from fairorient.engines.valuations.shape import Shape
from fairorient.engines.valuations.signs.solver import Step
from fairorient.engines.valuations.signs.state import is_negative, negation, variable_of
from fairorient.errors import RefutedError
from fairorient.model.goals.valuations import valuation_in_words
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.proofs import checker
from fairorient.proofs.claims import TOO_LARGE
from fairorient.runtime.budget import Budget, Stopped

QUESTION_KEYS = checker.SHAPE_KEYS - {"name"}

_WORK_BETWEEN_LOOKS = 5_000_000
# With more in its log, a proof would be too long for the checker even after trimming.
_MOST_LOGGED_WORDS = 60_000_000


def stated_question(instance: Instance, question: Question) -> dict[str, Any]:
    """The keys of a certificate that say what was asked."""
    record = instance.record()
    stated: dict[str, Any] = {"goal": question.goal}
    goods_key = "edges" if instance.is_graph else "hyperedges"
    stated[goods_key] = record[goods_key]
    ends = {agent for good in instance.hyperedges for agent, _ in good}
    if isolated := [agent for agent in instance.agents if agent not in ends]:
        stated["isolated"] = isolated
    stated["fairness"] = question.fairness
    if question.anyone:
        stated["owners"] = question.owners
    if question.fixed:
        stated["fixed"] = {
            str(good): instance.agents[owner] for good, owner in Shape.of(instance, question).fixed.items()
        }
    if question.symmetric:
        stated["symmetric"] = True
    if question.values is not None:
        stated["values"] = [value if isinstance(value, int) else _ratio(value) for value in question.values]
    return stated


def _ratio(value: Any) -> str:
    return "/".join(map(str, value.as_integer_ratio()))


def cover(result: Result, donations: int, budget: Budget) -> list[Any]:
    """The certificate's `cover`. Raises Stopped at a limit, and RefutedError if some valuation needs more donations."""
    shape = Shape.of(result.instance, result.question)
    search = CoverSearch(Oracle(shape, budget.poll), donations, logs=True)
    while (outcome := search.run(_WORK_BETWEEN_LOOKS)) != COVERED:
        if outcome == FAILS:
            words = valuation_in_words(shape.counterexample(result.instance, search.valuation))
            raise RefutedError(f"the result says that {donations} donations always do, but they do not under {words}")
        if search.formula.solver.logged_words > _MOST_LOGGED_WORDS:
            raise Stopped("memout", TOO_LARGE)
    try:
        return _Translation(search, checker.Shape(stated_question(result.instance, result.question)), budget).cover()
    except (checker.Refusal, RecursionError) as refusal:
        if isinstance(refusal, checker.Refusal) and not str(refusal).startswith("oversized"):
            raise
        raise Stopped("memout", TOO_LARGE) from None


def _needed(steps: list[Step], budget: Budget) -> list[Step]:
    """Those on which the last rests. A clause rests on its hints, and on the units that falsify its literals."""
    units = {negation(step.literals[0]): step.number for step in steps if step.is_for_good}
    by_number = {step.number: step for step in steps}
    needed = {steps[-1].number}
    cited: set[int] = set()
    for step in reversed(steps):
        if step.number not in needed:
            continue
        budget.poll()
        for hint in set(step.hints) - cited:
            cited.add(hint)
            needed.add(hint)
            for literal in by_number[hint].literals:
                if units.get(literal, math.inf) < step.number:
                    needed.add(units[literal])
    return [step for step in steps if step.number in needed]


class _Translation:
    """From the solver's variables and clauses to the checker's."""

    def __init__(self, search: CoverSearch, shape: checker.Shape, budget: Budget) -> None:
        self._formula = search.formula
        self._solver = search.formula.solver
        self._budget = budget
        self._order = [slot for _, slot in slot_order(self._formula)]
        self._cover = checker.Cover(shape, search.donations, self._order)
        self._rules: list[Any] = []
        self._variables = {0: checker.TRUE}
        self._conjunctions = {variable_of(literal): each for each, literal in self._formula.conjunctions.items()}
        #: By the solver's number of a clause: how a hint names it.
        self._hints: dict[int, int] = {}

    def cover(self) -> list[Any]:
        steps = _needed(self._solver.steps(), self._budget)
        given = [step for step in steps if not step.hints and not step.multipliers]
        self._add_rules(given)
        clauses = self._cover.formula.clauses
        numbers = {frozenset(clause): number for number, clause in enumerate(clauses)}
        for step in given:
            clause = self._clause(step)
            if checker.TRUE not in clause:
                self._hints[step.number] = numbers[frozenset(clause)]
        for step in steps:
            if step.multipliers:
                self._add_lemma(step)
        return [self._order, self._rules, self._refutation([step for step in steps if step.hints])]

    def _follow(self, *rule: Any) -> None:
        self._budget.poll()
        self._rules.append(list(rule))
        self._cover.follow(rule)

    def _add_rules(self, given: list[Step]) -> None:
        """An origin that is no rule is that of clauses which the checker makes unasked."""
        origins = {id(step.origin): step.origin for step in given if isinstance(step.origin, tuple)}
        for origin in origins.values():
            match origin:
                case ("unfair", assignment):
                    self._follow("unfair", list(assignment))
                case ("share", agent):
                    self._follow("share", agent)
                case ("symmetry", automorphism):
                    self._follow("symmetry", *automorphism)
                case ("twins", agents, pairs, variables):
                    self._follow("twins", agents, list(map(list, pairs)))
                    first = self._cover.formula.variables - len(variables) + 1
                    self._variables.update(zip(map(variable_of, variables), itertools.count(first)))

    def _clause(self, step: Step) -> list[int]:
        return [literal for literal in map(self._literal, step.literals) if literal != checker.FALSE]

    def _literal(self, literal: int) -> int:
        variable = variable_of(literal)
        if variable not in self._variables:
            self._variables[variable] = self._translated(variable)
        return -self._variables[variable] if is_negative(literal) else self._variables[variable]

    def _translated(self, variable: int) -> int:
        atom = self._solver.atoms[variable]
        if atom is None:
            return self._cover.conjunctions[frozenset(map(self._literal, self._conjunctions[variable]))]
        block, form = atom
        terms = [(self._formula.column_in_proof(block, column), factor) for column, factor in self._solver.terms(form)]
        before = self._cover.formula.variables
        literal = self._cover.positive((1, terms))
        if self._cover.formula.variables > before:
            self._rules.append(["form", [column for column, _ in terms], [factor for _, factor in terms]])
        return literal

    def _add_lemma(self, step: Step) -> None:
        """The checker knows the signs of the slots, and needs no literals for them."""
        pairs = zip(map(self._literal, step.literals), step.multipliers, strict=True)
        terms = [(literal, multiplier) for literal, multiplier in pairs if literal != checker.FALSE]
        if all(literal != checker.TRUE for literal, _ in terms):
            self._hints[step.number] = len(self._cover.formula.clauses)
            self._follow("lemma", [literal for literal, _ in terms], [multiplier for _, multiplier in terms])

    def _refutation(self, derived: list[Step]) -> list[Any]:
        refutation = []
        lemmas = 0
        for step in derived:
            self._budget.poll()
            clause = self._clause(step)
            if checker.TRUE in clause:
                continue
            hints = list(map(self._hints.__getitem__, step.hints))
            if step.is_for_good or not clause:
                refutation.append([[], hints])
            else:
                refutation.append([clause, hints])
                lemmas += 1
                self._hints[step.number] = -lemmas
        return refutation
