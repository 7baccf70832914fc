"""`fairorient minimal`: the failing graphs of a batch that contain no other."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any

import typer

from fairorient import InputError, Instance
from fairorient.generators import MinimalGraphs
from fairorient.model.goals import GOALS
from fairorient.model.goals.valuations import valuation_in_words
from fairorient.model.hyperedges import key_of
from fairorient_api.cli import wording
from fairorient_api.cli.connection import connected
from fairorient_api.cli.terminal import AsJson, say, show
from fairorient_db.results.queries import Record
from fairorient_db.storage.schema import UNSOLVED

_GOALS = [name for name, goal in GOALS.items() if "counterexample" in goal.keys]
_QUESTION = ("fairness", "goal", "values", "symmetric", "owners", "fixed")

#: For each question of the batches.
Failing = dict[str, MinimalGraphs[Record]]


def minimal(
    batch: Annotated[list[str], typer.Option(metavar="NAME", help="May be given several times.")],
    as_json: AsJson = False,
) -> None:
    """List the minimal failing graphs and markets among the results of goal always, worst or sweep.

    A graph fails if it has a counterexample, and is minimal if no other failing graph of the batch is a subgraph of it.
    A market contains those with no more agents and no more goods.
    Undecided graphs that could change the list are named on standard error.
    """
    with connected() as service:
        unfinished = [status for status in map(service.status, batch) if not status["done"]]
        failing = _failing(service.results(batch, goal=_GOALS))
        if not failing:
            raise InputError(f"there is no result of goal {' or '.join(_GOALS)} in batch {', '.join(batch)}")
        records = [record for graphs in failing.values() for record in graphs.labels()]
        show(records, _table(records), as_json)
        for record in _in_doubt(service.results(batch, goal=_GOALS, status=UNSOLVED, edges=True), failing):
            say(f"note: {record['name']} (job {record['id']}) is undecided, and contains no failing graph")
    for status in unfinished:
        say(f"note: batch {status['name']} is not done: {wording.counts(status)}")


def _question(record: Record) -> str:
    return repr([record.get(key) for key in _QUESTION])


def _shape(goods: Any) -> Instance:
    if key_of(goods) == "edges":
        return Instance.from_edges([(edge[0], edge[1]) for edge in goods])
    return Instance.from_dict({"hyperedges": [[[agent, 0] for agent, _ in ends] for ends in goods]})


def _failing(records: Iterable[Any]) -> Failing:
    failing: Failing = {}
    for record in records:
        graphs = failing.setdefault(_question(record), MinimalGraphs())
        if record["counterexample"]:
            graphs.add(_shape(record["counterexample"]), record)
    return failing


def _in_doubt(unsolved: Iterable[Any], failing: Failing) -> Iterator[Record]:
    for record in unsolved:
        shape = _shape(record.get("hyperedges") or record["edges"])
        if not failing.get(_question(record), MinimalGraphs()).any_within(shape):
            yield record


def _table(records: list[Any]) -> list[str]:
    if not records:
        return ["No graph fails."]
    rows = []
    for record in records:
        size = [record["stats"]["n"], record["stats"]["m"]]
        rows.append(
            [record["name"], record["id"], record["fairness"], *size, valuation_in_words(record["counterexample"])]
        )
    lines = wording.table(["name", "id", "fairness", "n", "m", "counterexample"], rows)
    return [*lines, wording.counted(len(records), "minimal failing graph")]
