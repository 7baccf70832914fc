"""The general questions from start to end, with the real engines."""

import json

from fairorient import solve_many
from fairorient.model.question import Question
from tests.commands import fairorient
from tests.questions import MARKET, TRIO, exhausted
from tests.service import postgres_if_thorough

GOALS = ["exists", "count", "welfare", "egalitarian", "nash", "ratio", "third-party", "forced"]
BOTH = "".join(json.dumps(instance.to_dict()) + "\n" for instance in (MARKET, TRIO))


def answer(record):
    """What any two proofs agree on."""
    keys = ("name", "fairness", "goal", "owners", "fixed", "status", "exists", "value", "positive")
    return [record.get(key) for key in keys], [sorted(owners) for owners in record.get("possible") or ()]


@postgres_if_thorough
def test_workers_store_what_solve_answers_and_it_all_verifies(service):
    path = service.file([MARKET, TRIO])
    flags = ["--fairness", "ef", "--fairness", "mms+po", "--owners", "anyone", "--fix", "1=bo"]
    flags += [word for goal in GOALS for word in ("--goal", goal)]
    run = service.call("run", path, *flags, "--workers", 1, "--batch", "b", "--json")
    stored = [json.loads(line) for line in run.out.splitlines()]
    assert len(stored) == 4 * len(GOALS) and "MMS+PO nash, owners anyone, good 1 fixed to bo" in run.err
    assert list(map(answer, stored)) == list(map(answer, fairorient("solve", path, *flags, "--json").records))
    for record in stored:
        if record["goal"] in ("exists", "third-party", "forced"):
            result = service.store.job_and_result(record["id"])[1]
            assert answer(record) == answer(exhausted(result.instance, result.question).to_dict())
    verified = fairorient("verify", path, "-", "--strict", "--json", stdin=run.out)
    assert verified.status == 0 and len(verified.records) == sum(each["orientation"] is not None for each in stored)
    service.call("export", "--batch", "b", "-o", "b.zip")
    service.call("import", "b.zip", "--batch", "copy")
    assert service.counts("copy") == {"solved": len(stored)}


def test_solve_says_who_gets_and_who_can_get_each_good():
    flags = ["--fairness", "none", "--goal", "welfare", "--owners", "anyone", "--fix", "lamp=ann"]
    lines = fairorient("solve", "-", *flags, stdin=BOTH.splitlines()[0]).out.splitlines()
    assert lines[0].startswith("market: with lamp fixed to ann, greatest unconstrained welfare of an allocation 19/3")
    assert lines[1:] == ["  ann gets piano, lamp (as a third party)", "  bo gets sofa"]
    flags = ["--fairness", "none", "--goal", "forced", "--fix", "piano=bo"]
    lines = fairorient("solve", "-", *flags, stdin=BOTH.splitlines()[0]).out.splitlines()
    assert (lines[1], lines[3]) == ("  piano must go to bo", "  lamp can go to bo or cy")
    flags = ["--goal", "forced"]
    assert fairorient("solve", "-", *flags, stdin=BOTH.splitlines()[1]).out == "trio: no EF orientation\n"


def test_draw_solves_for_what_its_flags_ask():
    table = fairorient("draw", "-", "--fairness", "mms", stdin=BOTH).out
    assert table.count("cell owned") == 3 and "an MMS orientation exists" in table
    graph = fairorient("draw", "-", "--name", "trio", "--goal", "third-party", stdin=BOTH).out
    assert graph.count("good third-party") == 1


def test_enumerate_lists_allocations_that_say_what_they_are():
    listed = fairorient("enumerate", "-", "--owners", "anyone", "--fix", "1=cy", "--fix", "3=bo", stdin=BOTH)
    assert sorted(each["orientation"] for each in listed.records) == [
        ["cy", "ann", "bo", owner] for owner in ("ann", "bo", "cy")
    ]
    assert "market: with piano fixed to cy and lamp to bo, no EF allocation" in listed.err
    assert listed.records[0] | {"orientation": None} == {
        "name": "trio",
        "fairness": "ef",
        "owners": "anyone",
        "fixed": {"0": "cy", "2": "bo"},
        "orientation": None,
    }


def test_solve_many_asks_several_goals_of_allocations():
    goals = ["third-party", "nash"]
    frame = solve_many([MARKET, TRIO], "ef", goals, owners="anyone", fixed={3: "cy"}, workers=1, progress=False)
    assert frame["goal"].tolist() == goals * 2
    assert frame["status"].tolist() == ["failed", "failed", "solved", "solved"]
    assert "there are 3 goods" in frame["error"][0]
    assert (frame["value"][2], frame["positive"][3], frame["fixed"][0]) == (2, 2, {"3": "cy"})
    assert frame["result"][0].question == Question.of("ef", "third-party", fixed={3: "cy"})
