"""All fair orientations of an instance."""

from collections.abc import Hashable, Iterator, Mapping

from fairorient.errors import InputError
from fairorient.model.instance import Instance
from fairorient.model.question import Question


def orientations(
    instance: Instance, fairness: str = "ef", *, owners: str = "ends", fixed: Mapping[int, Hashable] | None = None
) -> Iterator[list[Hashable | None]]:
    """Each complete fair orientation, once and lazily. The memory used does not grow with their number.

    Args:
        instance: The agents and their goods. Parallel goods are distinct.
        fairness: As for `solve`, like `owners` and `fixed`.

    Returns:
        An iterator over lists of the owner of each edge, in input order. Each has passed the verifier, and
        their order is the same every time.

    Raises:
        InputError: An argument is wrong.

    Example:
        >>> triangle = Instance.from_edges([("ann", "bo"), ("bo", "cy"), ("cy", "ann")])
        >>> sorted(orientations(triangle, "efx"))
        [['ann', 'bo', 'cy'], ['bo', 'cy', 'ann']]
    """
    if not isinstance(instance, Instance):
        raise InputError(f"orientations needs an Instance, not a {type(instance).__name__}; see Instance.from_edges")
    return within_limits(
        instance, Question.of(fairness, "count", owners=owners, fixed=fixed), seconds=None, megabytes=None
    )


def within_limits(
    instance: Instance, question: Question, *, seconds: float | None, megabytes: float | None
) -> Iterator[list[Hashable | None]]:
    """`orientations`, for the command. At a limit it raises `runtime.budget.Stopped`."""
    from fairorient.engines.enumeration import fair_sides

    for sides in fair_sides(instance, question, seconds, megabytes):
        yield instance.owners(sides)
