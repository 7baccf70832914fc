"""One step shared among workers, in two rounds so that the pruning is shared too.

First each chunk joins a range of the outer table with the inner one, and thins out its own rows. The coordinator
merges these sorted lists. Then each chunk tests a range of the merged list against all that comes before it.
"""

import itertools
import math

import numpy as np

from fairorient.engines.treewidth.rows import FIRST, INNER_ROWS
from fairorient.engines.treewidth.tables import Workshop
from fairorient.engines.treewidth.wire import decode, encode
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Ints, Rows
from fairorient.runtime.supervision import Poll, Supervisor, addressed

# Raise this when rows change their meaning: a worker of another release must refuse a chunk, not misread it.
FORMAT = 1
_JOIN, _SIFT = range(2)
# Enough to even out unequal chunks. More would repeat rows that one chunk would have merged.
_CHUNKS_PER_WORKER = 3
# But where each would hold this many thresholds of pairs, waiting for the last one costs more than the repeats.
_VERY_LARGE, _FINER = 100, 3
# Sifting a row costs about as much as joining this many pairs.
_PAIRS_PER_SIFTED_ROW = 100


def share(step: Ints, outer: Rows, inner: Rows, supervisor: Supervisor, budget: Budget) -> tuple[Rows, int]:
    """The step's table, and how many chunks were computed for it."""
    poll, threshold = budget.poll, max(1, supervisor.chunk_pairs or 1)
    most = _CHUNKS_PER_WORKER * max(1, supervisor.workers())

    def scatter(table: Rows, orders: list[list[Rows]]) -> Rows:
        answers = supervisor.map_chunks(
            addressed("join", encode([step[None], table], poll)), [encode(o, poll) for o in orders], poll
        )
        parts = [decode(answer, poll)[0] for answer in answers]
        budget.reserve(sum(part.nbytes for part in parts))
        return np.concatenate(parts)

    pieces = math.ceil(len(outer) * int(step[INNER_ROWS]) / threshold)
    joins = _ranges(len(outer), min(pieces, most * (_FINER if pieces > _VERY_LARGE * most else 1)))
    rows = scatter(inner, [[_order(_JOIN, start, stop), outer[start:stop]] for start, stop in joins])
    workshop = Workshop(step, poll, budget.reserve)
    workshop.sort(rows)
    sifts = _ranges(len(rows), min(most, len(rows) * _PAIRS_PER_SIFTED_ROW // threshold, len(rows) // 1000))
    if len(sifts) < 2:
        return workshop.sift(rows, 0), len(joins)
    # Workers get no origins, which hardly compress, but the rows' numbers, and send back the numbers that remain.
    kept = scatter(rows[:, :-1], [[_order(_SIFT, start, stop)] for start, stop in reversed(sifts)])
    return rows[np.sort(kept.ravel(), kind="stable")], len(joins) + len(sifts)


def compute(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    order, *outer = decode(chunk, poll)
    version, task, start, stop = order[0].tolist()
    if version != FORMAT:
        raise ValueError("this chunk comes from another release of fairorient; run one release on all workers")
    (step,), table = decode(common, poll)
    if task == _JOIN:
        step[FIRST] = start
        return encode([Workshop(step, poll).join(outer[0], table)], poll)
    numbered = np.column_stack([table[:stop], np.arange(stop)])
    return encode([Workshop(step, poll).sift(numbered, start)[:, -1:]], poll)


def _order(task: int, start: int, stop: int) -> Rows:
    return np.array([[FORMAT, task, start, stop]], np.int64)


def _ranges(size: int, count: int) -> list[tuple[int, int]]:
    count = max(1, min(size, count))
    return list(itertools.pairwise(size * i // count for i in range(count + 1)))
