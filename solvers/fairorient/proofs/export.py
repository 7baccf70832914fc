"""A certificate's refutations as DIMACS and DRAT, for outside checkers.

Each group gives a pair of files. Its formula has the checker's clauses that the refutation uses, and a unit clause for
each promise. The closed ends give one more pair. That the groups add up to the bound is `check`'s word alone.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fairorient.proofs import checker
from fairorient.proofs.certificate import Check, check_with

_UNSAFE = re.compile(r"[^A-Za-z0-9_-]+")
_LONGEST_NAME = 60

Clauses = Sequence[Sequence[int]]


class _Refutation(NamedTuple):
    name: str
    #: What is refuted.
    comment: str
    clauses: Clauses
    #: The last one is empty.
    lemmas: Clauses


def check_and_export(certificate: Any, folder: Path, number: int) -> Check:
    """`check`; and if it holds, write `NUMBER-NAME-closed`, `NUMBER-NAME-group0`, ... as `.cnf` and `.drat`."""
    refutations: list[_Refutation] = []

    def witness(formula: checker.Formula, promises: list[int], steps: Any) -> None:
        cited = sorted({hint for _, hints in steps for hint in hints if hint >= 0})
        refutation = _Refutation(
            name=f"group{len(refutations)}",
            comment=f"a fair orientation keeps the promises in the first {len(promises)} clauses",
            clauses=[*((promise,) for promise in promises), *(formula.clauses[hint] for hint in cited)],
            lemmas=[*(lemma for lemma, _ in steps if lemma), ()],
        )
        refutations.append(refutation)

    outcome = check_with(certificate, witness)
    if not outcome:
        return outcome
    record = checker.parse(certificate) if isinstance(certificate, bytes) else certificate
    if record.get("closed"):
        clauses = list(_closing_clauses(checker.Graph(record["edges"], []), record["closed"]))
        refutations.append(_Refutation("closed", "an EF orientation gives a good to a closed end", clauses, [()]))
    name = _UNSAFE.sub("_", outcome.name or "certificate")[:_LONGEST_NAME]
    for refutation in refutations:
        _write(refutation, folder / f"{number}-{name}-{refutation.name}")
    return outcome


def _closing_clauses(graph: checker.Graph, closed: list[int]) -> Iterator[Sequence[int]]:
    """An end can take its good only if the agent across takes one at an end that was closed before.

    For the i-th closed end, variable 2i + 1 says that it takes its good, and 2i + 2 that it or an earlier closed end
    of its agent does.
    """
    latest: dict[int, list[int]] = {}
    for i, end in enumerate(closed):
        yield -(2 * i + 1), *latest.get(graph.agent[end ^ 1], ())
        yield -(2 * i + 2), 2 * i + 1, *latest.get(graph.agent[end], ())
        latest[graph.agent[end]] = [2 * i + 2]
    yield range(1, 2 * len(closed), 2)


def _write(refutation: _Refutation, stem: Path) -> None:
    """With the variables numbered afresh from 1."""
    literals = itertools.chain.from_iterable([*refutation.clauses, *refutation.lemmas])
    numbers = {variable: number for number, variable in enumerate(dict.fromkeys(map(abs, literals)), 1)}
    words = {sign * variable: f"{sign * number} " for variable, number in numbers.items() for sign in (1, -1)}

    def lines(clauses: Clauses) -> Iterable[str]:
        return ("".join(map(words.__getitem__, clause)) + "0\n" for clause in clauses)

    with open(f"{stem}.cnf", "w", encoding="ascii") as file:
        file.write(f"c Unsatisfiable: {refutation.comment}.\np cnf {len(numbers)} {len(refutation.clauses)}\n")
        file.writelines(lines(refutation.clauses))
    with open(f"{stem}.drat", "w", encoding="ascii") as file:
        file.writelines(lines(refutation.lemmas))
