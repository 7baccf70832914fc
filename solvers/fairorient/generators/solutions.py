"""From a fair orientation of a reduction's instance back to a solution of the source problem."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.generators.outdegree import source_orientation
from fairorient.generators.partition import halves
from fairorient.generators.sat import assignment
from fairorient.model.instance import Instance
from fairorient.model.verifier import verify

# What each generator's solution is called, and how it is read from the metadata, the edges and their owners.
_DECODERS: dict[str, tuple[str, Callable[[dict[str, Any], Sequence[Any], Sequence[Hashable]], Any]]] = {
    "from-sat": ("assignment", assignment),
    "from-2p2n": ("assignment", assignment),
    "from-partition": ("partition", halves),
    "from-outdegree": ("orientation", source_orientation),
}


def decode(instance: Instance, orientation: Iterable[Hashable | None] | None) -> Any:
    """The source problem's solution.

    `{variable: truth}`, two lists of numbers, or the owner of each source edge. It needs the instance's metadata.

    After `ef_to_efx` it is the solution of the reduction before that, if any, else the source's EF orientation.

    Args:
        instance: What a reduction made.
        orientation: A fair one, as a result has it.

    Example:
        >>> import fairorient
        >>> from fairorient.generators import from_sat
        >>> instance = from_sat([[1, 2], [-1]])
        >>> decode(instance, fairorient.solve(instance).orientation)
        {1: False, 2: True}
    """
    return solution(instance, orientation)[1]


def solution(instance: Instance, orientation: Iterable[Hashable | None] | None) -> tuple[str, Any]:
    metadata, edges = instance.metadata, instance.edges
    generator = str(metadata.get("generator"))
    if generator not in ("ef-to-efx", *_DECODERS):
        raise InputError("the instance was not made by a reduction, or has lost its metadata")
    owners = None if orientation is None else list(orientation)
    verdict = verify(instance, owners, "efx" if generator == "ef-to-efx" else "ef")
    if owners is None or not verdict or verdict.charity:
        raise InputError(f"only a complete {verdict.fairness.upper()} orientation decodes, and this is {verdict}")
    try:
        if generator == "ef-to-efx":
            metadata, count = metadata["source"], metadata["source_edges"]
            edges, owners = edges[:count], owners[:count]
        if (decoder := _DECODERS.get(str(metadata.get("generator")))) is None:
            return "orientation", owners
        return decoder[0], decoder[1](metadata, edges, owners)
    except (KeyError, TypeError, AttributeError, StopIteration):
        raise InputError("the instance's metadata is not as the reduction wrote it") from None
