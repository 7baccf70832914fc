"""The obstructions that pages and pictures share."""

import threading
from typing import Any, NamedTuple

import fairorient
from fairorient import InputError, Instance, Result
from fairorient.errors import LimitError
from fairorient.proofs.claims import is_plain, why_uncovered
from fairorient.proofs.obstruction import NOT_DRAWN
from fairorient_api.web.figures import FORMATS
from fairorient_api.web.goods import Good, goods_of

_EXPLAINING_SECONDS = 20
_EXPLAINING_MEGABYTES = 2048
_KEPT_EXPLANATIONS = 32
_GOODS_SHOWN = 100
_INDENT = "  "


class Step(NamedTuple):
    sentence: str
    #: Those of the case that it opens.
    steps: list["Step"]


class Explanation(NamedTuple):
    """An obstruction, apart from its instance, which may be large."""

    summary: str
    steps: tuple[Step, ...] = ()
    #: The first of its goods, and how many more it has.
    goods: tuple[Good, ...] = ()
    more_goods: int = 0
    #: By format. None if none was found, or if even the obstruction is too large to draw.
    figures: dict[str, str] | None = None


def is_proven_no(result: Result) -> bool:
    """Under the instance's own values, or under those of a counterexample."""
    details = result.findings.details
    return result.exists is False or (bool(details.get("counterexample")) and details.get("bound") != 0)


class Explainer:
    """It searches in the server's process, so for one job at a time and within limits, and keeps what it found."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._found: dict[tuple[int, int], Explanation] = {}

    def explanation(self, job: int, result: Result) -> Explanation:
        if not is_proven_no(result):
            raise InputError(f"job {job} has no obstruction, since its answer is not a proven no")
        if not is_plain(result.question, result.instance):
            return Explanation(f"no reason is given here: {why_uncovered(result.question) or NOT_DRAWN}")
        instance = result.instance
        if edges := result.findings.details.get("counterexample"):
            instance = Instance.from_edges(
                edges, agents=instance.agents, name=instance.name, metadata=instance.metadata, signed=True
            )
        key = job, hash(instance.content())  # Solving afresh may find another counterexample.
        with self._lock:
            if key not in self._found:
                if len(self._found) == _KEPT_EXPLANATIONS:
                    del self._found[next(iter(self._found))]
                self._found[key] = _search(job, instance, result.fairness)
            return self._found[key]


def _search(job: int, instance: Instance, fairness: str) -> Explanation:
    limits: dict[str, Any] = {"time_limit": _EXPLAINING_SECONDS, "memory_limit": _EXPLAINING_MEGABYTES}
    try:
        found = fairorient.explain(instance, fairness, **limits)
    except LimitError:
        return Explanation("no obstruction was found within the limits of a page; `fairorient explain` can take longer")
    if found is None:
        return Explanation(f"a second search found a fair orientation, so job {job} is wrong; please report it")
    try:
        figures = {name: each.draw(found) for name, each in FORMATS.items()}
    except InputError:
        figures = None
    goods = goods_of(instance, found.goods[:_GOODS_SHOWN])
    return Explanation(found.summary, _nested(found.steps), tuple(goods), len(found.goods) - len(goods), figures)


def _nested(sentences: list[str]) -> tuple[Step, ...]:
    """The sentences of a case are indented under the one that opens it."""
    levels: list[list[Step]] = [[]]
    for sentence in sentences:
        depth = (len(sentence) - len(sentence.lstrip(" "))) // len(_INDENT)
        del levels[depth + 1 :]
        step = Step(sentence.strip(), [])
        levels[-1].append(step)
        levels.append(step.steps)
    return tuple(levels[0])
