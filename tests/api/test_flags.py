"""The library declares each flag once, and the commands, HTTP, the client and the form agree with it."""

import inspect
import re

import pytest

from fairorient import InputError, Instance, solve, solve_many
from fairorient.formats import ReadOptions
from fairorient.formats.options import READING_FLAGS
from fairorient.model.question import QUESTION_FLAGS, Question
from fairorient_api import Client
from fairorient_api.cli.batch_names import batch_name_for
from fairorient_api.cli.inputs import reader_flags
from fairorient_api.cli.question_flags import question_flags
from tests.commands import fairorient
from tests.service import sqlite_only

FLAGS = [*QUESTION_FLAGS.values(), *READING_FLAGS.values()]
TABLE = b"from;to;a;b\n1;2;0,5;1\n"
WORDS = {"delimiter": "semicolon", "decimal": "comma", "header": True, "value_column": ["a", "b"], "signed": True}
WORDS |= {"repeats": "Merge", "bipartite": True, "hash_names": False}
MARKET = '{"name": "market", "hyperedges": [[["ann", 3], ["bo", 1], ["cy", 0]], [["ann", 2]]]}\n'
GRAPH = '{"name": "graph", "hyperedges": [[["ann", 3], ["bo", 1]]]}\n'


@pytest.mark.parametrize("function", [solve, solve_many, Client.submit])
def test_public_signature_has_each_field_of_the_question(function):
    parameters = inspect.signature(function).parameters
    assert {name: parameters[name].default for name in Question._fields} == Question._field_defaults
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


@sqlite_only
def test_what_no_method_answers_is_not_stored(http):
    for fairness in ("2/3-efx", "ef1+efx"):
        answer = http.post(f"/v1/batches?name=b&fairness={fairness}", content=GRAPH)
        assert answer.status_code == 422
        assert f"no method answers {fairness}" in answer.json()["error"]["message"]
    with Client(http.url) as client:
        with pytest.raises(InputError, match="good 1 has 3 ends"):
            client.submit("b", Instance.from_matrix([[1], [2], [3]]))
        assert client.batches() == []
    receipt = http.post("/v1/batches?name=b", content=MARKET + GRAPH).json()
    assert (receipt["rejected"], receipt["new"]) == ([0], [1])
    assert receipt["errors"][0]["message"].startswith("market: good 1 has 3 ends")


@pytest.mark.parametrize("command", ["solve", "enumerate", "explain", "prove", "draw"])
def test_command_that_solves_refuses_three_ends_and_ratios(command):
    outcome = fairorient(command, "-", stdin=MARKET)
    assert outcome.status != 0
    assert "good 1 has 3 ends" in outcome.out + outcome.err
    outcome = fairorient(command, "-", "--fairness", "2/3-efx", stdin=GRAPH)
    assert outcome.status != 0
    assert "no method answers" in outcome.out + outcome.err


def test_verify_takes_three_ends_and_the_fairness_that_a_result_names():
    outcome = fairorient("verify", "-", '{"orientation": ["bo", "ann"], "fairness": "2/3-EF"}', stdin=MARKET)
    assert outcome.out == "market: 2/3-EF, with charity 0\n"
    outcome = fairorient("verify", "-", '["bo", "ann"]', "--fairness", "efx+0.9-ef", stdin=MARKET)
    assert outcome.out.startswith("market: not 0.9-EF+EFX")
    assert "ann envies bo by 0.7" in outcome.out
