"""A certificate's refutations as DIMACS and DRAT, for outside checkers.

Each group gives a pair of files. Its formula has the checker's clauses that the refutation uses, and a unit clause for
each promise. The closed ends give one more pair. That the groups add up to the bound is `check`'s word alone.

A linear proof has no clauses. If it is of the charity of a graph, the same bound is proved anew by clauses.
"""

import itertools
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.model.instance import Instance
from fairorient.model.owners import owners_of
from fairorient.model.question import Question
from fairorient.proofs import checker
from fairorient.proofs.certificate import Check, check_with
from fairorient.proofs.claims import Claim
from fairorient.runtime.supervision import Supervisor

_UNSAFE = re.compile(r"[^A-Za-z0-9_-]+")
_LONGEST_NAME = 60
# The diagrams of an agent with so few goods are small, whatever its values.
_FEW_GOODS = 8
_SECONDS_FOR_CLAUSES = 60

Clauses = Sequence[Sequence[int]]


class _Refutation(NamedTuple):
    name: str
    #: What is refuted.
    comment: str
    clauses: Clauses
    #: The last one is empty.
    lemmas: Clauses


def check_and_export(certificate: Any, folder: Path, number: int, note: Callable[[str], None] | None = None) -> Check:
    """`check`; and if it holds, write `NUMBER-NAME-closed`, `NUMBER-NAME-group0`, ... as `.cnf` and `.drat`.

    `note` is told of a bound that the files do not cover.
    """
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
    if record.get("proof") is not None:
        clausal = _by_clauses(record)
        if note is not None and (clausal is None or clausal["lower_bound"] < record["lower_bound"]):
            note(f"note: certificate {number} has a linear proof, and its export does not cover its bound")
        if clausal is not None:
            check_and_export(clausal, folder, number)
    if record.get("closed"):
        refutations.append(closing_refutation(record["edges"], record["closed"]))
    name = _UNSAFE.sub("_", outcome.name or "certificate")[:_LONGEST_NAME]
    for refutation in refutations:
        _write(refutation, folder / f"{number}-{name}-{refutation.name}")
    return outcome


def _by_clauses(record: dict[str, Any]) -> dict[str, Any] | None:
    """A certificate that holds, with as much of its bound as clauses prove in time. None unless they apply."""
    from fairorient.proofs.prover import Prover

    stated = {key: value for key, value in record.items() if key != "proof"}
    if not checker.is_clausal(stated):
        return None
    try:
        instance = Instance.from_edges(stated["edges"], agents=stated.get("isolated"), signed=True)
    except InputError:  # The checker reads some names and values that the library does not.
        return None
    owners = owners_of(instance, stated["orientation"])
    sides = None if owners is None else instance.sides(owners)
    claim = Claim(instance, Question(stated["fairness"]), stated["lower_bound"], sides)
    proof = Prover(claim, _SECONDS_FOR_CLAUSES, None, Supervisor(), linear=False).prove(0.0)
    return stated | proof.parts | {"lower_bound": proof.bound}


def closing_refutation(edges: Any, closed: list[int]) -> _Refutation:
    """That no closed end takes its good, each by a lemma, in a formula that takes no end as closed.

    Where the agent across has few goods, the lemma follows from the checker's clauses for its view, and so from the
    values. Otherwise the checker's sum is taken on trust, as one clause: if the end takes its good, then the agent
    across takes one at an end that was closed before.
    """
    graph = checker.Graph(edges, [])
    graph.allowance = sys.maxsize
    formula = checker.Formula(graph, "ef")
    views = set()
    # By agent with many goods: a variable that means that it takes one at an end that is closed so far.
    takes_closed: dict[int, int] = {}
    for end in closed:
        holder = graph.agent[end]
        judge = graph.agent[checker.other_end(end)]
        if len(graph.ends[judge]) > _FEW_GOODS:
            formula.add((-formula.takes(end), takes_closed.get(judge, checker.FALSE)))
        elif (judge, holder) not in views:
            views.add((judge, holder))
            formula.add_rule(judge, holder)
        if len(graph.ends[holder]) > _FEW_GOODS:
            takes_closed[holder] = formula.define((formula.takes(end), takes_closed.get(holder, checker.FALSE)))
    taken = [formula.takes(end) for end in closed]
    return _Refutation(
        name="closed",
        comment="an EF orientation gives a good to a closed end, as the last clause says",
        clauses=[*formula.clauses, taken],
        lemmas=[*((-literal,) for literal in taken), ()],
    )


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
