"""The service's JSON as the store itself gives it: users' numbers and amounts exact, and measurements as floats."""

from decimal import Decimal
from typing import Any

import msgspec

from fairorient import jsontext
from fairorient.model.hyperedges import key_of
from fairorient_db.results.amounts import AMOUNTS, MEASURES
from fairorient_db.storage.exact import number_of
from fairorient_worker.errors import ServiceError

_MEASURED = ("seconds", "stats", "time_limit", "memory_limit", "progress")


def record_of(line: bytes) -> Any:
    """A result or a job."""
    record = jsontext.loads(line)
    if "id" not in record:
        raise ServiceError(f"the results broke off: {record['error']['message']}")
    measured = {key: record[key] for key in _MEASURED if key in record}
    record |= msgspec.json.decode(jsontext.dumps(measured))
    record |= {key: _amount(record[key]) for key in AMOUNTS if key in record}
    if record.get("payments"):
        record["payments"] = [[agent, _amount(amount)] for agent, amount in record["payments"]]
    if record.get("values"):
        record["values"] = list(map(_amount, record["values"]))
    if goods := record.get("counterexample"):
        if key_of(goods) == "edges":
            record["counterexample"] = [[u, v, *map(_amount, values)] for u, v, *values in goods]
        else:
            record["counterexample"] = [[[agent, _amount(value)] for agent, value in ends] for ends in goods]
    return record


def rows_of(body: bytes, name: str) -> list[Any]:
    """The groups of a summary, or a job's bounds."""
    return [{key: _cell(key, cell) for key, cell in row.items()} for row in jsontext.loads(body)[name]]


def _cell(key: str, cell: Any) -> Any:
    if key in (*AMOUNTS, *MEASURES):
        return _amount(cell)
    return float(cell) if isinstance(cell, Decimal) else cell


def _amount(sent: Any) -> Any:
    return number_of(sent) if isinstance(sent, str) else sent
