"""The steps of a log, as steps for the checker. A sum is defined when it is first used."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from fairorient.core.market import NOBODY
from fairorient.engines.general import constraints
from fairorient.engines.general.formulation import Formulation
from fairorient.engines.general.search import log
from fairorient.engines.general.search.cores import BY_SPLIT
from fairorient.engines.general.search.state import by_row, minus, opposite, plus
from fairorient.proofs.checker import ONE, Better
from fairorient.proofs.linear.halves import Halves
from fairorient.proofs.linear.log_reader import LogReader, Pair, Step
from fairorient.proofs.linear.program import stranger_of

#: The cause of the clause for the first of some `Halves`. Those of the others go down from here.
BY_HALVES = BY_SPLIT - 1

_RULES_OF_ONE = {
    constraints.ONE_OWNER: "owners",
    constraints.FLOOR: "share",
    constraints.PROP1: "share",
    constraints.NO_DEBT: "debt",
    constraints.HIGHEST_PAYMENT: "highest",
}
_STEPS_BETWEEN_POLLS = 1000


class Transcript:
    def __init__(self, better: Better, formulation: Formulation, halves: Sequence[Halves]) -> None:
        self._better = better
        self._formulation = formulation
        self._halves = halves
        self._reader = LogReader(formulation)
        self._steps: list[list[Any]] = []
        self._constraints = 0
        self._variables = len(better.low) // 2
        assert formulation.counts.free == self._variables - 1
        #: By the search's variable: the checker's.
        self._variable = {variable: variable + 1 for variable in range(formulation.counts.free)}
        #: By what the log cites: the checker's constraints.
        self._cited: dict[int, tuple[int, ...]] = {}
        self._last_split = 0

    def of_refutation(self) -> list[list[Any]]:
        self._write(self._reader.needed_steps(None))
        return self._steps

    def of_cores(self, summands: list[Pair], ceiling: int) -> list[list[Any]]:
        """The cost is its summands with their weights, and a constant. Their bounds put it above the ceiling."""
        cost = self._formulation.cost
        self._write(self._reader.needed_steps([cost, *(side >> 1 for side, _ in summands)]))
        self._add("cost", self._pairs([(minus(cost), -ceiling)]))
        tally = self._add("combine", self._pairs([(plus(cost), 1), *((side, -weight) for side, weight in summands)]))
        self._add("lemma", [], [tally])
        return self._steps

    def _add(self, *step: Any) -> int:
        """Returns the number of its constraint."""
        self._steps.append(list(step))
        self._constraints += 1
        return self._constraints - 1

    def _add_sum(self, terms: list[int]) -> tuple[int, int]:
        """Returns its variable and its row."""
        self._variables += 1
        return self._variables - 1, self._add("sum", terms)

    def _define(self, variable: int) -> None:
        """After those of its terms that are not defined yet. Sums may nest too deeply for recursion."""
        waiting = [variable]
        while waiting:
            terms, constant = self._reader.definition(waiting[-1])
            undefined = [side >> 1 for side, _ in terms if side >> 1 not in self._variable]
            if undefined:
                waiting += undefined
                continue
            total = waiting.pop()
            if total not in self._variable:
                written = self._pairs(terms)
                if constant:
                    written += [plus(ONE), constant]
                self._variable[total], row = self._add_sum(written)
                self._cited[by_row(total)] = (row,)

    def _pairs(self, pairs: Iterable[Pair]) -> list[int]:
        """The checker's sides, each followed by its number."""
        written: list[int] = []
        for side, number in pairs:
            if side >> 1 not in self._variable:
                self._define(side >> 1)
            written += (2 * self._variable[side >> 1] + (side & 1), number)
        return written

    def _clause(self, literals: list[Pair]) -> list[int]:
        """Of two literals of one side, the weaker says it all."""
        return self._pairs(dict(sorted(literals, reverse=True)).items())

    def _hints(self, hints: list[int]) -> list[int]:
        written: list[int] = []
        for hint in hints:
            if hint not in self._cited:
                self._define(by_row(hint))
            written += self._cited[hint]
        return written

    def _write(self, steps: dict[int, Step]) -> None:
        for count, (position, step) in enumerate(steps.items()):
            if count % _STEPS_BETWEEN_POLLS == 0:
                self._formulation.budget.poll()
            self._cited[position] = self._write_step(step)

    def _write_step(self, step: Step) -> tuple[int, ...]:
        match step.kind:
            case log.LEMMA | log.FACT:
                return (self._add("lemma", self._clause(step.literals), self._hints(step.hints)),)
            case log.COMBINATION:
                return (self._add("combine", self._pairs((plus(total), times) for total, times in step.multiples)),)
            case log.GIVEN:
                return self._write_given(step)
            case log.SPLIT:
                return self._write_split(step)
            case log.CUT:
                (steps, divisor), (_, most) = step.details
                weights = [weight for _, weight in step.multiples]
                claim = self._pairs([(minus(step.number), -most)])
                return (self._add("round", claim, divisor, steps, self._pairs(step.literals), weights),)
        return (self._write_count(step),)

    def _write_split(self, step: Step) -> tuple[int, ...]:
        self._last_split = self._add("split", self._pairs(step.literals))
        self._constraints += 1
        self._variable[step.number] = self._variables
        self._variables += 1
        return self._last_split, self._last_split + 1

    def _write_count(self, step: Step) -> int:
        """A cut that bounds how many of some Booleans' sides are at their upper bounds."""
        terms, _ = self._reader.definition(step.number)
        tops = [(side, constraints.true_at(side)) for side, _ in terms]
        most = sum(top for _, top in tops) - 1
        if step.kind == log.CLIQUE:
            claim = self._pairs([(minus(step.number), len(tops) - 2 - most)])
            return self._add("clique", claim, self._pairs(tops), self._hints(step.hints))
        at_least = self._add("combine", self._pairs([(minus(step.number), 1)]))
        return self._add("lemma", self._pairs([(minus(step.number), -most)]), [at_least, *self._hints(step.hints)])

    def _write_given(self, step: Step) -> tuple[int, ...]:
        if step.number == BY_SPLIT:
            return (self._last_split,)
        clause = self._clause(step.literals)
        if step.number <= BY_HALVES:
            return (self._write_halves(self._halves[BY_HALVES - step.number], step.literals),)
        concerned, kind = divmod(step.number, constraints.CAUSES)
        judge, holder = divmod(concerned // constraints.MOST_CONDITIONS, self._formulation.market.n + 1)
        holder -= 1
        if kind in _RULES_OF_ONE:
            return (self._add(_RULES_OF_ONE[kind], clause, judge),)
        if kind == constraints.CEILING:
            return (self._add("cost", clause),)
        if kind == constraints.VIEW and holder == NOBODY:
            return (self._add("view", clause, judge, stranger_of(self._better, judge)),)
        if kind == constraints.VIEW:
            return (self._add("view", clause, judge, holder),)
        if holder == NOBODY:
            return (self._add("payments", clause),)
        return (self._add("pair", clause, judge, holder),)

    def _write_halves(self, halves: Halves, literals: list[Pair]) -> int:
        """Each literal bounds the rest of one of the two envies."""
        terms = [(plus(variable), weight) for variable, weight in halves.difference.items()]
        difference, _ = self._add_sum(list(itertools.chain.from_iterable(terms)))
        hints = []
        for envy, (side, _) in zip(halves.envies, literals, strict=True):
            total, row = self._add_sum([plus(difference), envy.factor, *self._pairs([(opposite(side), 1)])])
            self._add("view", [minus(total), 0], envy.judge, envy.holder)
            hints.append(row)
        apart = [plus(difference), halves.gap, minus(difference), halves.gap]
        hints.append(self._add("subset", apart, plus(difference)))
        return self._add("lemma", self._clause(literals), hints)
