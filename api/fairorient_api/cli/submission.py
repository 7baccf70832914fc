"""What `run` and `submit` share: reading ahead, starting readers, and reporting on receipts."""

import itertools
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeVar

from fairorient.runtime import machine
from fairorient_api.cli.inputs import Inputs
from fairorient_api.cli.terminal import say
from fairorient_db.readers import Readers
from fairorient_db.records import Receipt

Item = TypeVar("Item")

_SMALL_BYTES = 2**16
_MOST_READERS = 8


def at_least_one(items: Iterator[Item], inputs: Inputs) -> Iterator[Item]:
    """So that a call with nothing readable starts nothing and makes no store."""
    first = list(itertools.islice(items, 1))
    inputs.exit_status()
    return itertools.chain(first, items)


def readers_for(paths: list[str]) -> Readers:
    """None for a few small files, or on one core."""
    is_small = all(map(os.path.isfile, paths)) and sum(map(os.path.getsize, paths)) < _SMALL_BYTES
    count = min(machine.cores(), _MOST_READERS)
    return Readers(0 if is_small or count == 1 else count)


def tallied(receipts: Iterable[Receipt], inputs: Inputs) -> Counter[str]:
    """Reports each rejection, and each note once."""
    tally = Counter(new=0, reused=0, added=0)
    said = set()
    for receipt in receipts:
        tally.update(new=len(receipt.new), reused=len(receipt.reused), added=receipt.added)
        for _, error in receipt.rejected:
            inputs.reject(error)
        for note in receipt.notes:
            if note not in said:
                said.add(note)
                say(f"note: {note}")
    inputs.exit_status()
    return tally
