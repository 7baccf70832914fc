"""What rows look like as edges, if their ends are numbers."""

from collections.abc import Iterable, Sequence

from fairorient.formats.numerals import whole_name

_MOST_DIGITS = 18


def whole_ends(pairs: Iterable[Sequence[str]]) -> list[tuple[int, int]] | None:
    """The edges, if each has two ends and all are whole numbers."""
    edges = []
    for pair in pairs:
        ends = list(map(whole_name, pair))
        if len(ends) != 2 or not all(end.isdecimal() and len(end) <= _MOST_DIGITS for end in ends):
            return None
        edges.append((int(ends[0]), int(ends[1])))
    return edges


def is_plainly_numbered(edges: Sequence[tuple[int, int]]) -> bool:
    """As most edge lists are: without loops, and with no gap in the vertices' numbers."""
    vertices = {end for edge in edges for end in edge}
    return all(u != v for u, v in edges) and min(vertices) <= 1 and max(vertices) - min(vertices) < len(vertices)


def is_matching(edges: Sequence[tuple[int, int]]) -> bool:
    """Whether no two edges meet."""
    ends = [end for edge in edges for end in set(edge)]
    return len(set(ends)) == len(ends)
