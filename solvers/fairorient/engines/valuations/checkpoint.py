"""The checkpoint of goal `always` or `worst`, which holds the state of each of the attempt's searches by name."""

import functools
import json
from collections.abc import Callable
from typing import Any

from fairorient.core.attempt import Attempt
from fairorient.engines.valuations.shape import Shape


class Checkpoint:
    def __init__(self, attempt: Attempt, shape: Shape) -> None:
        self._attempt = attempt
        self._shape = shape
        self._states: dict[str, Any] = {}
        saved = attempt.supervisor.load_checkpoint()
        if saved is not None and saved.startswith(self._signature):
            attempt.stats["resumed_at_step"], self._states = json.loads(saved.removeprefix(self._signature))

    @functools.cached_property
    def _signature(self) -> bytes:
        return self._shape.signature()

    def restored(self, name: str) -> Any:
        """What that search has saved, or None."""
        return self._states.get(name)

    def keep(self, name: str, state: Any) -> None:
        """For the next time that one is saved."""
        self._states[name] = state

    def save_if_due(self, name: str, state: Callable[[], Any], steps: int) -> None:
        if self._attempt.supervisor.checkpoint_due():
            self.keep(name, state())
            self._attempt.supervisor.save_checkpoint(self._signature + json.dumps([steps, self._states]).encode())
