"""How an engine says what it supports.

An engine is a folder. Its `__init__.py` declares an `Engine` and imports nothing heavy, `driver.py` is the Python
that runs it, and the other files are its kernels and helpers. That of a method or a contender has one or both of:

- `run(attempt)`, which works on the whole instance until the attempt is settled or its budget stops it;
- `enter(subproblem)`, which gives the portfolio a `Contender`, or None if the subproblem has the wrong shape.
"""

import functools
import importlib
from dataclasses import dataclass
from types import ModuleType
from typing import Protocol

from fairorient.errors import MethodError
from fairorient.model.instance import Instance
from fairorient.model.question import Question


@dataclass(frozen=True)
class Engine:
    """It supports no notion, no goal and no chores unless it says so."""

    #: As results report it.
    name: str
    #: The module of its driver.
    module: str
    notions: tuple[str, ...] = ()
    goals: tuple[str, ...] = ()
    chores: bool = False

    def supports(self, question: Question, instance: Instance) -> bool:
        return (
            question.fairness in self.notions
            and question.goal in self.goals
            and (self.chores or not instance.packed.has_chores)
        )

    def require(self, question: Question, instance: Instance) -> None:
        """Raises MethodError, with the reason, unless the engine supports the question."""
        if question.fairness not in self.notions:
            reason = f"decides {_listed(self.notions).upper()} only, not {question.notion.label}"
        elif question.goal not in self.goals:
            reason = f"answers goal {_listed(self.goals)} only, not {question.goal}"
        elif not self.supports(question, instance):
            reason = "handles goods only, and a value here is negative"
        else:
            return
        raise MethodError(f"method {self.name} {reason}; use method auto")

    @functools.cached_property
    def driver(self) -> ModuleType:
        return importlib.import_module(self.module)


class Contender(Protocol):
    """An engine at work on one subproblem, which keeps its state between turns."""

    def run(self, work: float) -> float:
        """Go on for about this much work, at some 40 ns a unit. Returns how much it did: 0 if it has no more to try."""


class Portable(Contender, Protocol):
    """A contender whose work other processes can go on with, and that a checkpoint can hold."""

    def pieces(self, most: int) -> list[bytes]:
        """Its work as so many pieces, or fewer. A single piece is all of its state."""

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        """Go on from these. Unless they are the `whole` of what was cut, having searched them proves nothing."""


def _listed(names: tuple[str, ...]) -> str:
    return ", ".join(names) or "nothing"
