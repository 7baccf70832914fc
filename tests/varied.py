"""Stored results of every kind, made without a solver, for tests of what reads them."""

import random
from decimal import Decimal
from fractions import Fraction

from fairorient import Instance, jsontext
from fairorient.integers import LongInteger
from fairorient.model.findings import Findings
from fairorient.model.goals import GOALS
from fairorient_db.options import questions_for
from fairorient_db.queue.outcomes import Outcome
from tests.stores import drain, tiny

HOSTILE = '=cmd|"<img src=x onerror=alert(1)>";@a\t\x1b[31m\0 é'
EXACT = Instance.from_edges(
    [(7, "7", Decimal("0.1000000000000000000001"), 10**30), ("7", HOSTILE, "1/3", 2), (-1, -1, 1, 1)],
    agents=["alone"],
    name=HOSTILE,
    metadata={HOSTILE: HOSTILE, "p": Decimal("0.30000000000000000004")},
)


def invented(job):
    """Not a true answer: only its shape is right."""
    rng = random.Random(job.id)
    status = rng.choices(["solved", "timeout", "failed"], [20, 3, 1])[0]
    if status == "failed":
        return Outcome(status, error="it broke")
    charity = min(job.m, rng.choice([0, 0, 1, 2, 3, 9]) + (status == "timeout"))
    sides = "-" * charity + "".join(rng.choices("uv", k=job.m - charity))
    width = rng.choice([None, 2, 3])
    stats = jsontext.dumps({"n": job.n, "m": job.m} | ({"width": width} if width else {})).decode()
    method = "treewidth" if width else rng.choice(["sat", "binary"])
    return Outcome(status, Findings(charity * (status == "solved"), sides), method, width, rng.random() ** 4, stats)


def fill(store, batch="b", count=150, seed=0):
    rng = random.Random(seed)
    instances = list(tiny(count, seed))
    for number, instance in enumerate(instances):
        mixed = rng.choice([1, "1", Decimal("2.5"), "x", "Y", 2**70, 2**70 + 1])
        instance.metadata = {"family": rng.choice(["tree", "grid"]), "k": number % 40, "mixed": mixed}
        instance.metadata |= {"deep": {"even": number % 2 == 0}} if number % 3 else {}
    store.submit(batch, instances, questions_for(("ef", "efx")))
    drain(store, invented)


def fill_exact(store, batch="exact"):
    store.submit(batch, [EXACT])
    drain(store, lambda job: Outcome("solved", Findings(1, "uv-"), "sat"))


#: Neighbours that no double tells apart, and numbers beyond doubles, index entries and what Python prints.
AMOUNTS = [
    *(2**53 + 1, 2**53, 0, Decimal("-2.5"), Fraction(1, 3), Decimal("0.33333333333333333333"), Decimal("0.1"), 9, 10),
    *(10**400 + 1, 10**400, LongInteger(7**6000), LongInteger(7**6000 - 1)),
]
DETAILS = {
    "value": 2**53 + 1,
    "bound": 2**53 + 1,
    "unconstrained": Decimal("2.5"),
    "payments": [["ann", Fraction(7, 3)], ['"always":true', 0]],
    "always": False,
    "counterexample": [["ann", '"always":true', 41, 43]],
    "histogram": {"0": 3, "1": 2**70},
    "positive": 2,
    "most_positive": 2,
    "possible": [["ann", '"always":true']],
    "upper_bound": 1,
}


def fill_values(store, batch="values"):
    """A result for each of the amounts in their order, and a last one that has none."""
    store.submit(batch, tiny(len(AMOUNTS) + 1), questions_for("ef", "welfare"))
    outcomes = [Outcome("solved", Findings(details={"value": amount, "bound": amount})) for amount in AMOUNTS]
    outcomes.append(Outcome("failed", error="it broke"))
    drain(store, lambda job: outcomes.pop(0))


def fill_goals(store, batch="goals"):
    """A result for each goal, in the order of the table."""

    def outcome(job):
        goal = job.question.goal_row
        details = {key: DETAILS[key] for key in goal.keys}
        sides = "1" if job.question.anyone else "v"
        return Outcome("solved", Findings(sides=None if goal.takes_values else sides, details=details))

    for goal in GOALS.values():
        values = [0, Fraction(1, 3)] if goal.needs_values else None
        questions = questions_for("ef", goal.name, values=values)
        store.submit(batch, [Instance.from_edges([("ann", '"always":true')], name=goal.name)], questions)
    drain(store, outcome)
