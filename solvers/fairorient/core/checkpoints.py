"""The scheduler's state as a checkpoint: each open part's bounds, and the state of its contenders.

The next attempt starts from better findings, so it may have fewer parts. So each contender has a key of its own.
"""

import functools
import hashlib
import zlib
from collections.abc import Sequence
from typing import Any

from fairorient.core.attempt import Attempt
from fairorient.core.contender import Contender
from fairorient.core.engine import Engine
from fairorient.core.part import Part
from fairorient.runtime import sources
from fairorient.runtime.array_bytes import freeze, thaw
from fairorient.runtime.supervision import Forwarding

_ITEMS_PER_CONTENDER = 4


@functools.cache
def code_digest(engines: Sequence[Engine]) -> bytes:
    """A search's state means something only to the very same code, and so do the forms in which it travels."""
    modules = [*(engine.module for engine in engines), "fairorient.core.scheduler"]
    files = [sources.PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py") for module in modules]
    return hashlib.sha256("".join(map(sources.digest, files)).encode()).digest()


class Checkpoints(Forwarding):
    """The searches' supervisor. A job has one checkpoint, so what a DP saves goes inside that of the scheduler."""

    def __init__(self, attempt: Attempt, contenders: list[Contender]) -> None:
        super().__init__(attempt.supervisor)
        self._attempt = attempt
        self._contenders = contenders
        self._inner = b""

    def save_checkpoint(self, state: bytes) -> None:
        self._inner = state
        self.save()

    def load_checkpoint(self) -> bytes | None:
        return self._inner or None

    def save(self) -> None:
        items: list[object] = []
        for key, contender in self._by_key().items():
            is_kept = contender.is_portable and contender.is_active
            state = contender.portable.pieces(1)[0] if is_kept else b""
            items += [key, [contender.spent, contender.turn, is_kept], contender.part.known(), state]
        digest = code_digest(self._attempt.engines)
        self._outer.save_checkpoint(digest + freeze([zlib.compress(freeze(items), 1), self._inner]))

    def restore(self) -> None:
        checkpoint = self._outer.load_checkpoint()
        if not checkpoint or not checkpoint.startswith(digest := code_digest(self._attempt.engines)):
            return
        packed, inner = thaw(checkpoint.removeprefix(digest))
        self._inner = inner.tobytes()
        items = thaw(zlib.decompress(packed))
        contenders = self._by_key()
        for start in range(0, len(items), _ITEMS_PER_CONTENDER):
            key, *saved = items[start : start + _ITEMS_PER_CONTENDER]
            if contender := contenders.get(key.tobytes()):
                _restore(contender, *saved)
                self._attempt.stats["resumed"] = True

    def _by_key(self) -> dict[bytes, Contender]:
        parts = dict.fromkeys(contender.part for contender in self._contenders)
        identities = {part: _identity(part) for part in parts}
        return {
            identities[each.part] + f"{each.engine.module} {each.engine.entry}".encode(): each
            for each in self._contenders
        }


def _identity(part: Part) -> bytes:
    return hashlib.sha256(b"".join([part.attempt.question.key.encode(), *part.identity()])).digest()


def _restore(contender: Contender, facts: Any, known: Any, state: Any) -> None:
    contender.spent, contender.turn, is_kept = facts
    contender.due = contender.spent / contender.share
    contender.part.learn(known.tobytes())
    if is_kept and contender.is_active:
        contender.enter()
        if contender.is_portable:
            contender.portable.take_up([state.tobytes()], whole=True)
