"""One step shared among workers.

Each chunk joins a range of the outer table with the inner one, and combines its own rows. Counts are then merged by
the coordinator. Otherwise a second round shares the pruning too: the coordinator merges the sorted lists, and each
chunk tests a range of the merged list against all that comes before it.
"""

import itertools
import math
from typing import Any, NamedTuple, Self

import numpy as np

from fairorient.engines.graph.treewidth.counts import widened
from fairorient.engines.graph.treewidth.layout import (
    BLOCK,
    JOIN,
    LACK,
    MERGE,
    Layout,
    Limit,
    Step,
    StepEnd,
    Workspace,
    at_least,
    whole_fields,
)
from fairorient.engines.graph.treewidth.machine import advance_compiled
from fairorient.engines.graph.treewidth.step import BEGIN, DONE, SIFT, SORT
from fairorient.engines.graph.treewidth.wire import decode, encode
from fairorient.engines.graph.treewidth.workspace import Reserve, new_workspace, with_out, with_room
from fairorient.runtime.arithmetic import COMPILED
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Rows
from fairorient.runtime.records import fields
from fairorient.runtime.supervision import FOREIGN_CHUNK, Poll, Supervisor, addressed

# Raise this when rows change their meaning: a worker of another release must refuse a chunk, not misread it.
FORMAT = 2
#: A kernel returns after this much work, so that limits and Ctrl-C are noticed.
NANOSECONDS_BETWEEN_POLLS = 10_000_000

_JOIN_RANGE, _SIFT_RANGE = range(2)
# Enough to even out unequal chunks. More would repeat rows that one chunk would have combined.
_CHUNKS_PER_WORKER = 3
# But where each would hold this many thresholds of pairs, waiting for the last one costs more than the repeats.
_VERY_LARGE = 100
_FINER = 3
# Chunks of a count shrink down to this part of a worker's share.
_FINEST = 30
# Sifting a row costs about as much as joining this many pairs.
_PAIRS_PER_SIFTED_ROW = 100
_LEAST_SIFTED_ROWS = 1000


class Description(NamedTuple):
    """All that a step needs besides its tables, as tables of words."""

    layout: Rows
    step: Rows
    ends: Rows
    limits: Rows

    @classmethod
    def of(cls, workspace: Workspace) -> Self:
        first = fields(workspace.step).limits
        limits: Any = workspace.limits
        return cls(
            layout=np.array([workspace.layout], np.int64),
            step=_words(workspace.step),
            ends=_words(workspace.ends),
            limits=_words(limits[first : first + workspace.layout.words]),
        )


def _words(records: Any) -> Rows:
    return np.atleast_1d(records).view(np.int64)[None].copy()


class Workshop:
    """Computes a described step, or a part of it, away from the machine."""

    def __init__(self, description: Description, poll: Poll, reserve: Reserve = lambda size: None) -> None:
        self._poll = poll
        self._reserve = reserve
        layout = Layout(*description.layout[0].tolist())
        workspace = new_workspace(COMPILED, layout, description.limits[0].view(Limit.dtype), np.empty(0, np.int64))
        self._bench = workspace._replace(
            step=description.step[0].copy().view(Step.dtype).reshape(()),
            ends=description.ends[0].view(StepEnd.dtype),
        )
        self._step = fields(self._bench.step)
        self._step.limits = 0
        self._step.nanoseconds = 0

    @property
    def nanoseconds(self) -> int:
        return int(self._step.nanoseconds)

    def join(self, outer: Rows, inner: Rows, first: int) -> Rows:
        """The step's rows from a range of its outer table, which begins with the row numbered `first`."""
        step = self._step
        step.first = first
        step.outer = 0
        step.outer_rows, step.outer_stride = outer.shape
        step.inner = outer.size
        step.blocks = outer.size + inner.size
        step.phase = BEGIN
        self._reserve(outer.nbytes + 2 * inner.nbytes)
        self._bench = self._bench._replace(pool=np.concatenate([outer.ravel(), inner.ravel(), inner[::BLOCK].ravel()]))
        return self._advance_to(DONE)

    def merge_counts(self, parts: list[Rows]) -> Rows:
        stride = max(part.shape[1] for part in parts)
        rows = np.concatenate([widened(part, stride) for part in parts])
        self._step.kind = MERGE
        self._step.inner_rows = 1
        self._step.inner_stride = 0
        return self.join(rows, rows[:0], first=0) if len(rows) else rows

    def sort(self, rows: Rows) -> Rows:
        self._lay_out(rows, SORT)
        return self._advance_to(SIFT)

    def sift(self, rows: Rows, first: int) -> Rows:
        """Of sorted rows, those from `first` on that no earlier one dominates. Overwrites them."""
        self._lay_out(rows, SIFT)
        self._step.trusted = first
        return self._advance_to(DONE)[first:]

    def _lay_out(self, rows: Rows, phase: int) -> None:
        self._reserve(rows.nbytes)
        self._bench = with_out(self._bench, rows.ravel())
        step = self._step
        step.made, step.stride = rows.shape
        step.tile = step.outer_rows
        step.room = 0
        step.mask = 0
        step.kept = 0
        step.cursor = 0
        step.phase = phase

    def _advance_to(self, phase: int) -> Rows:
        step = self._step
        while step.phase != phase:
            self._poll()
            advance_compiled(self._bench, step.nanoseconds + NANOSECONDS_BETWEEN_POLLS, phase)
            self._bench = with_room(self._bench, step, self._reserve)
        return self._bench.out[: step.made * step.stride].reshape(step.made, step.stride)


class SharedStep:
    """The coordinator's side. `chunks` and `nanoseconds` tell what was computed for it, here and elsewhere."""

    def __init__(self, workspace: Workspace, supervisor: Supervisor, budget: Budget) -> None:
        self.chunks = 0
        self.nanoseconds = 0
        self._bench = workspace
        self._description = Description.of(workspace)
        self._supervisor = supervisor
        self._budget = budget
        self._threshold = max(1, supervisor.chunk_pairs or 1)
        self._workers = max(1, supervisor.workers())
        self._most_chunks = _CHUNKS_PER_WORKER * self._workers

    def rows(self) -> Rows:
        parts = self._joined_ranges()
        workshop = Workshop(self._description, self._budget.poll, self._budget.reserve)
        if self._bench.layout.counting:
            rows = workshop.merge_counts(parts)
        else:
            rows = self._sifted(workshop.sort(np.concatenate(parts)), workshop)
        self.nanoseconds += workshop.nanoseconds
        return rows

    def _joined_ranges(self) -> list[Rows]:
        step = fields(self._bench.step)
        outer = self._table(step.outer, step.outer_rows, step.outer_stride)
        inner = self._table(step.inner, step.inner_rows if step.kind == JOIN else 0, step.inner_stride)
        pieces = math.ceil(len(outer) * int(step.inner_rows) / self._threshold)
        if self._bench.layout.counting:
            if step.kind == JOIN:
                outer = _grouped(outer, inner, self._bench.layout)
            ranges = _shrinking_ranges(len(outer), min(pieces, _FINEST * self._workers), self._workers)
        else:
            most = self._most_chunks * (_FINER if pieces > _VERY_LARGE * self._most_chunks else 1)
            ranges = _ranges(len(outer), min(pieces, most))
        return self._scatter(inner, [[_order(_JOIN_RANGE, start, stop), outer[start:stop]] for start, stop in ranges])

    def _sifted(self, rows: Rows, workshop: Workshop) -> Rows:
        pieces = min(len(rows) * _PAIRS_PER_SIFTED_ROW // self._threshold, len(rows) // _LEAST_SIFTED_ROWS)
        ranges = _ranges(len(rows), min(pieces, self._most_chunks))
        if len(ranges) < 2:
            return workshop.sift(rows, 0)
        # Workers get no origins, which hardly compress, but the rows' numbers, and send back the numbers that remain.
        kept = self._scatter(rows[:, :-1], [[_order(_SIFT_RANGE, start, stop)] for start, stop in reversed(ranges)])
        return rows[np.concatenate(kept[::-1]).ravel()]

    def _table(self, start: int, rows: int, stride: int) -> Rows:
        return self._bench.pool[start : start + rows * stride].reshape(rows, stride)

    def _scatter(self, table: Rows, orders: list[list[Rows]]) -> list[Rows]:
        poll = self._budget.poll
        common = addressed("join", encode([*self._description, table], poll))
        parts = []
        for answer in self._supervisor.map_chunks(common, [encode(order, poll) for order in orders], poll):
            part, work = decode(answer, poll)
            parts.append(part)
            self.nanoseconds += int(work[0, 0])
        self.chunks += len(orders)
        self._budget.reserve(sum(part.nbytes for part in parts))
        return parts


def compute(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    order, *outer = decode(chunk, poll)
    version, job, start, stop = order[0].tolist()
    if version != FORMAT:
        raise ValueError(FOREIGN_CHUNK)
    *description, table = decode(common, poll)
    workshop = Workshop(Description(*description), poll)
    if job == _JOIN_RANGE:
        rows = workshop.join(outer[0], table, start)
    else:
        rows = workshop.sift(np.column_stack([table[:stop], np.arange(stop)]), start)[:, -1:]
    return encode([rows, np.array([[workshop.nanoseconds]])], poll)


def _grouped(outer: Rows, inner: Rows, layout: Layout) -> Rows:
    """Sorted by the fields of the agents that the inner table leaves alone, so that chunks make different rows."""
    states = slice(LACK, layout.packed_width)
    differing = np.bitwise_or.reduce((inner[:, states] ^ inner[0, states]).reshape(-1, layout.words))
    ones = layout.guard >> (layout.bits - 1)
    touched = [whole_fields(at_least(word, ones, layout.guard), layout.bits) for word in differing.tolist()]
    keys = outer[:, states].reshape(len(outer), -1, layout.words) & ~np.array(touched)
    return outer[np.lexsort(keys.reshape(len(outer), -1).T)]


def _order(job: int, start: int, stop: int) -> Rows:
    return np.array([[FORMAT, job, start, stop]], np.int64)


def _ranges(size: int, count: int) -> list[tuple[int, int]]:
    count = max(1, min(size, count))
    return list(itertools.pairwise(size * i // count for i in range(count + 1)))


def _shrinking_ranges(size: int, finest: int, workers: int) -> list[tuple[int, int]]:
    """Each takes a part of what is left, so that there are few and yet the workers finish together."""
    bounds = [0]
    while (left := size - bounds[-1]) > 0:
        length = max(math.ceil(size / finest), 2 * left // (3 * workers))
        bounds.append(bounds[-1] + min(left, length))
    return list(itertools.pairwise(bounds))
