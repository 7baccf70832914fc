"""Which JSON values are the rows of a table rather than instances."""

from typing import Any

from fairorient.model import headers

EDGE_WIDTHS = (2, 3, 4)

_OF_INSTANCES = {"edges", "hyperedges", "links", "valuations", "orientation", "counterexample"}


def is_row(record: Any) -> bool:
    """Whether a value is one edge, or one agent's value for one good, rather than an instance."""
    if isinstance(record, list):
        return len(record) in EDGE_WIDTHS and not any(isinstance(cell, (list, dict)) for cell in record[:2])
    if not isinstance(record, dict) or not record or not _OF_INSTANCES.isdisjoint(record):
        return False
    names = list(record)
    if ends := headers.usual_ends(names):
        return not any(isinstance(record[names[end]], dict) for end in ends) and not are_columns(record)
    return not any(isinstance(cell, (list, dict)) for cell in record.values())


def are_columns(record: dict[str, Any]) -> bool:
    return all(isinstance(cell, list) for cell in record.values())
