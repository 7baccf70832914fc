"""The loop of the exact searches: propose a valuation, refute it with a fair orientation, and learn from that."""

import hashlib
import json
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from fairorient.core.attempt import Attempt
from fairorient.engines.valuations.domain import Valuation
from fairorient.model.editions import EDITION

#: What rules out a proposal and others like it, in a form that JSON can hold.
Lemma = Sequence[Any]

# Raise this when lemmas change their meaning: a checkpoint of another release must be ignored, not misread.
FORMAT = 1


class Search(Protocol):
    #: As results report it.
    name: str

    def propose(self) -> bool:
        """Choose a valuation that no lemma rules out. False if there is none."""

    def refute(self) -> Lemma | None:
        """None if the proposal has no fair orientation."""

    def learn(self, lemma: Lemma) -> None: ...

    def counterexample(self) -> Valuation:
        """The proposal that could not be refuted."""


class LemmaLoop:
    """Runs the searches of one attempt. A checkpoint has the lemmas of them all, so none is found twice."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        state = attempt.supervisor.load_checkpoint()
        self._lemmas: dict[str, list[Lemma]] = {}
        if state is not None and state.startswith(self._signature()):
            self._lemmas = json.loads(state.removeprefix(self._signature()))
            attempt.stats["resumed_at_step"] = sum(map(len, self._lemmas.values()))

    def _signature(self) -> bytes:
        """No attempt goes on from what another edition has learnt, since that edition may be withdrawn."""
        attempt = self._attempt
        heading = f"{FORMAT} {EDITION} {attempt.question.key} "
        return hashlib.sha256(heading.encode() + attempt.instance.packed.goods.tobytes()).digest()

    def run(self, search: Search, part: str, meanwhile: Callable[[], None]) -> Valuation | None:
        """A counterexample for one part of the graph, or None if it is proven to have none."""
        attempt = self._attempt
        attempt.note_use(search.name)
        lemmas = self._lemmas.setdefault(f"{search.name} {part}", [])
        for known in lemmas:
            attempt.budget.poll()
            search.learn(known)
        while search.propose():
            lemma = search.refute()
            if lemma is None:
                return search.counterexample()
            search.learn(lemma)
            lemmas.append(lemma)
            attempt.stats["lemmas"] = attempt.stats.get("lemmas", 0) + 1
            if attempt.supervisor.checkpoint_due():
                attempt.supervisor.save_checkpoint(self._signature() + json.dumps(self._lemmas).encode())
            meanwhile()
        return None
