import csv
import io
import json

import pyarrow.parquet
import pytest

from fairorient import jsontext
from fairorient_api.exports.files import save
from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.commands import fairorient
from tests.files import reading_paths
from tests.varied import EXACT, HOSTILE, fill, fill_exact


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    with Store(sqlite_url(folder / "store.sqlite")) as store:
        fill(store)
        fill_exact(store)
    return folder


@pytest.fixture
def results(home, monkeypatch):
    monkeypatch.setenv("FAIRORIENT_HOME", str(home))

    def call(*arguments, status=0):
        outcome = fairorient("results", *arguments)
        assert outcome.status == status, outcome.err
        return outcome.err if status else outcome.out

    return call


def lines(text):
    return [jsontext.loads(line) for line in text.split("\n") if line]


def table(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"), newline="")))


def test_the_ten_smallest_without_efx_come_with_their_edges(results):
    flags = ["--batch", "b", "--fairness", "efx", "--exists", "no", "--json"]
    smallest = lines(results(*flags, "--sort", "m", "--limit", 10, "--edges"))
    assert [len(each["edges"]) for each in smallest] == sorted(r["stats"]["m"] for r in lines(results(*flags)))[:10]
    assert all(each["fairness"] == "efx" and each["exists"] is False for each in smallest)


def test_csv_and_parquet_hold_what_json_holds(results, tmp_path):
    records = lines(results("--batch", "b", "--json"))
    results("--batch", "b", "-o", tmp_path / "r.parquet")
    rows = pyarrow.parquet.read_table(tmp_path / "r.parquet").to_pylist()
    cells = table(results("--batch", "b", "--format", "csv"))
    assert len(records) == 300
    for record, row, texts in zip(records, rows, cells, strict=True):
        assert (row["name"], row["charity"], row["exists"]) == (record["name"], record["charity"], record["exists"])
        assert json.loads(row["orientation"] or "null") == json.loads(texts["orientation"] or "null")
        assert json.loads(row["orientation"] or "null") == record["orientation"]
        assert row["meta.k"] == int(texts["meta.k"]) == record["metadata"]["k"]
        assert row["meta.mixed"] == texts["meta.mixed"] == str(record["metadata"]["mixed"])
        assert row["meta.deep.even"] is record["metadata"].get("deep", {}).get("even")


def test_an_empty_selection_still_makes_a_table(results, tmp_path):
    results("--batch", "b", "--n", 99, "-o", tmp_path / "r.parquet")
    assert "charity" in pyarrow.parquet.read_table(tmp_path / "r.parquet").column_names
    assert results("--n", 99, "--json") == ""
    assert "No result" in results("--n", 99)


def test_rows_for_edges_keep_values_exact(results, tmp_path):
    rows = lines(results("--batch", "exact", "--per-edge", "--json"))
    assert [(row["u"], row["owner"], row["donated"]) for row in rows] == [
        (7, 7, False),
        ("7", HOSTILE, False),
        (-1, None, True),
    ]
    exact = [str(edge[2]) for edge in EXACT.edges]
    assert [row["value_u"] for row in table(results("--batch", "exact", "--per-edge", "--format", "csv"))] == exact
    results("--batch", "exact", "--per-edge", "-o", tmp_path / "r.parquet")
    columns = pyarrow.parquet.read_table(tmp_path / "r.parquet").to_pydict()
    assert (columns["value_u_exact"], columns["value_u"]) == (exact, [0.1, 1 / 3, 1])


@pytest.mark.parametrize("flags", [["--edges"], ["--per-edge"], ["--by", "name"]])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_of_a_csv_starts_a_formula(results, flags, delimiter):
    text = results("--batch", "exact", "--format", "csv", *flags)
    cells = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) for cell in row]
    assert "cmd" in text
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+", "-")) and cell != "-1"]


def test_tables_for_people_keep_names_as_text(results):
    shown = results("--batch", "exact", "--edges")
    assert "\\x1b[31m" in shown and "\x1b" not in shown and "donated" in shown
    assert len(results("--batch", "b", "--status", "solved").splitlines()) == 101
    assert results("--by", "batch").splitlines()[1].split()[:4] == ["b", "EF", "charity", "150"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--batch", "nothing"], "there is no batch"),
        (["--min-n", "many"], "min_n 'many'"),
        (["-o", "r.xls"], "names no format"),
        (["-o", "/no/such/folder/r.csv"], "/no/such/folder/r.csv: No such file"),
        (["--by", "n", "--limit", "3"], "--limit does not apply"),
    ],
)
def test_a_wrong_call_names_its_cause(results, flags, cause):
    assert cause in results(*flags, status=2)


def test_an_export_that_breaks_off_leaves_the_earlier_file(tmp_path):
    def blocks():
        yield b"half"
        raise KeyboardInterrupt

    (tmp_path / "r.csv").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        save(blocks(), tmp_path / "r.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("ending", ["jsonl", "csv", "parquet"])
def test_an_export_is_read_as_the_instances_that_were_submitted(results, tmp_path, ending):
    results("--edges", "-o", tmp_path / f"r.{ending}")
    once = lines(results("--fairness", "ef", "--edges", "--json"))
    read = reading_paths(tmp_path / f"r.{ending}")
    assert (len(read.instances), read.errors) == (151, [])
    assert read.instances[-1] == EXACT
    assert [(each.name, each.metadata) for each in read.instances] == [(r["name"], r["metadata"]) for r in once]


def test_an_export_by_edge_gives_each_instance_once(results, tmp_path):
    results("--batch", "b", "--edges", "--per-edge", "-o", tmp_path / "r.csv")
    read = reading_paths(tmp_path / "r.csv")
    assert len(read.names) == len(set(read.names)) == 150


@pytest.mark.parametrize("ending", ["jsonl", "csv"])
def test_an_export_without_edges_says_what_it_lacks(results, tmp_path, ending):
    results("--batch", "exact", "--no-orientation", "-o", tmp_path / f"r.{ending}")
    assert "results --edges" in reading_paths(tmp_path / f"r.{ending}").error
