"""A solve inside a solve: of one valuation, for the goals that range over many."""

from fairorient.engines.answer import answer
from fairorient.engines.graph.tiny.driver import answer_at_once
from fairorient.engines.valuations.domain import Solver, Valuation
from fairorient.model.findings import Findings
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Poll, Polling

_ISOLATED_AGENT = -1


def nested_solver(question: Question, isolated: int, poll: Poll) -> Solver:
    """It raises whatever `poll` raises, and returns only what is proven."""
    agents = [_ISOLATED_AGENT] if isolated else None

    def solve(valuation: Valuation) -> Findings:
        poll()
        instance = Instance.from_edges(valuation, agents=agents, signed=True)
        result = answer_at_once(instance, question)
        if result is None:
            result = answer(instance, question, Polling(poll))
        if result.status != "solved":
            raise Stopped(result.status, result.error)
        return result.findings

    return solve
