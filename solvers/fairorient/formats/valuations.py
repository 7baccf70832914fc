"""From agents' valuations, in JSON or in a table, to an instance."""

from typing import Any

from fairorient.formats import columns
from fairorient.formats.assembly import note_unapplied_flags
from fairorient.formats.source import Source
from fairorient.model.instance import Instance
from fairorient.model.valuations import goods_of


def of_valuations(source: Source, valuations: Any, name: str, metadata: dict[str, Any]) -> Instance:
    goods = goods_of(valuations, source.options.allows_negative)
    source.note("read as valuations: a good is an edge between the two agents that want it, or that list it")
    note_unapplied_flags(source, "valuations")
    if goods.loops:
        source.note("a good that concerns one agent only is a loop, which no other can get: {}", _listed(goods.loops))
    if goods.unwanted:
        wording = "a good that nobody wants and many list has no two ends, and was left out: {}"
        source.note(wording, _listed(goods.unwanted))
    source.check_size(len(goods.rows))
    rows = [[u, v, 1, 1] for u, v, _, _ in goods.rows] if source.options.unweighted else goods.rows
    return Instance.from_edges(
        rows, agents=goods.isolated or None, name=name, metadata=metadata | {"goods": goods.names}, signed=True
    )


def _listed(names: list[Any]) -> str:
    return columns.listed([str(name) for name in names])
