"""PACE `.td` files: a line `s td bags largest-bag vertices`, the bags, then the edges of the tree."""

from fairorient.errors import InputError
from fairorient.formats.numerals import whole_number
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.decomposition import Decomposition

_HEADER = "`s td BAGS LARGEST-BAG VERTICES`"


def parse(source: Source) -> Decomposition:
    sizes: list[int] = []
    bags: dict[int, list[int]] = {}
    tree: list[tuple[int, int]] = []
    header = None
    for number, line in source.lines():
        cells = line.split()
        try:
            if cells[0].startswith(("c", *COMMENT_MARKS)):
                continue
            if cells[0] == "s" or not sizes:
                sizes, header = _sizes(cells, bool(sizes)), number
            elif cells[0] != "b":
                tree.append(_tree_edge(cells, sizes[0]))
            elif tree:
                raise InputError("a bag comes after an edge of the tree; all bags come first")
            else:
                _add_bag(bags, cells[1:], sizes[0], sizes[2])
        except InputError as error:
            raise source.error(error.cause, number) from None
    if not sizes:
        raise source.error(f"it is empty; a decomposition starts with {_HEADER}")
    largest = max(map(len, bags.values()), default=0)
    vertices = len({vertex for bag in bags.values() for vertex in bag})
    found = {"bags": len(bags), "vertices in the largest bag": largest, "vertices in the bags together": vertices}
    for declared, (what, count) in zip(sizes, found.items(), strict=True):
        if declared != count:
            raise source.error(f"the s line declares {declared} {what}, but there are {count}", header)
    return Decomposition([bags[bag] for bag in sorted(bags)], tree)


def _sizes(cells: list[str], seen: bool) -> list[int]:
    if seen:
        raise InputError("there is a second s line")
    if len(cells) != 5 or cells[:2] != ["s", "td"]:
        raise InputError(f"a decomposition starts with {_HEADER}")
    return [whole_number(cell, "the count") for cell in cells[2:]]


def _within(text: str, what: str, count: int) -> int:
    if not 0 < (number := whole_number(text, what)) <= count:
        raise InputError(f"{what} {number} is outside 1 to {count}, which the s line declares")
    return number


def _add_bag(bags: dict[int, list[int]], cells: list[str], count: int, vertices: int) -> None:
    if not cells:
        raise InputError("a bag has no number")
    if (bag := _within(cells[0], "bag", count)) in bags:
        raise InputError(f"bag {bag} appears twice")
    # Some published decompositions list a vertex twice in a bag.
    bags[bag] = list(dict.fromkeys(_within(cell, "vertex", vertices) for cell in cells[1:]))


def _tree_edge(cells: list[str], count: int) -> tuple[int, int]:
    if len(cells) != 2:
        raise InputError("an edge of the tree is the numbers of two bags")
    return _within(cells[0], "bag", count) - 1, _within(cells[1], "bag", count) - 1
