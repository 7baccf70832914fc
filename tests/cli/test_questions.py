"""The whole question in the commands: several goals, fixed goods, allocations, and what a piped result brings."""

import json

import pytest

from fairorient import InputError, Instance
from fairorient.model.question import Question
from tests.commands import fairorient
from tests.questions import MARKET, TRIO, exhausted

PAIR = '{"name": "pair", "edges": [["ann", "bo", 3, 1]]}\n'
KITE = '{"name": "kite", "edges": [[1, 2], [1, 3], [2, 3], [2, 4], [3, 4]]}\n'


def line(instance, **more):
    return json.dumps(instance.to_dict() | more) + "\n"


def exported(instance, *words, **keywords):
    """As `results --edges --json` gives it."""
    result = exhausted(instance, Question.of(*words, **keywords))
    return json.dumps(result.to_dict() | json.loads(instance.content())) + "\n"


@pytest.mark.parametrize(
    "goods, fix, fixed",
    [
        (None, ["2=bo", "good 1 = ann"], {0: "ann", 1: "bo"}),
        (["piano", "a=b"], ["piano=7", "a=b=bo"], {0: 7, 1: "bo"}),
        (["piano", "sofa"], ["#2=ann"], {1: "ann"}),
        (["2", "1"], ["1=bo"], {1: "bo"}),
        (["2", "1"], ["good 1=bo"], {0: "bo"}),
        ([101, 102], ["102=bo", "1=ann"], {0: "ann", 1: "bo"}),
    ],
)
def test_good_is_fixed_by_its_name_or_its_number_from_one(goods, fix, fixed):
    instance = Instance.from_edges([("ann", "bo"), ("bo", "ann")], agents=[7], metadata={"goods": goods})
    asked = Question.of(owners="anyone", fix=fix).about(instance)
    assert asked == Question.of(owners="anyone", fixed=fixed) == Question.from_key(asked.key)


@pytest.mark.parametrize(
    "fix, cause",
    [
        (["piano"], "write GOOD=AGENT"),
        (["0=ann"], "none of the 3 goods is '0'"),
        (["4=ann"], "none of the 3 goods is '4'"),
        (["harp=ann"], "none of the 3 goods is 'harp'"),
        (["sofa=ann"], "goods 2 and 3 both have that name"),
        (["piano=di"], "who is no agent"),
        (["piano=none"], "who is no agent"),
        (["3=ann"], "--owners anyone allows that"),
        (["piano=ann", "1=bo"], "fixed to both"),
    ],
)
def test_fixing_what_cannot_be_is_refused_by_name(fix, cause):
    text = line(MARKET, goods=["piano", "sofa", "sofa"])
    outcome = fairorient("solve", "-", *(f"--fix={word}" for word in fix), stdin=text)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_sentence_and_label_name_the_fixed_goods():
    question = Question.of("efx", "exists", owners="anyone", fixed={0: "bo", 2: "ann"})
    assert exhausted(MARKET, question).answer.startswith("with piano fixed to bo and lamp to ann, ")
    assert question.label == "EFX exists, owners anyone, good 1 fixed to bo and good 3 to ann"
    assert Question.of(fixed=dict.fromkeys(range(9), 0)).label.endswith("good 6 to 0 and 3 more fixed")
    with pytest.raises(InputError, match="for goods only"):
        Question.of("ef", "nash").about(Instance.from_edges([(1, 2, -1)], signed=True))


def test_second_goal_is_answered_too():
    flags = ["--goal", "count", "--goal", "sweep", "--values", "1,2", "--fairness", "efx", "--json"]
    count, sweep = fairorient("solve", "-", *flags, stdin=PAIR).records
    assert (count["goal"], count["value"], "values" in count) == ("count", 2, False)
    assert (sweep["goal"], sweep["values"], sweep["symmetric"]) == ("sweep", [1, 2], False)
    assert "one --goal" in fairorient("draw", "-", "--goal", "count", "--goal", "welfare", stdin=PAIR).err


def test_piped_counterexample_is_judged_by_its_own_notion():
    result = fairorient("solve", "-", "--fairness", "efx", "--goal", "always", "--json", stdin=KITE).out
    explained = fairorient("explain", "-", stdin=result)
    assert explained.out.startswith("kite: no EFX orientation") and "again" not in explained.err
    assert fairorient("explain", "-", "--fairness", "ef1", stdin=result).out == "kite: an EF1 orientation exists\n"
    [certificate] = fairorient("prove", "-", stdin=result).records
    assert (certificate["fairness"], certificate["lower_bound"]) == ("efx", 1)
    assert "is EFX for all" in fairorient("draw", "-", "--explain", stdin=result).out


def test_piped_results_keep_their_notions_and_goals():
    pair = Instance.from_dict(json.loads(PAIR))
    results = exported(pair, "efx", "exists") + exported(pair, "ef", "charity") + exported(pair, "ef", "exists")
    certificates = fairorient("prove", "-", stdin=results).records
    assert [(each["fairness"], each["lower_bound"]) for each in certificates] == [("efx", 0), ("ef", 1), ("ef", 1)]
    assert [each["orientation"] for each in certificates[1:]] == [[None], None]
    explained = fairorient("explain", "-", "--json", stdin=results).records
    assert [(each["fairness"], each["exists"]) for each in explained] == [("efx", True), ("ef", False)]
    assert {each["fairness"] for each in fairorient("prove", "-", "--fairness", "ef1", stdin=results).records} == {
        "ef1"
    }
    labelled = line(pair, fairness="efx")
    assert fairorient("prove", "-", stdin=labelled).records[0]["fairness"] == "ef"


@pytest.mark.parametrize("command", ["prove", "explain"])
def test_proofs_take_the_general_model_and_refuse_pareto_optimality_by_name(command):
    questions = [
        ([], exported(TRIO, "ef", "exists", owners="anyone")),
        ([], exported(TRIO, "ef", "exists", fixed={0: "bo"})),
        ([], line(MARKET)),
        (["--fairness", "mms", "--goal", "exists"], PAIR),
        (["--fairness", "2/3-efx"], PAIR),
    ]
    for flags, text in questions:
        outcome = fairorient(command, "-", *flags, stdin=text)
        assert outcome.status == 0, outcome
        assert command == "explain" or fairorient("check", "-", stdin=outcome.out).status == 0
    outcome = fairorient(command, "-", "--fairness", "ef1+po", "--goal", "exists", stdin=PAIR)
    assert (outcome.status, outcome.out) == (2, "") and "notion po" in outcome.err, outcome


def test_verify_judges_an_allocation_and_names_its_third_parties():
    owners = '["cy", "ann", "bo", "bo"]'
    refused = fairorient("verify", "-", owners, stdin=line(TRIO))
    assert refused.status == 1 and "--owners anyone" in refused.err
    judged = fairorient("verify", "-", owners, "--owners", "anyone", stdin=line(TRIO))
    assert judged.out == "trio: EF, with charity 0\n  good 1 goes to cy, a third party\n"
    result = exported(TRIO, "ef", "exists", owners="anyone", fixed={0: "cy"})
    [verdict] = fairorient("verify", "-", "--json", "--strict", stdin=result).records
    assert (verdict["fair"], verdict["third_parties"], verdict["fixed"]) == (True, {"0": "cy"}, {"0": "cy"})
    assert "good 1 is fixed to 'bo'" in fairorient("verify", "-", "--fix", "1=bo", stdin=result).out


def test_payments_do_not_excuse_a_fixed_good():
    paid = json.loads(PAIR) | {"orientation": ["ann"], "fairness": "ef", "goal": "subsidy", "payments": [["bo", 1]]}
    assert fairorient("verify", "-", "--strict", "--fix", "1=ann", stdin=json.dumps(paid)).status == 0
    assert "good 1 is fixed to 'bo'" in fairorient("verify", "-", "--fix", "1=bo", stdin=json.dumps(paid)).out


def test_verify_reports_shares_improvements_and_the_ratio_of_the_first_notion():
    owners = '["bo", "ann", "cy"]'
    lines = fairorient("verify", "-", owners, "--fairness", "prop+ef+po", stdin=line(MARKET)).out.splitlines()
    assert "  ann has 1, and PROP demands 5/3" in lines
    assert "  giving piano to ann, sofa to bo is better for some and worse for none" in lines
    assert lines[-1] == "  it reaches the PROP ratio 0.6"
    [verdict] = fairorient("verify", "-", owners, "--fairness", "ef+prop", "--json", stdin=line(MARKET)).records
    assert (verdict["ratio"], verdict["shortfalls"][0]["agent"], verdict["improvement"]) == (0.25, "ann", None)


@pytest.mark.parametrize("value, status", [(0, 0), ("1/4", 0), ("1/3", 1)])
def test_result_of_the_goal_ratio_is_held_to_its_value(value, status):
    result = line(MARKET, orientation=["bo", "ann", "cy"], fairness="ef", goal="ratio", value=value)
    assert fairorient("verify", "-", "--strict", stdin=result).status == status


def test_draw_shows_a_table_and_third_parties():
    table = fairorient("draw", "-", '["ann", "bo", null]', stdin=line(MARKET)).out
    assert (table.count("cell owned"), table.count("cell given-away")) == (2, 1)
    drawn = fairorient("draw", "-", '["cy", "ann", "bo", "bo"]', "--owners", "anyone", stdin=line(TRIO)).out
    assert drawn.count("good third-party") == 1
    piped = fairorient("draw", "-", stdin=exported(TRIO, "ef", "charity", fixed={0: "ann", 1: "ann"})).out
    assert "with good 1 fixed to ann and good 2 to ann, no EF" in piped and "whatever is donated" in piped
