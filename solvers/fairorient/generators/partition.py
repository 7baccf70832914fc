"""Partition as the existence of an EF orientation. Agents `u1` and `u2` get the two halves."""

import random
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from fairorient.generators.parameters import whole
from fairorient.model.instance import Instance
from fairorient.model.options import choice

FORMS = ("two-vertices", "vertex-cover")


def from_partition(numbers: Iterable[int], form: str = "two-vertices", *, name: str | None = None) -> Instance:
    """EF iff the numbers split into halves of equal sum: on two agents, or simple with vertex cover number 2.

    Args:
        numbers: Whole numbers, 0 or more.
        form: `two-vertices`, or another of `FORMS`.
        name: The instance's name.

    Example:
        >>> from_partition([1, 2, 3]).n
        2
    """
    form = choice("form", form, FORMS)
    sizes = [whole(f"number {position}", number) for position, number in enumerate(numbers, 1)]
    metadata: dict[str, Any] = {"generator": "from-partition", "form": form, "numbers": sizes}
    if sum(sizes) % 2 or not any(sizes):
        metadata["ef_exists"] = not any(sizes)
    if form == "two-vertices":
        edges = [("u1", "u2", size) for size in sizes]
        return Instance.from_edges(edges, agents=["u1", "u2"], name=name, metadata=metadata)
    # The paper takes the sum to be even. Rounding half of it up keeps an odd one out of reach.
    half = (sum(sizes) + 1) // 2
    edges = [(hub, f"v{position}", size) for hub in ("u1", "u2") for position, size in enumerate(sizes, 1)]
    return Instance.from_edges([*edges, ("u1", "l1", half), ("u2", "l2", half)], name=name, metadata=metadata)


def halves(metadata: dict[str, Any], edges: Sequence[Any], owners: Sequence[Hashable]) -> tuple[list[int], list[int]]:
    """In both forms, the first edges are those of `u1`, one for each number."""
    shares = list(zip(metadata["numbers"], owners, strict=False))
    return [size for size, owner in shares if owner == "u1"], [size for size, owner in shares if owner != "u1"]


def random_numbers(rng: random.Random, size: int, high: int, planted: bool) -> list[int]:
    """Numbers from 1 to `high`. If `planted`, the last is whatever evens out a hidden split of the others."""
    size, high = whole("the size", size, 2 if planted else 0), whole("the highest number", high, 1)
    numbers = [rng.randint(1, high) for _ in range(size - planted)]
    if planted:
        lead = 0
        for number in numbers:
            lead = abs(lead - number)
        numbers.append(lead)
        rng.shuffle(numbers)
    return numbers
