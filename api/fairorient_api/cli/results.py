"""`fairorient results`: query, summarise and export stored results."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any

import typer

from fairorient import InputError
from fairorient.model.fixed_goods import checked_fixed, fixed_in_words
from fairorient.model.good_labels import GoodLabels
from fairorient.model.hyperedges import key_of
from fairorient_api import exports
from fairorient_api.cli import wording
from fairorient_api.cli.connection import connected
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.query_flags import query_flags
from fairorient_api.cli.summary import summary_table
from fairorient_api.cli.terminal import printable, say
from fairorient_api.exports import summaries, tables
from fairorient_api.exports.files import save
from fairorient_api.goals import common_keys
from fairorient_db.results.amounts import keys_of
from fairorient_db.results.queries import FIELDS, META, Export, Filters, Grouping, Plotting, Record

_ROWS_SHOWN = 100
_EDGES_SHOWN = 200
# The keys of goals that fit in a cell.
_SHORT_KEYS = ("always", "value", "positive", "bound", "upper_bound", "unconstrained")
_FURTHER_KEYS = ("values", "symmetric", "owners", "reading")


def _output(*names: str, metavar: str | None = None, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Output")


@with_flags(query=query_flags)
def results(
    query: dict[str, Any],
    batch: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="May be given several times. By default, all batches.")
    ] = None,
    as_json: Annotated[bool, _output("--json", help="Print JSON Lines, and nothing else.")] = False,
    output: Annotated[
        str | None,
        _output(
            "--output",
            "-o",
            metavar="FILE",
            help="A .jsonl, .csv or .parquet file; for a summary also .pdf, .svg, .png or .tex.",
        ),
    ] = None,
    format: Annotated[
        str | None, _output(metavar="ENDING", help="For standard output, or if the ending does not say.")
    ] = None,
    per_edge: Annotated[bool, _output("--per-edge", help="A row for each edge of each orientation.")] = False,
    summary: Annotated[bool, _output("--summary", help="A line for each question instead of results.")] = False,
    by: Annotated[
        list[str] | None, _output(metavar="FIELDS", help=str(Grouping.model_fields["by"].description))
    ] = None,
    measure: Annotated[
        str | None, _output(metavar="share|charity|value", help=str(Plotting.model_fields["measure"].description))
    ] = None,
) -> None:
    """Query, summarise and export stored results. It needs only the database, or FAIRORIENT_URL.

    The ten smallest instances with no EFX orientation, with their edges:
    `fairorient results --batch NAME --fairness efx --exists no --sort m --limit 10 --edges`

    A plot of how often one exists, by the number of goods: `fairorient results --batch NAME --by m -o m.pdf`
    """
    output = None if output == "-" else output
    format = _format(format, output, as_json)
    batches = batch or []
    is_summary = bool(summary or by) or format in summaries.MEDIA
    extra = [name for name in query if name not in Filters.model_fields] + ["per-edge"] * per_edge
    if is_summary and extra:
        raise InputError(f"--{extra[0]} does not apply to a summary")
    if measure and format not in ("pdf", "svg", "png"):
        raise InputError("--measure applies to a plot; name a .pdf, .svg or .png file with -o")
    export = Export.of(**query, format=None if format in summaries.MEDIA else format, per_edge=per_edge)
    with connected() as service:
        unfinished = [status for status in map(service.status, batches) if not status["done"]]
        if is_summary:
            fields, keys = _fields(by or [])
            rows = service.summary(batches, by=fields, **query)
            if absent := [key for key in keys if rows and all(row[META + key] is None for row in rows)]:
                raise InputError(f"--by {absent[0]}: choose from {', '.join(FIELDS)} and the keys of your metadata")
            _summarise(rows, fields, format, measure, output)
        elif format:
            _write(service.blocks(batches, export), output)
        else:
            shown = {"limit": _ROWS_SHOWN + 1, "orientation": export.edges} | query
            shown |= {"edges": True, "orientation": True} if per_edge else {}
            _show(list(service.results(batches, **shown)), export)
    for status in unfinished:
        say(f"note: batch {status['name']} is not done: {wording.counts(status)}")


def _fields(by: list[str]) -> tuple[list[str], list[str]]:
    """The fields to group by, and those of the words that were taken as keys of the metadata, since they name none."""
    words = [word.strip() for given in by for word in given.split(",")]
    keys = [word for word in words if word.lower() not in FIELDS and not word.startswith(META)]
    return Grouping.of(by=[META + word if word in keys else word for word in words]).by, keys


def _summarise(
    rows: list[dict[str, Any]], by: list[str], format: str | None, measure: str | None, output: str | None
) -> None:
    if format is None:
        _print(summary_table(rows, by) if rows else [])
    elif format in summaries.MEDIA:
        _write([summaries.rendered(rows, by, format, Plotting.of(measure=measure).measure)], output)
    else:
        _write(exports.encoded(rows, tables.columns_of(rows), format), output)


def _format(format: str | None, output: str | None, as_json: bool) -> str | None:
    """None for a table that a person reads."""
    if format is None and output is not None:
        format = summaries.format_of(output)
        if format is None and (not as_json or output.lower().endswith((".csv", ".parquet"))):
            format = exports.format_of(output)
    if format is None:
        return "jsonl" if as_json else None
    format = format.lower()
    if as_json and format != "jsonl":
        raise InputError(f"--json contradicts the format {format}")
    if format in ("parquet", "pdf", "png") and output is None and sys.stdout.isatty():
        raise InputError(f"the format {format} cannot be shown here; name a file with -o")
    return format


def _write(blocks: Iterable[bytes], output: str | None) -> None:
    if output is None:
        sys.stdout.buffer.writelines(blocks)
    else:
        save(blocks, output)
        say(f"wrote {output}")


def _print(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)) or "No result matches.")


def _show(records: list[Record], export: Export) -> None:
    cut = export.limit is None and len(records) > _ROWS_SHOWN
    _print(_listing(records[:_ROWS_SHOWN] if cut else records, export))
    if cut:
        say(f"These are the first {_ROWS_SHOWN}; --limit shows more, and --json or -o FILE gives all.")


def _table(columns: list[str], rows: Iterable[Mapping[str, Any]]) -> list[str]:
    return wording.table(columns, [[_cell(name, row.get(name)) for name in columns] for row in rows])


def _cell(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and not name.startswith(META):
        return f"{value:.6f}" if name.endswith("seconds") else f"{value:.2f}"
    return "-" if value is None else printable(value)


def _listing(records: list[Record], export: Export) -> Iterator[str]:
    if not records:
        return
    if export.per_edge:
        yield from _edge_table(records, export)
        return
    columns = list(dict.fromkeys([*_columns(records), *(key.removeprefix("-") for key in export.sort)]))
    header, *lines = _table(columns, map(_row, records))
    yield header
    for record, line in zip(records, lines, strict=True):
        yield line
        if record["error"]:
            yield f"    {record['error']}"
        if cause := record.get("uncertified"):
            yield f"    not certified: {cause}"
        yield from (f"    {line}" for line in _long_keys(record))
        if export.edges:
            yield f"    {_goods(record, record.get('hyperedges') or record['edges'], record.get('orientation'))}"


def _edge_table(records: list[Record], export: Export) -> list[str]:
    rows = []
    for record in records:
        labels = _labels(record)
        for row in tables.edge_rows([record], unoriented=export.edges):
            ends = row.get("ends") and _ends(row["ends"])
            rows.append({**row, "good": labels.name(row["edge"]) or row["edge"] + 1, "ends": ends})
    columns = ["name", "id", "fairness", "good"]
    if any("edges" in record for record in records):
        columns += ["u", "v", "value_u", "value_v"]
    if any("hyperedges" in record for record in records):
        columns.append("ends")
    return _table([*columns, "owner", "donated"], rows)


def _labels(record: Record) -> GoodLabels:
    return GoodLabels(record["metadata"], record["stats"].get("m", 0))


def _row(record: Record) -> dict[str, Any]:
    row = {**tables.result_row(record), "charity": _charity(record)}
    if values := record.get("values"):
        row["values"] = ",".join(map(str, values))
    return row


def _columns(records: list[Record]) -> list[str]:
    """Those that say something of these results."""
    goals = {record["goal"] for record in records}
    keys = [key for key in keys_of(goals) if key in _SHORT_KEYS]
    if all(record.get("bound") in (None, record.get("value")) for record in records):
        keys = [key for key in keys if key != "bound"]
    columns = ["name", "id", "fairness"]
    if keys or len(goals) > 1:
        columns.append("goal")
    columns += [key for key in _FURTHER_KEYS if any(record.get(key) for record in records)]
    columns.append("status")
    columns += [*common_keys(goals), *keys, "n", "m", "method", "seconds"]
    if any(record.get("certified") or record.get("uncertified") for record in records):
        columns.append("certified")
    if len({record["batch"] for record in records}) > 1:
        columns.append("batch")
    return columns


def _long_keys(record: Record) -> Iterator[str]:
    labels = _labels(record)
    if fixed := record.get("fixed"):
        yield f"with {fixed_in_words(checked_fixed(fixed), labels)}"
    if any(possible := record.get("possible") or []):
        shown = enumerate(possible[:_EDGES_SHOWN])
        words = [f"{labels[position]} to {' or '.join(map(str, owners))}" for position, owners in shown]
        yield f"possible: {_first(words, len(possible))}"
    if paid := [f"{agent} gets {amount}" for agent, amount in record.get("payments") or () if amount]:
        yield f"payments: {_first(paid[:_EDGES_SHOWN], len(paid))}"
    if histogram := record.get("histogram"):
        yield "valuations by charity: " + "; ".join(f"{charity}: {count:,}" for charity, count in histogram.items())
    if counterexample := record.get("counterexample"):
        yield f"counterexample: {_goods(record, counterexample, None)}"


def _charity(record: Record) -> object:
    """The bounds, while the minimum is open."""
    least, found = record["lower_bound"], record["charity"]
    return found if found in (None, least) else f"{least} to {found}"


def _goods(record: Record, goods: list[Any], owners: list[Any] | None) -> str:
    labels = _labels(record)
    are_edges = key_of(goods) == "edges"
    words = []
    for position, good in enumerate(goods[:_EDGES_SHOWN]):
        text = _edge(*good) if are_edges else f"{labels[position]} ({_ends(good)})"
        if owners is not None:
            text += " donated" if owners[position] is None else f" to {owners[position]}"
        words.append(text)
    return _first(words, len(goods))


def _edge(u: Any, v: Any, to_u: Any, to_v: Any) -> str:
    return f"{u}-{v} ({to_u})" if to_u == to_v else f"{u}-{v} ({to_u}, {to_v})"


def _ends(ends: list[Any]) -> str:
    return ", ".join(f"{agent}: {value}" for agent, value in ends)


def _first(words: list[str], total: int) -> str:
    more = total - len(words)
    return "; ".join(words + [f"and {more:,} more, which --json gives"] * bool(more))
