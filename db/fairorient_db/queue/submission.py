"""Store a stream of instances as jobs, a portion at a time, in this process or in several."""

import functools
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from fairorient import InputError, Instance
from fairorient.formats.blocks import Block
from fairorient.formats.source import Note
from fairorient.runtime.garbage import uncollected
from fairorient_db.queue import portions
from fairorient_db.queue.entries import Entry, entry_of
from fairorient_db.queue.portions import Submission
from fairorient_db.readers import Readers
from fairorient_db.records import MOST_PRIORITY, Receipt
from fairorient_db.storage.database import Database
from fairorient_db.storage.text import LONGEST_INDEXED, batch_name

# A transaction rewrites most pages of the index of fingerprints, so in a large store it should carry much.
_PORTION_ITEMS = 20_000
_PORTION_BYTES = 8 * 2**20
_PORTION_SECONDS = 1.0

Item = Instance | InputError | Block


def submit(database: Database, submission: Submission, items: Iterable[Item], readers: Readers) -> Iterator[Receipt]:
    """A receipt for each portion, in order, once it is stored."""
    batch_name(submission.batch)
    if any(len(question.fairness) > LONGEST_INDEXED for question in submission.questions):
        raise InputError(f"a store takes a fairness of up to {LONGEST_INDEXED} characters; write a shorter ratio")
    if submission.priority is not None and abs(submission.priority) > MOST_PRIORITY:
        raise InputError(f"priority {submission.priority} is not between {-MOST_PRIORITY} and {MOST_PRIORITY}")
    offset = 0
    for receipt in _receipts(database, submission, items, readers):
        count = len(receipt.new) + len(receipt.reused) + len(receipt.rejected)
        yield receipt.shifted(offset)
        offset += count


def _receipts(database: Database, submission: Submission, items: Iterable[Item], readers: Readers) -> Iterator[Receipt]:
    """Each counts its positions from 0."""
    under_way: deque[Callable[[], Receipt]] = deque()
    for piece in _cut(submission, items):
        is_block = isinstance(piece, Block)
        while under_way and (not is_block or len(under_way) > readers.count):
            yield under_way.popleft()()
        if isinstance(piece, Block):
            # Reserved here, so that jobs are numbered in the order of the input.
            ids = database.write(portions.reserve_ids, len(piece.numbers) * len(submission.questions))
            under_way.append(readers.start(_store_block, database.url, database.patience, submission, piece, ids))
        else:
            yield piece.store(database)
    while under_way:
        yield under_way.popleft()()


class _Gathered:
    """The items of one portion."""

    def __init__(self, submission: Submission) -> None:
        self._submission = submission
        self._fixes_goods = any(question.fix or question.fixed for question in submission.questions)
        self._entries: list[Entry] = []
        self._rejected: list[tuple[int, InputError]] = []
        self._size = 0
        self._deadline = time.monotonic() + _PORTION_SECONDS
        self.count = 0

    def add(self, item: Instance | InputError) -> None:
        if isinstance(item, InputError):
            self._rejected.append((self.count, item))
        else:
            try:
                self._submission.options.check(item)
                entry = self._entry(item)
                self._entries.append(entry)
                self._size += len(entry.content) + len(entry.metadata or "")
            except InputError as error:
                self._rejected.append((self.count, error))
        self.count += 1

    def _entry(self, instance: Instance) -> Entry:
        entry = entry_of(self.count, instance)
        if not (self._fixes_goods or instance.has_chores):  # Any question makes sense for it.
            return entry
        try:
            questions = [question.about(instance) for question in self._submission.questions]
        except InputError as error:
            raise InputError(error.cause, instance.name) from None
        return entry._replace(questions=tuple(dict.fromkeys(questions)))

    def is_full(self) -> bool:
        return self.count >= _PORTION_ITEMS or self._size >= _PORTION_BYTES or time.monotonic() > self._deadline

    def store(self, database: Database, ids: range | None = None) -> Receipt:
        receipt = Receipt(self._submission.batch)
        if self._entries:
            receipt = portions.store(database, self._submission, self._entries, ids)
        receipt.rejected = self._rejected
        return receipt


def _cut(submission: Submission, items: Iterable[Item]) -> Iterator[_Gathered | Block]:
    gathered = _Gathered(submission)
    for item in items:
        if not isinstance(item, Block):
            gathered.add(item)
        if gathered.count and (isinstance(item, Block) or gathered.is_full()):
            yield gathered
            gathered = _Gathered(submission)
        if isinstance(item, Block):
            yield item
    if gathered.count:
        yield gathered


@functools.cache
def _opened(url: str, patience: float) -> Database:
    return Database(url, patience, by_index=True)


@uncollected()
def _store_block(url: str, patience: float, submission: Submission, block: Block, ids: range) -> Receipt:
    """In a reader's process."""
    gathered = _Gathered(submission)
    notes = []
    for item in block.read():
        if isinstance(item, Note):
            notes.append(str(item))
        else:
            gathered.add(item)
    receipt = gathered.store(_opened(url, patience), ids)
    receipt.notes += notes
    return receipt
