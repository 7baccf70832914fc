import json
import random
import subprocess
import sys

from tests.commands import fairorient
from tests.solvers.samples import disputed_partition

ODD = json.dumps({"name": "../odd\x1b", "edges": [["a", "b"]] * 3 + [["c", "d"]]}) + "\n"


def test_explain_names_agents_or_null():
    outcome = fairorient("explain", "-", "--json", "--fairness", "ef", "--fairness", "efx", stdin=ODD)
    assert outcome.status == 0
    assert [(each["exists"], each["agents"]) for each in outcome.records] == [(False, ["c", "d"]), (True, None)]
    assert "../odd\\x1b: no EF orientation, since these 2 agents" in fairorient("explain", "-", stdin=ODD).out


def test_certificate_is_checked_exported_and_holds_for_the_checker_alone(tmp_path):
    certificates = tmp_path / "odd.jsonl"
    proved = fairorient("prove", "-", stdin=ODD)
    certificates.write_text(proved.out)
    checked = fairorient("check", certificates, "--export", tmp_path / "out")
    assert (proved.status, checked.status) == (0, 0)
    assert "holds: no EF orientation; minimum charity 2" in checked.out
    assert sorted(path.name for path in (tmp_path / "out").glob("*.cnf")) == [
        "1-_odd_-closed.cnf",
        "1-_odd_-group0.cnf",
    ]
    (tmp_path / "checker.py").write_text(fairorient("check", "--source").out)
    alone = [sys.executable, "-I", "-S", tmp_path / "checker.py", certificates]
    assert subprocess.run(alone, capture_output=True).returncode == 0
    certificates.write_text(proved.out.replace('"lower_bound":2', '"lower_bound":3'))
    assert "line 1: refused" in subprocess.run(alone, capture_output=True, text=True).stderr


def test_one_bad_line_or_no_line_fails_the_check():
    line = fairorient("prove", "-", stdin=ODD).out
    outcome = fairorient("check", "-", "--json", stdin=line[:50] + "\n\n" + line)
    assert (outcome.status, [(each["line"], each["holds"]) for each in outcome.records]) == (1, [(1, False), (3, True)])
    assert fairorient("check", "-", stdin="\n").status == 1
    assert fairorient("check", "absent.jsonl").status == 2


def test_proof_that_falls_short_says_so_and_still_holds():
    line = json.dumps({"edges": disputed_partition(random.Random(1), 26, 10**12)})
    outcome = fairorient("prove", "-", "--goal", "exists", "--time-limit", "0.5", stdin=line)
    assert (outcome.status, outcome.records[0]["lower_bound"]) == (1, 0)
    assert "certificate" in outcome.err
    assert fairorient("check", "-", stdin=outcome.out).status == 0


def test_goal_without_certificates_is_refused_at_once():
    outcome = fairorient("prove", "-", "--goal", "sweep", "--values", "0,1", stdin=ODD)
    assert (outcome.status, outcome.out) == (2, "")
    assert "no certificate" in outcome.err
