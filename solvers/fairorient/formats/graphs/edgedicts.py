"""What `networkx.write_edgelist` writes by default: two names and a dictionary, as Python prints one."""

import ast
import functools
import re
import warnings
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairorient.formats.comments import Comments
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

#: A node of a grid, as Python prints it.
TUPLE = r"\((?:[^()]|\([^()]*\))*\)"
NAME = re.compile(rf"{TUPLE}|\S+")

_ENDS_AND_DICTIONARY = re.compile(r"([^{]{1,2000}?)([ \t,;|])\s*(\{.{0,10000}\})")


def read(source: Source) -> Iterator[Instance]:
    graph = AttributedGraph(source)
    comments = Comments(source)
    for number, line in source.lines():
        if not comments.skips(number, line.strip()):
            names, attributes = parted(line) or ([], {})
            if len(names) != 2:
                raise source.error("an edge here is two names and a dictionary, as in 1 2 {'weight': 3}", number)
            graph.add_edge(names[0], names[1], attributes, number)
    comments.check(_first_name, {str(end) for edge in graph.edges for end in edge[:2]})
    yield graph.instance(typed=True)


def is_edge(line: str) -> bool:
    return _first_name(line) is not None


def _first_name(line: str) -> str | None:
    names, _ = parted(line) or ([], {})
    return names[0] if len(names) == 2 else None


def parted(line: str) -> tuple[list[str], dict[str, Any]] | None:
    """The names and the dictionary after them. What stands before the dictionary parts the names too."""
    match = _ENDS_AND_DICTIONARY.fullmatch(line.strip())
    if match is None or not isinstance(attributes := _evaluated(match[3]), dict):
        return None
    names = NAME.findall(match[1]) if match[2] == " " else [name.strip() for name in match[1].split(match[2])]
    return names, {str(name): value for name, value in attributes.items()}


@functools.lru_cache(maxsize=256)
def _evaluated(text: str) -> Any:
    try:
        # Python warns of an unknown escape such as `\d`, and of a number that runs into a word.
        with warnings.catch_warnings(action="ignore"):
            return _literal(ast.parse(text, mode="eval").body)
    except (ValueError, SyntaxError, TypeError, ArithmeticError, RecursionError, MemoryError):
        return None


def _literal(node: ast.expr | None) -> Any:
    """Nothing is run. A call stands for a number if it is how NumPy, `Decimal` or `Fraction` print one."""
    match node:
        case ast.Dict(keys=keys, values=values):
            return {_literal(key): _literal(value) for key, value in zip(keys, values, strict=True)}
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np" | "numpy")), args=[argument]):
            return _literal(argument)
        case ast.Call(func=ast.Name(id="Decimal"), args=[ast.Constant(value=str(digits))]):
            return Decimal(digits)
        case ast.Call(func=ast.Name(id="Fraction"), args=[numerator, denominator]):
            return Fraction(_literal(numerator), _literal(denominator))
        case None:
            raise ValueError("a dictionary is unpacked")
    try:
        return ast.literal_eval(node)
    except ValueError:
        return ast.unparse(node)  # As text it is no value, and does not cost the edge its other attributes.
