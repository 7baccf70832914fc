"""Certificates that a release has written keep checking. Add files to `released/`, and never change one."""

from pathlib import Path

import pytest

from fairorient import check
from fairorient.proofs import checker

FILES = sorted(Path(__file__).with_name("released").glob("*.jsonl"))
LINES = {
    f"{file.stem} {checker.parse(line)['name']}": line for file in FILES for line in file.read_bytes().splitlines()
}


@pytest.mark.parametrize("name", LINES)
def test_released_certificate_holds_and_proves_no_more_than_its_bound(name):
    assert check(LINES[name])
    certificate = checker.parse(LINES[name])
    assert not check(certificate | {"lower_bound": certificate["lower_bound"] + 1})


def test_released_certificates_have_every_kind_of_step():
    certificates = list(map(checker.parse, LINES.values()))
    steps = [step for certificate in certificates for step in certificate["steps"]]
    assert {step[0] for step in steps} == {"rule", "limit", "group"}
    assert any(step[0] == "rule" and step[3] for step in steps)
    assert any("closed" in certificate for certificate in certificates)
