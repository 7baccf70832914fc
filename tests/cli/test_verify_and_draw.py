import json

import pytest

from fairorient_api.exports import encoded, tables
from tests.commands import fairorient

PATH = {"name": "path", "edges": [["ann", 7, 3, 0.5], [7, "cy", 0.25, 2], [7, "cy", 1, 1]], "goods": ["x", "y", "z"]}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "path.json").write_text(json.dumps(PATH))
    return tmp_path / "path.json"


@pytest.mark.parametrize(
    "given",
    [
        '["ann", 7, null]',
        '{"name": "path", "orientation": ["ann", "7", null]}',
        '{"ann": ["x"], "7": ["y"]}',
        "ann\n7\n-\n",
        "u;v;Owner\nann;7;ann\n7;cy;7\n7;cy;\n",
    ],
)
def test_each_envious_pair_is_listed_whatever_form_the_orientation_has(path, given):
    outcome = fairorient("verify", path, "-", "--json", stdin=given)
    (verdict,) = outcome.records
    assert (outcome.status, verdict["fair"], verdict["charity"]) == (0, False, 1)
    assert verdict["envies"] == [
        {"agent": 7, "envied": "ann", "own": 0.25, "other": 0.5, "amount": 0.25},
        {"agent": "cy", "envied": 7, "own": 0, "other": 2, "amount": 2},
    ]


def test_strict_makes_unfairness_a_failure(path):
    outcome = fairorient("verify", path, '["ann", 7, null]', "--strict")
    assert outcome.status == 1
    assert "cy envies 7 by 2" in outcome.out
    assert fairorient("verify", path, '["ann", 7, null]', "--strict", "--fairness", "efx").status == 0


def test_results_are_matched_by_name_and_checked_for_their_own_fairness(tmp_path):
    (made := tmp_path / "made.jsonl").write_text(fairorient("generate", "multigraph", "--count", 5).out)
    results = fairorient("solve", made, "--json", "--fairness", "ef", "--fairness", "efx").out.splitlines()
    outcome = fairorient("verify", made, "-", "--json", stdin="\n".join(reversed(results)))
    assert [(each["fairness"], each["fair"]) for each in outcome.records] == [("efx", True), ("ef", True)] * 5


def test_what_has_no_partner_is_reported():
    instances = '{"name": "a", "edges": [[1, 2]]}\n{"name": "b", "edges": [[1, 2]]}\n'
    outcome = fairorient("verify", "-", '{"name": "c", "orientation": [1]}', stdin=instances)
    assert outcome.status == 2
    assert 'no instance "c"' in outcome.err
    assert "no orientation for 2 of the 2 instances" in outcome.err


def test_orientation_may_lie_in_the_instance():
    outcome = fairorient("verify", "-", stdin=json.dumps(PATH | {"orientation": ["ann", "cy", 7]}))
    assert outcome[:2] == (0, "path: EF, with charity 0\n")


@pytest.mark.parametrize(
    ("given", "status", "cause"),
    [
        ('["cy", 7, 7]', 1, "cannot go to 'cy'"),
        ('["ann"]', 1, "1 owners are given for 3 edges"),
        ('{"ann": ["x"], "7": ["x"]}', 2, "twice"),
        ('{"name": "renamed", "orientation": []}', 1, "0 owners"),
        ("[[1], true, 2]", 2, "cannot own"),
        ("absent.json", 2, "No such file"),
    ],
)
def test_what_is_no_orientation_is_refused(path, given, status, cause):
    outcome = fairorient("verify", path, given)
    assert outcome.status == status
    assert cause in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("ending", "sign"), [("svg", b"<svg"), ("PNG", b"\x89PNG"), ("dot", b"digraph"), ("tex", b"tikzpicture")]
)
def test_ending_chooses_the_picture(path, ending, sign):
    assert fairorient("draw", path, "-o", picture := path.with_suffix(f".{ending}")).status == 0
    assert sign in picture.read_bytes()[:100]


def test_draw_shows_a_given_or_a_fresh_result(path):
    assert "goes to" not in fairorient("draw", path).out
    assert fairorient("draw", path, '["ann", 7, null]').out.count("goes to") == 2
    assert fairorient("draw", path, "--fairness", "ef").out.count("goes to") == 3
    assert fairorient("draw", path, "--format", "dot", "--format", "json").out.startswith("digraph")


def test_draw_picks_by_name_and_says_when_it_took_the_first():
    lines = json.dumps(PATH) + '\n{"name": "other", "edges": [["dee", "ed"]]}\n'
    assert "first of several" in fairorient("draw", "-", stdin=lines).err
    assert "dee" in fairorient("draw", "-", "--name", "other", stdin=lines).out
    assert fairorient("draw", "-", "--name", "third", stdin=lines).status == 2


def test_draw_shows_the_value_and_payments_of_a_given_result():
    result = {"fairness": "ef", "goal": "subsidy", "status": "solved", "orientation": ["a"], "value": 2, "bound": 2}
    line = {"edges": [["a", "b", 2]], "payments": [["a", 0], ["b", 2]], **result}
    picture = fairorient("draw", "-", stdin=json.dumps(line)).out
    assert "b (+2)" in picture
    assert "least subsidy 2" in picture
    assert fairorient("draw", "-", stdin=json.dumps(line | {"payments": 5})).status == 2


@pytest.mark.parametrize(("paid", "fair"), [(1, False), (2, True), (3, False)])
def test_payments_are_verified_with_their_orientation(paid, fair):
    line = {"edges": [["a", "b", 2]], "orientation": ["a"], "payments": [["b", paid]]}
    assert fairorient("verify", "-", "--json", stdin=json.dumps(line)).records[0]["fair"] == fair


def test_draw_cuts_out_an_obstruction_or_says_that_there_is_none():
    edges = [["a", "b"], *([i, (i + 1) % 2000] for i in range(2000))]
    assert fairorient("draw", "-", "--explain", stdin=json.dumps({"edges": edges})).out.count('class="agent') == 2
    assert "no obstruction" in fairorient("draw", "-", "--explain", "--fairness", "efx", stdin="a b\n").err


@pytest.mark.parametrize("format", ["csv", "jsonl", "parquet"])
def test_export_by_edge_is_verified_with_or_without_its_instances(tmp_path, format):
    edges = [["=a", -1, 0.5, 2], [-1, "#b", 1, 1], ["#b", "c, d", 3, 3]]
    (tmp_path / "made.jsonl").write_text(json.dumps({"name": "-x", "edges": edges}) + "\n")
    results = fairorient("solve", tmp_path / "made.jsonl", "--json", "--fairness", "ef", "--fairness", "efx").records
    stored = [result | {"id": number, "batch": "b", "edges": edges} for number, result in enumerate(results)]
    export = tmp_path / f"edges.{format}"
    export.write_bytes(b"".join(encoded(tables.edge_rows(stored, unoriented=False), tables.EDGE_COLUMNS, format)))
    for paths in ([tmp_path / "made.jsonl", export], [export]):
        verdicts = fairorient("verify", *paths, "--json").records
        assert [(each["name"], each["fair"], each["charity"]) for each in verdicts] == [
            ("-x", True, result["charity"]) for result in results
        ]


@pytest.fixture
def gapped(tmp_path):
    """The second instance is rejected."""
    lines = [{"name": name, "edges": [[1, 2, value], [1, 2, 1]]} for name, value in zip("abc", (1, -1, 1), strict=True)]
    (tmp_path / "gapped.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return tmp_path / "gapped.jsonl"


def test_rejected_instance_keeps_its_place(gapped):
    given = "[1, 2]\n[1, 1]\n[2, 1]\n"
    outcome = fairorient("verify", gapped, "-", "--json", stdin=given)
    assert [(each["name"], each["fair"]) for each in outcome.records] == [("a", True), ("c", True)]
    assert outcome.status == 1
    assert "orientation 2 was rejected" in outcome.err
    picture = fairorient("draw", gapped, "-", "--name", "c", stdin=given).out
    assert picture == fairorient("draw", gapped, '{"name": "c", "orientation": [2, 1]}').out


def test_position_is_not_guessed_past_a_rejection(gapped):
    outcome = fairorient("verify", gapped, "-", "--json", stdin="[1, 2]\n[1, 1]\n")
    assert [each["name"] for each in outcome.records] == ["a"]
    assert "orientation 2 is not known" in outcome.err


@pytest.mark.parametrize("given", ["[1]", '{"name": "a", "orientation": [1]}'])
def test_sole_survivor_does_not_take_the_orientation_of_a_rejected_instance(given):
    instances = '{"name": "a", "edges": [[1, 2, -1]]}\n{"name": "b", "edges": [[1, 2]]}\n'
    assert fairorient("verify", "-", given, stdin=instances)[:2] == (2, "")


def test_nameless_orientations_of_different_forms_share_one_order(tmp_path):
    (tmp_path / "two.jsonl").write_text('{"name": "a", "edges": [[1, 2]]}\n{"name": "b", "edges": [[1, 2]]}\n')
    outcome = fairorient("verify", tmp_path / "two.jsonl", "-", "--json", stdin='[1]\n{"orientation": [2]}\n')
    assert [each["name"] for each in outcome.records] == ["a", "b"]


def test_result_without_an_orientation_is_no_failure(path):
    outcome = fairorient("verify", path, '{"name": "path", "orientation": null}', "--strict")
    assert outcome.status == 0
    assert "no orientation to check" in outcome.err


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8", "utf-16"])
def test_encoding_holds_for_orientations_that_are_not_unicode(tmp_path, encoding):
    (tmp_path / "e.csv").write_text("u,v\nЯн,Юля\nЯн,Юля\n", "cp1251")
    (tmp_path / "owners.txt").write_text("Ян\nЮля\n", encoding)
    outcome = fairorient("verify", tmp_path / "e.csv", tmp_path / "owners.txt", "--encoding", "cp1251")
    assert outcome[:2] == (0, "e: EF, with charity 0\n")
