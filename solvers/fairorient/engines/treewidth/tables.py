"""A step too large for one call of a kernel, computed in slices so that limits and Ctrl-C are noticed."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from fairorient.engines.treewidth.dominance import merge_more, sift_more
from fairorient.engines.treewidth.rows import (
    BLOCK,
    DONE,
    INNER,
    INNER_ROWS,
    MADE,
    OUTER,
    OUTER_ROWS,
    STRIDE,
    Bench,
    combine_more,
)
from fairorient.runtime.jit import Ints, Rows

Reserve = Callable[[int], None]

_SLICE_PAIRS = 1 << 20
_SLICE_WORDS = 1 << 21
_SLICE_SECONDS = 0.02
_MOST_RECENT = 1 << 24
_NONE, _NO_IDS = np.empty(0, np.int64), np.empty(0, np.int32)


class Workshop:
    """`poll` is called between slices, and `reserve` with the bytes of each large allocation."""

    def __init__(self, step: Ints, poll: Callable[[], None], reserve: Reserve = lambda size: None) -> None:
        self._step, self._stride, self._poll, self._reserve = step.copy(), int(step[STRIDE]), poll, reserve

    def join(self, outer: Rows, inner: Rows) -> Rows:
        """The sorted, undominated rows that the step makes."""
        step, options = self._step, int(self._step[INNER_ROWS])
        step[[OUTER, OUTER_ROWS, INNER, MADE, DONE]] = 0, len(outer), outer.size, 0, 0
        self._reserve(outer.nbytes + 2 * inner.nbytes)
        pool = np.concatenate([outer.ravel(), inner.ravel(), inner[::BLOCK].ravel()])
        at_once = min(len(outer), max(1, _SLICE_PAIRS // options))
        margin, bench = at_once * options + 1, Bench(step, pool, _NONE, _NONE, _NONE, _NO_IDS)
        while step[DONE] < len(outer):
            self._poll()
            if (step[MADE] + margin) * self._stride > len(bench.out):
                bench = self._with_room(bench, margin)
            combine_more(bench, min(len(outer), int(step[DONE]) + at_once))
        return self._thinned(bench)

    def _with_room(self, bench: Bench, margin: int) -> Bench:
        """Thin the rows out before growing, so that memory follows the table and not the pairs."""
        rows = self._thinned(bench)
        room = 3 * len(rows) + min(2 * margin, margin + _SLICE_PAIRS)
        out = bench.out if len(bench.out) >= room * self._stride else self._empty(room * self._stride)
        out[: rows.size], self._step[MADE] = rows.ravel(), len(rows)
        return bench._replace(out=out, recent=np.zeros(min(1 << room.bit_length(), _MOST_RECENT), np.int32))

    def _thinned(self, bench: Bench) -> Rows:
        rows = bench.out[: self._step[MADE] * self._stride].reshape(-1, self._stride)
        self.sort(rows)
        return self.sift(rows, 0)

    def sort(self, rows: Rows) -> None:
        self._step[MADE] = len(rows)
        bench, at = Bench(self._step, _NONE, rows.ravel(), self._empty(rows.size), _NONE, _NO_IDS), 0
        while (at := merge_more(bench, at, at + _SLICE_WORDS)) >= 0:
            self._poll()
            at %= rows.size

    def sift(self, rows: Rows, first: int) -> Rows:
        """Of sorted rows, those from `first` on that no earlier one dominates. Overwrites them."""
        bench = Bench(self._step, _NONE, rows.ravel(), _NONE, self._empty(rows.size // 4 + self._stride), _NO_IDS)
        kept = sift_more(bench, 0, 0, first, False)
        for start, stop in self._slices(first, len(rows)):
            kept = sift_more(bench, kept, start, stop, True)
        return rows[first:kept]

    def _slices(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """A row takes from nanoseconds to milliseconds to sift, so the slices follow the clock. The rows do not."""
        size = 256
        while start < stop:
            self._poll()
            began = time.perf_counter()
            yield start, min(stop, start + size)
            start += size
            size = 2 * size if time.perf_counter() - began < _SLICE_SECONDS / 2 else max(1, size // 2)

    def _empty(self, words: int) -> Ints:
        self._reserve(8 * words)
        return np.empty(words, np.int64)
