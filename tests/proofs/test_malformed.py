"""What is no certificate gets a refusal from every way of checking, and never a traceback."""

import copy
import json
import random
import subprocess
import sys

import pytest

from fairorient import Instance, check, prove, solve
from fairorient.proofs import checker
from fairorient.proofs.export import check_and_export
from tests.commands import fairorient
from tests.proofs.cases import export_is_accepted, through_json


@pytest.fixture
def certificate():
    return through_json(prove(solve(Instance.from_edges([("a", "b")] * 3))))


@pytest.mark.parametrize("junk", [7, [[], [10**6]], [["x"], []], [[0], []]])
def test_junk_after_the_contradiction_is_refused(junk, certificate, tmp_path):
    certificate["steps"][-1][3].append(junk)
    assert not check(certificate)
    assert not check_and_export(certificate, tmp_path, 1)


def test_zero_is_no_literal_of_a_rule(certificate):
    certificate["steps"].append(["rule", 0, 1, [0]])
    assert "0 is no literal" in check(certificate).refusal


def test_altered_refutation_that_holds_is_exported_as_one_that_dratify_accepts(certificate, tmp_path):
    rng = random.Random(1)
    verdicts = set()
    for _ in range(60):
        altered = copy.deepcopy(certificate)
        steps = altered["steps"][-1][3]
        steps.append([rng.sample(range(-9, 10), rng.randrange(3)), rng.sample(range(20), 2)])
        if rng.random() < 0.5:
            rng.choice(steps)[0].append(rng.randint(-3, 3))
        holds = bool(check(altered))
        assert not holds or export_is_accepted(altered, tmp_path)
        verdicts.add(holds)
    assert verdicts == {True, False}


def test_name_that_is_not_unicode_is_printed_as_an_escape(certificate):
    outcome = fairorient("check", "-", "--json", stdin=json.dumps(certificate | {"name": "\ud800"}))
    assert (outcome.status, outcome.records[0]["name"]) == (0, "\\ud800")


def test_checker_alone_reads_standard_input_and_names_a_missing_file(certificate, tmp_path):
    command = [sys.executable, "-I", "-S", checker.__file__, "-", tmp_path / "absent"]
    outcome = subprocess.run(command, input=json.dumps(certificate), capture_output=True, text=True)
    assert (outcome.returncode, outcome.stdout) == (1, "-: every certificate holds (1)\n")
    assert "refused: [Errno 2]" in outcome.stderr
