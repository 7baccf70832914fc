"""From agents' valuations, in JSON or in a table, to an instance."""

from collections.abc import Hashable, Sequence
from typing import Any

from fairorient.formats import columns
from fairorient.formats.assembly import note_unapplied_flags
from fairorient.formats.source import Source
from fairorient.model.instance import Instance
from fairorient.model.valuations import goods_of


def of_valuations(
    source: Source, valuations: Any, name: str, metadata: dict[str, Any], order: Sequence[Hashable] = ()
) -> Instance:
    """`order` is that of the goods in the file, where they have one."""
    goods = goods_of(valuations, source.options.allows_negative, order)
    if goods.are_edges:
        source.note("read as valuations: a good is an edge between the two agents that want it, or that list it")
    else:
        source.note("read as valuations: three or more want some good, so each good may go to any agent that lists it")
    note_unapplied_flags(source, "valuations")
    if goods.loops:
        source.note("a good that concerns one agent only is a loop, which no other can get: {}", _listed(goods.loops))
    if goods.unwanted:
        wording = "a good that nobody wants and many list has no two ends, and was left out: {}"
        source.note(wording, _listed(goods.unwanted))
    source.check_size(len(goods.rows))
    if source.options.unweighted and goods.are_edges:
        goods = goods._replace(rows=[[u, v, 1, 1] for u, v, _, _ in goods.rows])
    elif source.options.unweighted:
        goods = goods._replace(rows=[[(agent, 1) for agent, _ in ends] for ends in goods.rows])
    return Instance.of_goods(goods, name, metadata)


def _listed(names: list[Any]) -> str:
    return columns.listed([str(name) for name in names])
