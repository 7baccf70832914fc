"""`fairorient enumerate`, and the goals with a value on the command line."""

import json

from tests import definitions
from tests.commands import fairorient

SQUARE = [[v, (v + 1) % 4, 1, 1] for v in range(4)]
GIVEN = json.dumps({"name": "square", "edges": SQUARE})


def test_each_fair_orientation_is_a_line_of_json():
    outcome = fairorient("enumerate", "-", "--fairness", "efx", "--fairness", "ef", stdin=GIVEN)
    assert outcome.status == 0
    for fairness in ("ef", "efx"):
        found = [tuple(record["orientation"]) for record in outcome.records if record["fairness"] == fairness]
        assert sorted(found) == sorted(definitions.fair_orientations(SQUARE, fairness))
    assert {record["name"] for record in outcome.records} == {"square"}


def test_limit_counts_for_each_instance():
    outcome = fairorient("enumerate", "-", "--fairness", "efx", "--limit", 4, stdin=f"{GIVEN}\n{GIVEN}\n")
    assert (outcome.status, len(outcome.records)) == (0, 8)


def test_having_none_is_an_answer_and_running_out_of_time_is_not():
    none = fairorient("enumerate", "-", "--signed", stdin='{"edges": [[0, 1, -1]]}')
    assert (none.status, none.out) == (0, "") and "no EF orientation" in none.err
    path = json.dumps({"edges": [[v, v + 1] for v in range(100)]})
    late = fairorient("enumerate", "-", "--fairness", "ef1", "--time-limit", 0.05, stdin=path)
    assert late.status == 1 and "timeout" in late.err and "there may be more" in late.err


def test_solve_prints_values_and_payments():
    assert "6 EFX orientations" in fairorient("solve", "-", "--fairness", "efx", "--goal", "count", stdin=GIVEN).out
    given = '{"edges": [["ann", "bo", 0.5, 0.25]], "isolated": ["cy"]}'
    [record] = fairorient("solve", "-", "--goal", "subsidy", "--json", stdin=given).records
    assert (record["value"], record["payments"]) == (0.5, [["ann", 0], ["bo", 0.25], ["cy", 0.25]])
    assert "bo is paid 0.25" in fairorient("solve", "-", "--goal", "subsidy", stdin=given).out
