"""Formulas in DIMACS CNF."""

import re

from fairorient.errors import InputError
from fairorient.formats.numerals import quoted, whole_number
from fairorient.formats.source import Source

_LITERAL = re.compile(r"[+-]?[0-9]{1,18}")


def parse(source: Source) -> tuple[list[list[int]], int]:
    """The clauses and the number of variables. A clause may span lines, and `%` ends the file, as in SATLIB."""
    clauses: list[list[int]] = [[]]
    variables = count = header = None
    for number, line in source.lines():
        cells = line.split()
        try:
            if cells == ["%"]:
                break
            if cells[0].startswith(("c", "#")):
                continue
            if variables is None:
                variables, count, header = *_sizes(source, cells), number
            else:
                _extend(clauses, cells, variables)
        except InputError as error:
            raise source.error(error.cause, number) from None
    if variables is None:
        raise source.error("it holds no formula; one starts with `p cnf VARIABLES CLAUSES`")
    if not clauses[-1]:
        clauses.pop()
    if len(clauses) != count:
        raise source.error(f"the header declares {count} clauses, but there are {len(clauses)}", header)
    return clauses, variables


def _sizes(source: Source, cells: list[str]) -> tuple[int, int]:
    if len(cells) != 4 or cells[:2] != ["p", "cnf"]:
        raise InputError("a formula starts with `p cnf VARIABLES CLAUSES`")
    variables = whole_number(cells[2], "the number of variables")
    if variables > source.options.max_edges:
        raise InputError(f"it declares more than the limit of {source.options.max_edges:,} variables")
    return variables, whole_number(cells[3], "the number of clauses")


def _extend(clauses: list[list[int]], cells: list[str], variables: int) -> None:
    for cell in cells:
        if not _LITERAL.fullmatch(cell):
            raise InputError(f"{quoted(cell)} is not a literal")
        if abs(literal := int(cell)) > variables:
            raise InputError(f"variable {abs(literal)} is outside 1 to {variables}, which the header declares")
        if literal:
            clauses[-1].append(literal)
        else:
            clauses.append([])
