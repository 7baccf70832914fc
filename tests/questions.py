"""True answers to the general questions, found by trying everything, for tests of what stores and shows them."""

import itertools

from fairorient import Instance, Result, verify
from fairorient.model.findings import Findings
from fairorient.model.goals.charity import BEYOND_CHARITY
from fairorient.model.goals.forced import possible_owners
from fairorient_db.queue.outcomes import Outcome

MARKET = Instance.from_dict(
    {
        "name": "market",
        "hyperedges": [
            [["ann", 4], ["bo", 1], ["cy", 1]],
            [["ann", 1], ["bo", "7/3"], ["cy", 1]],
            [["bo", 1], ["cy", 5]],
        ],
        "goods": ["piano", "sofa", "lamp"],
    }
)
#: It has no EF orientation. It has an EF allocation, in which cy gets one of the three valued goods.
TRIO = Instance.from_edges([("ann", "bo", value) for value in (1, 1, 1, 0)], agents=["cy"], name="trio")


def exhausted(instance, question):
    """The result of `exists`, `charity`, `third-party` or `forced`."""
    fixed = dict(question.fixed)
    choices = [instance.agents if question.anyone else [agent for agent, _ in ends] for ends in instance.hyperedges]
    if question.goal_row.donates:
        choices = [[*agents, None] for agents in choices]
    verdicts = {
        owners: verify(instance, list(owners), question.fairness, owners=question.owners, fixed=fixed)
        for owners in itertools.product(*choices)
    }
    fair = [owners for owners, verdict in verdicts.items() if verdict]
    if not fair and question.goal == "forced":
        return Result.of(instance, question, "solved", Findings(1, details={"possible": [[]] * instance.m}))
    if not fair:
        return Result.of(instance, question, "solved", BEYOND_CHARITY if question.goal_row.donates else Findings(1))
    best = min(fair, key=lambda owners: (verdicts[owners].charity, len(verdicts[owners].third_parties)))
    details = {}
    if question.goal == "third-party":
        details = dict.fromkeys(("value", "bound"), len(verdicts[best].third_parties))
    if question.goal == "forced":
        possible = [list(dict.fromkeys(owners)) for owners in zip(*fair, strict=True)]
        details = possible_owners(possible, is_all=True).details
    findings = Findings(verdicts[best].charity, instance.sides(best, anyone=question.anyone), details)
    return Result.of(instance, question, "solved", findings, stats={"n": instance.n, "m": instance.m})


def exhausted_job(job):
    return Outcome.of(exhausted(Instance.from_content(job.content.encode()), job.question))
