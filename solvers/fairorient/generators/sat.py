"""SAT as the existence of an EF orientation. A literal is a variable's number, negative if it is negated.

Each variable i has an edge between `t{i}` and `f{i}`, and is true if `t{i}` gets it. The end that does not get it
needs all its other edges to make up for that, and so has none to spare for a clause.
"""

import numbers
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.generators.parameters import whole
from fairorient.model.instance import Instance

Formula = Iterable[Iterable[int]]


def from_sat(clauses: Formula, *, variables: int | None = None, name: str | None = None) -> Instance:
    """A simple symmetric instance, with at most a heavy edge for each variable, that is EF iff the formula holds.

    Args:
        clauses: Lists of literals, as in DIMACS: 3 is a variable, and -3 its negation.
        variables: How many there are, if more than the clauses name.
        name: The instance's name.

    Example:
        >>> import fairorient
        >>> fairorient.solve(from_sat([[1, 2], [-1]]), "ef", "exists").exists
        True
    """
    formula, metadata = _checked(clauses, variables, "from-sat")
    places = _occurrences(formula)
    edges: list[tuple[str, str, int]] = []
    for variable in sorted({abs(literal) for literal in places}):
        weight = max(len(places[variable]), len(places[-variable]))
        edges.append((_end(variable), _end(-variable), weight))
        for literal in (variable, -variable):
            for index in range(weight):
                copy = f"{_end(literal)}.{index + 1}"
                edges.append((copy, _end(literal), 1))
                if index < len(places[literal]):
                    edges.append((copy, f"c{places[literal][index]}", 1))
                else:
                    edges += [(copy, f"{copy}a", 1), (f"{copy}a", f"{copy}b", 1), (f"{copy}b", copy, 1)]
    # In the paper an empty clause would be an isolated agent, who envies nobody. A lone edge is never EF.
    empty = [(f"c{number}", f"c{number}a", 1) for number, clause in enumerate(formula, 1) if not clause]
    if empty or not formula:
        metadata["ef_exists"] = not empty
    return Instance.from_edges(edges + empty, name=name, metadata=metadata)


def from_2p2n_sat(clauses: Formula, *, variables: int | None = None, name: str | None = None) -> Instance:
    """A 3-regular instance with values 1 and 2, from clauses of three variables, each twice plain and twice negated.

    Args:
        clauses: Lists of literals, as in DIMACS: 3 is a variable, and -3 its negation.
        variables: How many there are, if more than the clauses name.
        name: The instance's name.

    Example:
        >>> instance = from_2p2n_sat([[1, 2, 3], [1, -2, -3], [-1, 2, -3], [-1, -2, 3]])
        >>> sorted({value for _, _, value, _ in instance.edges})
        [1, 2]
    """
    formula, metadata = _checked(clauses, variables, "from-2p2n")
    for number, clause in enumerate(formula, 1):
        if len(clause) != 3 or len({abs(literal) for literal in clause}) != 3:
            raise InputError(f"clause {number} does not have three different variables, as 2P2N-3SAT asks")
    places = _occurrences(formula)
    edges = []
    for variable in sorted({abs(literal) for literal in places}):
        if (counts := (len(places[variable]), len(places[-variable]))) != (2, 2):
            raise InputError(
                f"variable {variable} is plain in {counts[0]} clauses and negated in {counts[1]}; "
                "2P2N-3SAT asks for two of each, and from-sat takes any formula"
            )
        edges.append((_end(variable), _end(-variable), 2))
        edges += [(_end(literal), f"c{clause}", 1) for literal in (variable, -variable) for clause in places[literal]]
    return Instance.from_edges(edges, name=name, metadata=metadata)


def assignment(metadata: dict[str, Any], edges: Sequence[Any], owners: Sequence[Hashable]) -> dict[int, bool]:
    """A variable that is in no clause has no edge, and is false."""
    won = {(u, v) for (u, v, _, _), owner in zip(edges, owners, strict=True) if owner == u}
    return {variable: (_end(variable), _end(-variable)) in won for variable in range(1, metadata["variables"] + 1)}


def _end(literal: int) -> str:
    return f"t{literal}" if literal > 0 else f"f{-literal}"


def _checked(clauses: Formula, variables: int | None, generator: str) -> tuple[list[list[int]], dict[str, Any]]:
    formula = [list(clause) for clause in clauses]
    for number, clause in enumerate(formula, 1):
        if not all(isinstance(literal, numbers.Integral) and literal for literal in clause):
            raise InputError(f"clause {number} holds something that is no literal; a literal is an integer but 0")
    highest = max((abs(int(literal)) for clause in formula for literal in clause), default=0)
    variables = highest if variables is None else whole("the number of variables", variables, highest)
    return formula, {"generator": generator, "variables": variables, "clauses": len(formula)}


def _occurrences(formula: list[list[int]]) -> dict[int, list[int]]:
    places: dict[int, list[int]] = defaultdict(list)
    for number, clause in enumerate(formula, 1):
        for literal in dict.fromkeys(map(int, clause)):
            places[literal].append(number)
    return places
