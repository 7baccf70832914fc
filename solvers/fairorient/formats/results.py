"""Our own results as input. An export has a result for each question, and so the same instance several times."""

import hashlib
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats.source import Source
from fairorient.model.hyperedges import key_of
from fairorient.model.instance import Instance, key_of_goods

KEYS = frozenset(("fairness", "goal", "status", "lower_bound"))
WITHOUT_EDGES = "this is a result without its edges; give the instances first, or use `results --edges`"


def native(source: Source, record: dict[str, Any]) -> dict[str, Any] | None:
    """The instance that a result stands for, if any. Another record comes back as it is."""
    if record.get("counterexample") is not None and "goal" in record:
        return _counterexample(source, record)
    if "counterexample" in record and "goal" in record and key_of_goods(record) is None:
        source.note("results that have no counterexample were passed over")
        return None
    if KEYS.issubset(record) and not source.options.keeps_results:
        return _submitted(source, record)
    return record


def _submitted(source: Source, result: dict[str, Any]) -> dict[str, Any] | None:
    """The native form of the instance as it was submitted, or None if an earlier result of the file had it too."""
    goods = key_of_goods(result)
    if goods is None:
        raise InputError(WITHOUT_EDGES)
    metadata = result.get("metadata")
    record = dict(metadata) if isinstance(metadata, dict) else {}
    record |= {key: result[key] for key in ("name", goods, "isolated") if result.get(key) is not None}
    return record if is_new(source, record) else None


def is_new(source: Source, record: dict[str, Any]) -> bool:
    """`record` is the native form of a result's instance."""
    source.note("results are read as their instances, each once however many questions it was asked")
    try:
        digest = hashlib.blake2b(jsontext.dumps(record), digest_size=16).digest()
    except UnicodeError:
        raise InputError("it has an escape that is not a Unicode character") from None
    if digest in source.instances_of_results:
        return False
    source.instances_of_results.add(digest)
    return True


def _counterexample(source: Source, result: dict[str, Any]) -> dict[str, Any]:
    goods = result["counterexample"]
    note = "a result that has a counterexample is read as that instance"
    source.note(note if source.options.keeps_results else f"{note}; give its --fairness again")
    record = {"name": result.get("name"), key_of(goods): goods, "isolated": result.get("isolated")}
    instance = Instance.from_dict(record, signed=source.options.allows_negative)
    stats = result.get("stats")
    # Whoever has chores envies an isolated agent, whose name a result does not give. One stands for them all.
    if instance.has_chores and isinstance(stats, dict) and stats.get("n", instance.n) != instance.n:
        record["isolated"] = ["(isolated)"]
    record["counterexample_to"] = result.get("fairness")
    metadata = result.get("metadata")
    if isinstance(metadata, dict) and "goods" in metadata:
        record["goods"] = metadata["goods"]
    if source.options.keeps_results:
        record |= {key: result[key] for key in ("owners", "fixed") if result.get(key) is not None}
    return record
