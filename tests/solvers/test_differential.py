"""The differential script finds no fault in the engines, and does find one that is put there."""

from random import Random

import pytest

from fairorient.engines.graph.learning.driver import Learning
from fairorient.model.fairness import ENVY_NOTIONS
from scripts import differential
from scripts.race import assorted
from tests import definitions


def test_the_engines_agree_on_some_cases():
    tally = differential.run_cases(0, range(40))
    assert tally.faults == []
    assert tally.counts["all", "bounds"] > 200


def test_an_engine_that_overstates_its_bound_is_caught(monkeypatch):
    def overstate(learning, work):
        learning._subproblem.raise_bound(1)
        return 0

    monkeypatch.setattr(Learning, "run", overstate)
    monkeypatch.setattr(differential, "method_answers", lambda *_: ())
    assert any("contradicts" in fault for fault in differential.run_cases(0, range(15)).faults)


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_copies_keep_the_minimum_charity(fairness):
    rng = Random(fairness)
    for _ in range(10):
        edges = assorted.draw(rng)[1][:5]
        copy = assorted.rescaled(rng, assorted.relabelled(rng, edges))
        assert definitions.min_charity(copy, fairness) == definitions.min_charity(edges, fairness)
