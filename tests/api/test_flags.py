"""The library declares each flag once, and the commands, HTTP, the client and the form agree with it."""

import inspect
import re

import pytest

from fairorient import InputError, solve, solve_many
from fairorient.formats import ReadOptions
from fairorient.formats.options import READING_FLAGS
from fairorient.model.question import QUESTION_FLAGS, TYPED_FLAGS, Question
from fairorient.model.question_lists import questions_from, words_of
from fairorient_api import Client
from fairorient_api.cli.batch_names import batch_name_for
from fairorient_api.cli.inputs import reader_flags
from fairorient_api.cli.question_flags import question_flags
from tests.commands import fairorient
from tests.service import sqlite_only

FLAGS = [*TYPED_FLAGS.values(), *READING_FLAGS.values()]
TABLE = b"from;to;a;b\n1;2;0,5;1\n"
WORDS = {"delimiter": "semicolon", "decimal": "comma", "header": True, "value_column": ["a", "b"], "signed": True}
WORDS |= {"repeats": "Merge", "bipartite": True, "hash_names": False}
MARKET = '{"name": "market", "hyperedges": [[["ann", 3], ["bo", 1], ["cy", 0]], [["ann", 2]]]}\n'
GRAPH = '{"name": "graph", "hyperedges": [[["ann", 3], ["bo", 1]]]}\n'


@pytest.mark.parametrize("function", [solve, solve_many, Client.submit])
def test_public_signature_has_each_field_of_the_question(function):
    parameters = inspect.signature(function).parameters
    defaults = Question._field_defaults | {"fixed": None}
    del defaults["fix"]  # Programs have positions.
    assert {name: parameters[name].default for name in defaults} == defaults
    assert list(QUESTION_FLAGS) == list(Question._fields)


def test_commands_make_what_the_library_would():
    asked = question_flags(fairness=["EFX", "ef", "efx"], goal="sweep", values="2, -1/2", symmetric=True, signed=True)
    assert [question.key for question in asked] == [f"{n} sweep auto values=-0.5,2 symmetric" for n in ("efx", "ef")]
    assert question_flags() == (Question(),)
    assert reader_flags(value_column=["a"], header=False) == ReadOptions(value_columns=("a",), header=False)
    with pytest.raises(InputError, match="--signed"):
        question_flags(goal="sweep", values="2,-1")


@sqlite_only
def test_each_flag_is_an_option_a_parameter_and_a_control(http):
    options = re.findall(r"--[a-z-]+", fairorient("solve", "--help").out)
    parameters = http.get("/openapi.json").json()["paths"]["/v1/batches"]["post"]["parameters"]
    controls = re.findall(r'name="(\w+)"', http.get("/").text)
    assert "--fixed" not in options and "fixed" in [parameter["name"] for parameter in parameters]
    for flag in FLAGS:
        assert set(flag.option.split("/")) <= set(options)
        assert flag.name in [parameter["name"] for parameter in parameters]
        assert controls.count(flag.name) == 1 or (flag.several and controls.count(flag.name) > 1)


@sqlite_only
def test_default_names_of_batches_are_as_released(http, tmp_path):
    answer = http.post("/v1/batches", params={"format": "csv", **WORDS}, content=TABLE)
    assert answer.json()["name"] == "batch-644d51f18a8e"
    path = tmp_path / "table.csv"
    path.write_bytes(TABLE)
    assert batch_name_for([str(path)], question_flags(), reader_flags(**WORDS)) == "table-dd9a3cc3"


@pytest.mark.parametrize(
    "words",
    [
        {"fairness": ["mms+efx", "ef"], "goal": ["exists", "ratio"]},
        {"goal": ["third-party", "count"]},
        {"goal": ["third-party", "count"], "owners": "anyone", "fix": ["piano=ann", "2=bo"]},
        {"goal": ["charity", "sweep"], "values": "-1,1/3", "symmetric": True, "signed": True, "method": "sat"},
        {"fixed": '{"0": "a, b", "3": [1, 2]}'},
    ],
)
def test_words_that_a_client_sends_make_the_same_questions(words):
    questions = questions_from(words)
    assert len(questions) == len(words.get("fairness", "e")) * len(words.get("goal", "c"))
    assert questions_from(words_of(questions)) == questions


def test_values_go_to_the_goals_that_take_them():
    asked = question_flags(goal=["charity", "always"], values="1,2")
    assert [question.key for question in asked] == ["ef charity auto", "ef always auto values=1,2"]
    with pytest.raises(InputError, match="takes no --values"):
        question_flags(goal=["charity", "count"], values="1,2")


def test_further_goal_or_fixed_good_makes_another_default_name(tmp_path):
    path = tmp_path / "graph.json"
    path.write_text(GRAPH)
    asked = [{}, {"goal": ["charity", "count"]}, {"goal": ["charity", "nash"]}, {"fix": ["1=ann"]}, {"fix": ["1=bo"]}]
    assert len({batch_name_for([str(path)], question_flags(**words), ReadOptions()) for words in asked}) == len(asked)


def test_verify_takes_three_ends_and_the_fairness_that_a_result_names():
    outcome = fairorient("verify", "-", '{"orientation": ["bo", "ann"], "fairness": "2/3-EF"}', stdin=MARKET)
    assert outcome.out == "market: 2/3-EF, with charity 0\n  it reaches the EF ratio 2/3\n"
    outcome = fairorient("verify", "-", '["bo", "ann"]', "--fairness", "efx+0.9-ef", stdin=MARKET)
    assert outcome.out.startswith("market: not 0.9-EF+EFX")
    assert "ann envies bo by 0.7" in outcome.out
