import pytest

from tests.commands import fairorient
from tests.files import DATA, needs_data


def generated(*arguments, stdin=""):
    outcome = fairorient("generate", *arguments, stdin=stdin)
    assert outcome.status == 0, outcome.err
    return outcome


def solved(instances, fairness="ef"):
    return fairorient("solve", "-", "--json", "--goal", "exists", "--fairness", fairness, stdin=instances.out)


def decoded(tmp_path, instances, fairness="ef"):
    (tmp_path / "made.jsonl").write_text(instances.out)
    return generated("decode", tmp_path / "made.jsonl", "-", stdin=solved(instances, fairness).out).records


@pytest.mark.parametrize("family", ["tree", "partial-k-tree", "grid", "regular", "bipartite", "multigraph"])
def test_family_is_seeded_and_can_be_solved(family):
    first, again, other = (generated(family, "--count", 3, "--seed", seed) for seed in (1, 1, 2))
    assert first.out == again.out
    assert first.records[0]["edges"] != other.records[0]["edges"]
    assert [result["status"] for result in solved(first).records] == ["solved"] * 3


def test_formula_decodes_to_an_assignment(tmp_path):
    instances = generated("from-sat", "-", stdin="c a comment\np cnf 3 2\n1\n-2 0 2 0\n%\n0\n")
    assert decoded(tmp_path, instances) == [{"name": "stdin", "assignment": {"1": True, "2": True, "3": False}}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 2 1\n1 3 0\n", "line 2: variable 3"),
        ("p cnf 2 2\n1 2 0\n", "declares 2 clauses"),
        ("1 2 0\n", "p cnf"),
        ("p cnf 2 1\n1 x 0\n", '"x" is not a literal'),
    ],
)
def test_broken_formula_is_refused(text, cause):
    outcome = fairorient("generate", "from-sat", "-", stdin=text)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize("form", ["two-vertices", "vertex-cover"])
def test_planted_partitions_decode_after_the_step_to_efx(tmp_path, form):
    planted = generated("from-partition", "--random", 7, "--planted", "--count", 4, "--form", form)
    instances = generated("ef-to-efx", "-", stdin=planted.out)
    assert all(record["efx_exists"] for record in instances.records)
    assert [sum(a) == sum(b) for a, b in (each["partition"] for each in decoded(tmp_path, instances, "efx"))] == [
        True
    ] * 4


def test_partition_takes_numbers_as_arguments_or_from_a_file():
    assert generated("from-partition", 3, "1,2").out == generated("from-partition", "-", stdin="3 1\n2\n").out


def test_targets_come_from_a_flag_or_the_instance(tmp_path):
    flagged = generated("from-outdegree", "-", "--targets", "1=5,2=0,3=2", stdin="1 2 5\n2 3 2\n")
    keyed = generated(
        "from-outdegree", "-", stdin='{"edges": [[1, 2, 5], [2, 3, 2]], "targets": {"1": 5, "2": 0, "3": 2}}'
    )
    assert [decoded(tmp_path, each)[0]["orientation"] for each in (flagged, keyed)] == [[1, 3]] * 2
    assert solved(generated("from-outdegree", "-", "--planted", stdin="D~{\n")).records[0]["exists"]


def test_sweep_takes_graphs_as_geng_writes_them():
    assert len(generated("sweep", "-", "--values", "0,1,2.5", "--symmetric", stdin="BW\nBw\n").records) == 9 + 27
    assert len(generated("sweep", "-", "--sample", 5, stdin="BW\nBw\n").records) == 10


@pytest.mark.parametrize(
    "arguments",
    [
        ["regular", "-n", 5],
        ["tree", "--values", "odd"],
        ["graphs", "--max-n", 80],
        ["from-partition"],
        ["from-partition", 1.5],
    ],
)
def test_wrong_call_is_2(arguments):
    assert fairorient("generate", *arguments)[:2] == (2, "")


@needs_data
@pytest.mark.parametrize("name", ["uf20-01", "uf50-01", "uuf50-01"])
def test_public_formula_keeps_its_answer_through_both_reductions(name):
    instances = generated("from-sat", DATA / "cnf" / f"{name}.cnf")
    satisfiable = name.startswith("uf")
    assert solved(instances).records[0]["exists"] is satisfiable
    assert solved(generated("ef-to-efx", "-", stdin=instances.out), "efx").records[0]["exists"] is satisfiable
