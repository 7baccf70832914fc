"""Instances made ready for the store outside any transaction, so that locks are held briefly."""

import struct
from hashlib import blake2b
from typing import NamedTuple

from fairorient import InputError, Instance, jsontext
from fairorient.model.question import Question
from fairorient_db.storage.text import escape, indexed_metadata

_WORD = struct.Struct(">q")
# Copying it is faster than making a new one.
_EMPTY_DIGEST = blake2b(digest_size=_WORD.size)


class Entry(NamedTuple):
    position: int
    content: str
    fingerprint: int
    n: int
    m: int
    name: str | None
    metadata: str | None
    indexed: list[tuple[str, float | None, str | None]] | None
    #: A hash of the name and the metadata.
    label: int
    #: What is asked of it, if that depends on the instance, as fixed goods do.
    questions: tuple[Question, ...] | None = None


def _fingerprint(data: bytes) -> int:
    digest = _EMPTY_DIGEST.copy()
    digest.update(data)
    fingerprint: int = _WORD.unpack(digest.digest())[0]
    return fingerprint


def entry_of(position: int, instance: Instance) -> Entry:
    """Raises InputError if it cannot be stored."""
    content = instance.content()
    name = None if instance.name is None else escape(str(instance.name))
    metadata = None
    indexed = None
    if instance.metadata:
        try:
            metadata = jsontext.dumps(instance.metadata).decode()
            indexed = indexed_metadata(instance.metadata)
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"the metadata cannot be stored as JSON: {error}", instance.name) from None
    label = label_of(name, metadata)
    # Keywords would add a tenth to the cost of an entry.
    return Entry(
        position, content.decode(), _fingerprint(content), instance.n, instance.m, name, metadata, indexed, label
    )


def label_of(name: str | None, metadata: str | None) -> int:
    """Of the texts as they are stored."""
    return _fingerprint(jsontext.dumps((name, metadata)))


def salt(batch_id: int, question: Question) -> int:
    """A job's identity is its instance and its fingerprint, `entry.label ^ salt`. Its form never changes."""
    return _fingerprint(f"{batch_id} {question.key}".encode())
