"""What nauty's `multig -T` writes, a multigraph a line: `n m`, then `u v multiplicity` for each of m pairs."""

from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import ALL_ONES, assemble, isolated
from fairorient.formats.numerals import whole_number
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.instance import Instance

# nauty reports on itself in lines that start with ">".
_NO_GRAPH = (">", *COMMENT_MARKS)
_WIDTH_OF_ONE_PAIR = 5


def read(source: Source) -> Iterator[Instance | InputError]:
    for number, line in source.lines():
        if line.lstrip().startswith(_NO_GRAPH):
            continue
        try:
            n, pairs = _parsed(line)
            source.check_size(sum(times for _, _, times in pairs))
            rows = [[u, v, 1, 1] for u, v, times in pairs for _ in range(times)]
            source.note(ALL_ONES)
            name = f"{source.stem}:{number}"
            if source.options.repeats or source.options.bipartite:
                yield assemble(source, rows, agents=range(n), name=name)
            else:
                # Parallel goods are the point of this format, and need no note.
                yield Instance.from_edges(rows, agents=isolated(source, rows, range(n)), name=name)
        except InputError as error:
            yield source.error(error.cause, number)


def fits(lines: list[str]) -> bool:
    """Whether most lines are such graphs, one of them with an edge. Without any, `n 0` is an edge itself.

    Rows of a matrix fit by chance, so where all are as long as a line of one pair, all must.
    """
    lines = [line for line in lines if not line.startswith(_NO_GRAPH)]
    sizes = list(map(_size, lines))
    fitting = [size for size in sizes if size is not None]
    if not any(fitting):
        return False
    if len({len(line.split()) for line in lines[1:]}) == 1 and len(lines[-1].split()) == _WIDTH_OF_ONE_PAIR:
        return len(fitting) == len(lines)
    return 2 * len(fitting) > len(lines)


def _size(line: str) -> int | None:
    """How many pairs a line has, if nauty could have written it."""
    try:
        _, pairs = _parsed(line)
    except InputError:
        return None
    return len(pairs) if all(u <= v and times for u, v, times in pairs) else None


def _parsed(line: str) -> tuple[int, list[tuple[int, int, int]]]:
    numbers = [whole_number(cell, "the entry") for cell in line.split()]
    if len(numbers) < 2 or len(numbers) != 2 + 3 * numbers[1]:
        raise InputError("a line of `multig -T` is `VERTICES PAIRS`, then `U V MULTIPLICITY` for each pair")
    n = numbers[0]
    pairs = list(zip(numbers[2::3], numbers[3::3], numbers[4::3], strict=True))
    if any(max(u, v) >= n for u, v, _ in pairs):
        raise InputError(f"a vertex is outside 0 to {n - 1}")
    return n, pairs
