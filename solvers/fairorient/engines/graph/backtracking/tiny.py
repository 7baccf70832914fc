"""`count`, `welfare` and `subsidy` for a few goods in one compiled call. It ends within milliseconds or declines."""

import functools
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from fairorient.core.rules import RULES
from fairorient.core.subsidies import paid_findings, scale_for_payments
from fairorient.engines.graph import backtracking
from fairorient.engines.graph.backtracking.search import COUNT, SUBSIDY, WELFARE, search_at_once
from fairorient.engines.graph.tiny import ENGINE
from fairorient.engines.graph.tiny.driver import MOST_GOODS
from fairorient.model.findings import Findings, letters
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime.jit import unchecked

_PURPOSES = {"count": COUNT, "welfare": WELFARE, "subsidy": SUBSIDY}


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(search_at_once)


def answer_at_once(instance: Instance, question: Question) -> Result | None:
    packed = instance.packed
    if instance.m > MOST_GOODS or packed.exact is not None or question.fairness not in backtracking.ENGINE.notions:
        return None
    _kernel()  # Loading it is no part of the solving time.
    start = perf_counter()
    findings = _findings(instance, RULES[question.fairness], _PURPOSES[question.goal])
    if findings is None:
        return None
    return Result(
        instance=instance,
        fairness=question.fairness,
        goal=question.goal,
        status="solved",
        lower_bound=findings.lower_bound,
        sides=findings.sides,
        method=ENGINE.name,
        seconds=perf_counter() - start,
        stats={"n": instance.n, "m": instance.m, "used": [ENGINE.name]},
        details=findings.details,
    )


def _findings(instance: Instance, rule: int, purpose: int) -> Findings | None:
    goods = instance.packed.goods
    if purpose != COUNT:
        scale = scale_for_payments(instance)
        if not scale.fits:
            return None
        goods = np.concatenate([goods[:, :2], scale.values], axis=1)
    n = instance.packed.n
    found, welfare, unconstrained, sides, payments = _kernel()(goods, n, instance.n - n, rule, purpose)
    if found < 0:
        return None
    details: dict[str, Any]
    if purpose == COUNT:
        details = {"value": found}
    elif purpose == WELFARE:
        value = scale.amount(welfare) if found else None
        details = {"value": value, "bound": value, "unconstrained": scale.amount(unconstrained)}
    elif found:
        details = dict(paid_findings(instance, scale, sides, payments.tolist()).details)
        details |= {"bound": details["value"], "exists": details["value"] == 0}
    else:
        details = {"value": None, "payments": None, "bound": None}
    return Findings(lower_bound=int(not found), sides=letters(sides) if found else None, details=details)
