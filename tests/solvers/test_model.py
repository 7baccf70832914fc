"""The tables, the question, and the verifiers against the definitions."""

import doctest
import importlib
import random
import typing
from fractions import Fraction

import numpy as np
import pytest

import fairorient
from fairorient import InputError, Instance, drawing, formats, generators, solve, verify
from fairorient.core.rules import RULES
from fairorient.core.verification import UNFAIR, verified_charity
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.question import Question
from tests import definitions, referee
from tests.solvers import samples


@pytest.mark.parametrize("signs", samples.SIGNS)
@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_verifiers_and_referee_agree_with_the_definitions(fairness, signs):
    rng, verdicts = random.Random(fairness + signs), []
    for _ in range(400):
        edges = samples.multigraph(rng, rng.randint(2, 5), rng.choice([2, 4, 6, 30]), rng.choice(list(samples.VALUES)))
        edges, isolated = samples.with_signs(rng, edges, signs), ["alone"] * (rng.random() < 0.3)
        instance = Instance.from_edges(edges, agents=isolated, signed=True)
        sides = [rng.choice([0, 1, 2, 2] if len(edges) < 30 else [0, 1] + [2] * 8) for _ in edges]
        owners = [None if side == 2 else edge[side] for edge, side in zip(edges, sides, strict=True)]
        verdicts.append(definitions.is_fair(edges, owners, fairness, isolated))
        assert (
            bool(verify(instance, owners, fairness))
            == referee.is_fair(edges, owners, fairness, isolated)
            == verdicts[-1]
        )
        packed = instance.packed
        if fairness in RULES and not packed.is_rounded:
            charity = verified_charity(packed.goods, packed.n, len(isolated), np.array(sides, np.int8), RULES[fairness])
            assert charity == (sides.count(2) if verdicts[-1] else UNFAIR)
    assert min(verdicts.count(True), verdicts.count(False)) > 20


def test_unknown_notion_is_refused_by_everybody():
    instance = Instance.from_edges([(0, 1)])
    with pytest.raises(InputError, match="choose from ef, ef1"):
        verify(instance, [0], "ef9")
    with pytest.raises(InputError, match="choose from ef, ef1"):
        solve(instance, "ef9")
    with pytest.raises(ValueError, match="ef9"):
        referee.is_fair([[0, 1, 1, 1]], [0], "ef9")


@pytest.mark.parametrize(
    "make",
    [
        lambda **signed: Instance.from_edges([(0, 1, -1)], **signed),
        lambda **signed: Instance.from_edges([("a", "b", 1, -0.5)], **signed),
        lambda **signed: Instance.from_dict({"edges": [[0, 1, "-1/3"]]}, **signed),
        lambda **signed: Instance.from_valuations({"a": {"x": -1}, "b": {"x": 2}}, **signed),
    ],
)
def test_chore_needs_the_flag_which_the_error_names(make):
    with pytest.raises(InputError, match="--signed"):
        make()
    assert min(make(signed=True).edges[0][2:]) < 0


def test_key_of_a_released_question_is_as_stores_have_it():
    assert Question.of("EFX", "Charity").key == "efx charity auto"


def test_equal_questions_have_one_key_which_gives_them_back():
    question = Question.of("efx", "sweep", values=[2.0, Fraction(1, 3), -0.5, 2], symmetric=True, signed=True)
    assert question.key == "efx sweep auto values=-0.5,1/3,2 symmetric"
    assert Question.from_key(question.key) == question


PUBLIC = {
    name: getattr(package, name)
    for package in (fairorient, drawing, formats, generators)
    for name in package.__all__
    if callable(getattr(package, name)) and not typing.get_origin(getattr(package, name))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_public_name_is_documented_and_its_examples_run(name):
    public = PUBLIC[name]
    assert public.__doc__
    names = {**vars(importlib.import_module(public.__module__)), "fairorient": fairorient, "Instance": Instance}
    examples = doctest.DocTestFinder().find(public, name, globs=names)
    assert not any(doctest.DocTestRunner().run(example).failed for example in examples)
    assert isinstance(public, type) or any(example.examples for example in examples)
