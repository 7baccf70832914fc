"""The search for an obstruction in the general model. An agent to whom all is worth 0 accepts every assignment."""

import contextlib
import math
from collections.abc import Collection

from fairorient.model.instance import Instance
from fairorient.model.result import Result
from fairorient.proofs.explanation import Found
from fairorient.runtime import clock
from fairorient.runtime.budget import Stopped
from fairorient.solve import ask


def find_market_obstruction(result: Result, seconds: float | None, megabytes: float | None) -> Found:
    """Of a result that says that nothing complete is fair. Agents are left out in batches, which halve on a failure."""
    deadline = math.inf if seconds is None else clock.now() + seconds
    instance = result.instance
    agents = instance.agents
    hyperedges = instance.hyperedges
    question = result.question._replace(goal="exists", method="auto")

    def can_satisfy(judges: Collection[int]) -> bool:
        heard = {agents[judge] for judge in judges}
        goods = [[(agent, value if agent in heard else 0) for agent, value in ends] for ends in hyperedges]
        muted = Instance.from_dict({"hyperedges": goods, "isolated": agents}, signed=True)
        answer = ask(muted, question, time_limit=max(0.0, deadline - clock.now()), memory_limit=megabytes)
        if answer.exists is None or clock.now() > deadline:
            raise Stopped(answer.status)
        return answer.exists

    needed: list[int] = []
    untried = list(range(len(agents)))
    batch = max(1, len(untried) // 2)
    with contextlib.suppress(Stopped):
        while untried:
            if not can_satisfy(needed + untried[:-batch]):
                del untried[-batch:]
                batch *= 2
            elif min(batch, len(untried)) > 1:
                batch = min(batch, len(untried)) // 2
            else:
                needed.append(untried.pop())
    judges = sorted(needed + untried)
    heard = {agents[judge] for judge in judges}
    goods = [good for good, ends in enumerate(hyperedges) if any(agent in heard for agent, _ in ends)]
    # A good worth 0 to all the judges can still be one that they must be able to drop.
    if any(notion.drops_others_zero or notion.drops_own_zero for notion, _ in question.notion.conditions):
        goods = list(range(instance.m))
    return Found(judges=judges, goods=goods, bystanders=[], is_minimal=not untried)
