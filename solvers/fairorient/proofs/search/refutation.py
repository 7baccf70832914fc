"""From the log of a search to a refutation as the checker reads it, with only the steps that it rests on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from fairorient.proofs.search.state import HELD, Search
from fairorient.runtime.records import fields


class Refutation(NamedTuple):
    #: The variables of the promises that it rests on.
    promises: list[int]
    #: Each is [lemma, hints]. With no lemma, the hints lead to facts, and in the last step to the contradiction.
    steps: list[list[list[int]]]


def _post_order(roots: Iterable[int], needs: Callable[[int], Iterable[int]]) -> Iterator[int]:
    """Each node after all that it needs."""
    seen = set()
    path = [(0, iter(roots))]
    while path:
        for node in path[-1][1]:
            if node not in seen:
                seen.add(node)
                path.append((node, iter(needs(node))))
                break
        else:
            node = path.pop()[0]
            if path:
                yield node


class Trimmer:
    """A node of the log is a lemma's clause, or minus a variable of level 0."""

    def __init__(self, search: Search, clauses: Sequence[Sequence[int]]) -> None:
        variables: Any = search.variables
        records: Any = search.clauses
        self._formula = clauses
        self._counts = fields(search.counts)
        self._arena = search.arena
        self._truth = search.truth.data
        self._reason = variables["reason"].data
        self._start = records["start"].data
        self._size = records["size"].data
        self._hint_count = records["hints"].data

    def refutation(self) -> Refutation:
        conflict = int(self._counts.conflict)
        facts = list(_post_order((-abs(literal) for literal in self._literals(conflict)), self._earlier_facts))
        reasons = [*(self._reason[-fact] for fact in facts), conflict]
        promises = {-fact: None for fact, reason in zip(facts, reasons, strict=False) if reason == HELD}
        first_lemma = len(self._formula) + 1
        steps: list[list[list[int]]] = [[[], []]]
        named: dict[int, int] = {}
        for node in _post_order((reason for reason in reasons if reason >= first_lemma), self._needs):
            if node > 0:
                hints = [hint - 1 if hint < first_lemma else named[hint] for hint in self._hints(node) if hint > 0]
                named[node] = ~len(named)
                steps += [[self._literals(node), hints], [[], []]]
            elif (reason := self._reason[-node]) == HELD:
                promises[-node] = None
            else:
                steps[-1][1].append(named.get(reason, reason - 1))
        steps[-1][1] += [named.get(reason, reason - 1) for reason in reasons if reason != HELD]
        return Refutation(promises=list(promises), steps=[step for step in steps if step[1]])

    def _literals(self, c: int) -> Any:
        if c <= len(self._formula):
            return self._formula[c - 1]
        start = self._start[c]
        literals = self._arena[start : start + self._size[c]].tolist()
        return [-(literal >> 1) if literal & 1 else literal >> 1 for literal in literals]

    def _hints(self, lemma: int) -> list[int]:
        start = self._start[lemma] + self._size[lemma]
        hints: list[int] = self._arena[start : start + self._hint_count[lemma]].tolist()
        return hints

    def _earlier_facts(self, fact: int) -> list[int]:
        reason = self._reason[-fact]
        if reason == HELD:
            return []
        return [-abs(literal) for literal in self._literals(reason)]

    def _needs(self, node: int) -> list[int]:
        last_clause = len(self._formula)
        if node > 0:
            return [hint for hint in self._hints(node) if hint < 0 or hint > last_clause]
        reason = self._reason[-node]
        return self._earlier_facts(node) + [reason] * (reason > last_clause)
