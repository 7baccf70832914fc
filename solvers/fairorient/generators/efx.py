"""The existence of an EF orientation as that of an EFX one."""

from typing import Any

from fairorient.errors import InputError
from fairorient.generators.parameters import fresh_name
from fairorient.model.instance import Instance


def ef_to_efx(instance: Instance) -> Instance:
    """EFX iff `instance` is EF; the minimum charity may differ. The edges of `instance` come first, in their order.

    Two new agents share one valued good. The one who gets it can get no other, so every old agent gets a worthless
    good from it, and dropping that good leaves all envy as it was.

    Args:
        instance: The one whose EF orientations are in question.

    Example:
        >>> ef_to_efx(Instance.from_edges([("ann", "bo", 3, 1)])).n
        4
    """
    if instance.packed.has_chores:
        raise InputError("it has chores, and this reduction holds only for goods", instance.name)
    agents = instance.agents
    first, second = fresh_name("d1", agents), fresh_name("d2", agents)
    added = [(new, agent, 0, 0) for new in (first, second) for agent in agents]
    metadata: dict[str, Any] = {"generator": "ef-to-efx", "source_edges": instance.m, "source": instance.metadata}
    if isinstance(instance.metadata.get("ef_exists"), bool):
        metadata["efx_exists"] = instance.metadata["ef_exists"]
    return Instance.from_edges([*instance.edges, *added, (first, second, 1, 1)], name=instance.name, metadata=metadata)
