"""From the edges that a reader has found to an instance, with a note on whatever could have been taken otherwise."""

import re
import unicodedata
from collections import deque
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from fairorient.errors import InputError
from fairorient.formats.numerals import quoted, whole_name
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

Row = list[Any]

MOST_ISOLATED = 1_000_000
#: A default for `repeats`: the rows are the entries of a matrix, in which an absent one is 0.
ENTRIES = "entries"
ALL_ONES = "it gives no values, so every edge is worth 1 to both ends"

_FEW_ISOLATED, _BYTES_AN_AGENT = 1000, 64
_SCRAMBLE = 0x2545F4914F6CDD1D
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")
_PADDED = re.compile(r"0*([0-9]+)\.?0*")
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\s\0\u200b-\u200f\ufeff]")


def assemble(
    source: Source,
    rows: list[Row],
    *,
    agents: Collection[Hashable] = (),
    directed: bool = False,
    repeats: str = "keep",
    name: str | None = None,
    metadata: dict[str, Any] | None = None,
) -> Instance:
    """`rows` are `[u, v, value to u, value to v]`, and `repeats` is the format's own default for that option."""
    source.check_size(len(rows) // 2 if repeats == ENTRIES else len(rows))
    if source.options.bipartite:
        rows = [[f"left {u}", f"right {v}", to_u, to_v] for u, v, to_u, to_v in rows]
        agents = ()
    if source.options.unweighted:
        rows = [[u, v, 1, 1] for u, v, _, _ in rows]
    repeats = source.options.repeats or repeats
    if repeats == ENTRIES:
        rows = _of_entries(source, rows)
    elif repeats == "pair":
        rows = _of_arcs(source, rows)
    elif repeats == "merge":
        rows = _merged(source, rows)
    elif directed:
        source.note(
            "the graph is directed; each arc is taken as a good that either end may get. "
            "With --repeats pair, two opposite arcs are one good"
        )
    source.check_size(len(rows))
    note_uneven_loops(source, rows)
    if repeats == "keep" and (count := _count_repeats(rows)):
        source.note(
            "edges that repeat a pair of agents are kept as parallel goods ({} of {}); "
            "--repeats merge or --repeats pair joins them",
            count,
            len(rows),
        )
    return Instance.from_edges(
        rows,
        agents=isolated(source, rows, agents),
        name=name or source.stem,
        metadata=metadata,
        signed=source.options.signed,
    )


def note_uneven_loops(source: Source, edges: Iterable[Sequence[Any]]) -> None:
    for edge in edges:
        if edge[0] == edge[1] and len(edge) == 4 and edge[2] != edge[3]:
            wording = "a loop has one end, so its second value is ignored: that of {} is worth {}, and not {}"
            source.note(wording, quoted(edge[0]), edge[2], edge[3])
            return


def note_unapplied_flags(source: Source, what: str) -> None:
    """For a reader that cannot `assemble`, since each of its goods has a name or an owner."""
    if source.options.repeats not in (None, "keep"):
        source.note("--repeats does not apply to {}, where each good is kept", what)
    if source.options.bipartite:
        source.note("--bipartite does not apply to {}", what)


def with_entries_paired(source: Source, rows: list[Row], matrices: list[list[int]]) -> list[Row]:
    """Each matrix has the positions of the rows that are its entries. The other rows are goods already."""
    goods = {id(good) for matrix in matrices for good in _of_entries(source, [rows[position] for position in matrix])}
    entries = {position for matrix in matrices for position in matrix}
    return [row for position, row in enumerate(rows) if position not in entries or id(row) in goods]


def isolated(source: Source, rows: list[Row], agents: Collection[Hashable]) -> list[Hashable] | None:
    """Those of `agents` that have no edge. A header can declare any number of them in a few bytes."""
    if not agents:
        return None
    connected = {row[0] for row in rows}
    connected.update(row[1] for row in rows)
    count = len(agents) - len(connected)
    if count > MOST_ISOLATED:
        raise InputError(f"it declares {count:,} vertices without an edge; the limit is {MOST_ISOLATED:,}")
    if count > _FEW_ISOLATED:
        source.allowance.spend(count * _BYTES_AN_AGENT)
    return [agent for agent in agents if agent not in connected] or None


def typed_names(names: Collection[str]) -> list[Any]:
    """Text formats do not tell 7 from "7". The names become integers if all of them are written as such."""
    return list(map(int, names)) if all(map(_WHOLE.fullmatch, names)) else list(names)


def agent_names(names: Collection[str]) -> list[Any]:
    """As `typed_names`, where an id may also be written as a float. Among other names, `2.0` and `2` are one."""
    if all(map(_WHOLE.fullmatch, names)):
        return list(map(int, names))
    plain = list(map(whole_name, names))
    if all(map(_WHOLE.fullmatch, plain)):
        return list(map(int, plain))
    written = set(names)
    return [whole if whole in written else name for name, whole in zip(names, plain, strict=True)]


def note_lookalikes(source: Source, agents: Iterable[Hashable]) -> None:
    seen: dict[str, Hashable] = {}
    for agent in agents:
        look = _UNSEEN.sub("", unicodedata.normalize("NFKC", str(agent))).casefold()
        look = number[1] if len(look) < 30 and (number := _PADDED.fullmatch(look)) else look.rstrip(".")
        if (other := seen.setdefault(look, agent)) != agent:
            source.note('"{}" and "{}" look alike but are spelled differently, so they are two agents', other, agent)
            return


def _count_repeats(rows: list[Row]) -> int:
    """By sorting the ends' hashes: a set of a million pairs would miss the cache at every step."""
    u, v = (np.fromiter((hash(row[end]) for row in rows), np.int64, len(rows)) for end in (0, 1))
    pairs = np.sort(np.minimum(u, v) * _SCRAMBLE + np.maximum(u, v))
    return int((pairs[1:] == pairs[:-1]).sum())


def _merged(source: Source, rows: list[Row]) -> list[Row]:
    first: dict[tuple[Hashable, Hashable], Row] = {}
    for row in rows:
        u, v, to_u, to_v = row
        kept = first.get((v, u)) or first.setdefault((u, v), row)
        if kept not in (row, [v, u, to_v, to_u]):
            raise InputError(
                f'the edges between "{u}" and "{v}" differ in value, so they cannot be merged; '
                "use --repeats keep or --repeats pair"
            )
    source.note("edges that repeat a pair of agents were dropped ({} of {})", len(rows) - len(first), len(rows))
    return list(first.values())


def _of_arcs(source: Source, rows: list[Row]) -> list[Row]:
    goods = _paired(rows, lone_is_shared=True)
    source.note(
        "two opposite arcs are one good, worth to each end what its own arc says ({} of {} goods); "
        "a lone arc is worth the same to both ends. With --repeats keep, every arc is a good",
        len(rows) - len(goods),
        len(goods),
    )
    return goods


def _of_entries(source: Source, rows: list[Row]) -> list[Row]:
    goods = _paired(rows, lone_is_shared=source.options.unweighted)
    source.note("entry (i, j) of the matrix is the value to i of the good between i and j")
    if lone := sum(1 for _, _, to_u, to_v in goods if to_u and not to_v):
        wording = "{} of {} goods are worth 0 to an end that has no entry; --repeats pair gives it the other's value"
        source.note(wording, lone, len(goods))
    return goods


def _paired(rows: list[Row], lone_is_shared: bool) -> list[Row]:
    waiting: dict[tuple[Hashable, Hashable], deque[Row] | Row] = {}
    goods = []
    for row in rows:
        u, v, to_u, to_v = row
        if to_u != to_v:
            raise InputError("--repeats pair needs one value an arc, and these edges have two")
        if u != v and (opposite := waiting.get((v, u))):
            # A deque is large, so a pair gets one only when a second arc has to wait.
            mate = opposite.popleft() if isinstance(opposite, deque) else waiting.pop((v, u))
            mate[3] = to_u
            continue
        goods.append(row)
        if u != v and not lone_is_shared:
            row[3] = 0
        if (queue := waiting.setdefault((u, v), row)) is not row:
            queue = waiting[u, v] = queue if isinstance(queue, deque) else deque([queue])
            queue.append(row)
    return goods
