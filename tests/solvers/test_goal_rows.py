"""How partial findings of `count`, `welfare` and `subsidy` merge, and that they survive JSON."""

from decimal import Decimal
from fractions import Fraction

import pytest

from fairorient import InputError, jsontext
from fairorient.integers import parse_integer, printable_integer
from fairorient.model.findings import Findings
from fairorient.model.goals import GOALS
from fairorient.model.goals.count import counted
from fairorient.model.question import Question


def stored(findings):
    return findings._replace(details=jsontext.loads(jsontext.dumps(dict(findings.details))))


@pytest.mark.parametrize("digits", [5, 599, 600, 601, 4300, 4301, 50_000])
def test_count_of_any_length_prints_and_goes_through_json(digits):
    count, text = 10**digits + 7, "1" + "0" * (digits - 1) + "7"
    findings = counted(count)
    assert jsontext.dumps(findings.details).decode() == f'{{"value":{text}}}'
    again = stored(findings).details["value"]
    assert (again, str(again), f"{again}", repr(again)) == (count, text, text, text)
    assert Question.of("efx", "count").describe(findings) == f"{text} EFX orientations"
    assert parse_integer(f"-{text}") == -count and str(printable_integer(-count)) == f"-{text}"


def test_count_keeps_its_example_and_is_zero_without_one():
    row = GOALS["count"]
    assert not row.is_settled(row.merge(Findings(), Findings(sides="uv")))
    assert row.merge(Findings(sides="uv"), counted(2)) == Findings(sides="uv", details={"value": 2})
    assert row.merge(Findings(), Findings(lower_bound=1)) == counted(0)


def test_welfare_keeps_the_best_orientation_and_the_lowest_bound():
    row = GOALS["welfare"]
    first = stored(Findings(sides="uu", details={"value": Fraction(1, 3), "bound": Decimal("0.5"), "unconstrained": 1}))
    merged = row.merge(first, Findings(sides="uv", details={"value": Decimal("0.4"), "bound": 1}))
    assert merged == Findings(0, "uv", {"value": Decimal("0.4"), "bound": Decimal("0.5"), "unconstrained": 1})
    assert not row.is_settled(merged)
    assert row.is_settled(stored(row.merge(first, Findings(details={"bound": Fraction(1, 3)}))))


def test_subsidised_orientation_does_not_show_that_a_fair_one_exists():
    row = GOALS["subsidy"]
    paid = row.merge(Findings(), Findings(sides="u", details={"value": 3, "payments": [["a", 0], ["b", 3]]}))
    assert (paid.exists, row.is_settled(paid)) == (None, False)
    proven = row.merge(stored(paid), Findings(details={"bound": 3}))
    assert (proven.exists, row.is_settled(proven), proven.details["payments"]) == (False, True, [["a", 0], ["b", 3]])
    free = row.merge(paid, Findings(sides="v", details={"value": 0, "payments": [["a", 0], ["b", 0]]}))
    assert (free.exists, row.is_settled(free), free.sides) == (True, True, "v")


def test_subsidy_refuses_other_notions_by_name():
    with pytest.raises(InputError, match="goal subsidy does not apply to efx; ask for ef"):
        Question.of("efx", "subsidy")
