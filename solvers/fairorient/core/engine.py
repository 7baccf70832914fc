"""What an engine is to the core. `engines/table.py` has a row for each.

An engine's module has one of two functions:

- `run(attempt)`, if it is *direct*: it works on the whole instance once, and may leave the attempt unsettled.
- `enter(part)` otherwise. That gives a `Search`, which takes turns with others, or None for the wrong shape.
"""

import functools
import importlib
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Protocol

from fairorient.runtime.kernels import loading


@dataclass(frozen=True, eq=False)
class Engine:
    #: As results report it.
    name: str
    module: str
    goals: tuple[str, ...]
    notions: tuple[str, ...] = ()
    chores: bool = False
    #: Whether it takes any instance, notion and kind of owners. The others need a graph and one of their `notions`.
    is_general: bool = False
    #: Whether its bounds rest on sums of 64 bits, and so are of use only where rounding keeps them true.
    needs_words: bool = False
    is_direct: bool = False
    #: The function of its module that gives its `Search`.
    entry: str = "enter"
    #: Whether it is what a user gets who names it as the method.
    is_method: bool = False
    #: Of the work under `auto`, against the others' shares. With 0 it runs only by name.
    share: float = 1
    #: It joins as if it had done this much work already, which is about what it costs to set up.
    setup: float = 0
    setup_per_good: float = 0
    #: Whether it falls to a small share while it moves no bound.
    fades: bool = False
    #: Whether it is quick on a subproblem of many components, so that those need not be taken apart first.
    opens: bool = False
    #: Whether it starts afresh in each turn, so that a turn which is cut short is lost.
    restarts: bool = False
    #: Whether it shares steps of its own with other processes.
    maps_chunks: bool = False
    #: The goals for which its pieces are parts of one search. Otherwise they only differ in their seeds.
    divides: tuple[str, ...] = ()

    def enter(self, part: Any) -> Any:
        return getattr(self.driver, self.entry)(part)

    @functools.cached_property
    def driver(self) -> ModuleType:
        with loading():
            return importlib.import_module(self.module)


class Search(Protocol):
    """An engine at work on one subproblem, which keeps its state between turns.

    It may have `expected_work`, a guess at the work of the whole search, by which its share rises or falls, and
    `part_of_share`, where it is of less use than elsewhere.
    """

    def run(self, work: float) -> float:
        """Go on for about this much work, at some 40 ns a unit. Returns how much it did: 0 if it has no more to try."""


class Portable(Search, Protocol):
    """A search that other processes can go on with, and that a checkpoint can hold.

    It may have `is_portable` and `is_worth_sending`, which are false while it cannot or should not travel.
    """

    def pieces(self, most: int) -> list[bytes]:
        """Its work as so many pieces, or fewer. A single piece is all of its state."""

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        """Go on from these. Unless they are the `whole` of what was cut, having searched them proves nothing."""
