"""The obstructions that pages and pictures share."""

import functools
import threading
from typing import Any, NamedTuple

import fairorient
from fairorient import InputError
from fairorient.errors import LimitError
from fairorient_api.local import Local
from fairorient_api.web.figures import FORMATS
from fairorient_db.records import JobStatus

_EXPLAINING_SECONDS = 20
_EXPLAINING_MEGABYTES = 2048
_KEPT_EXPLANATIONS = 32


class Explanation(NamedTuple):
    """An obstruction, apart from its instance, which may be large."""

    summary: str
    steps: list[str]
    #: By format. Empty if none was found, or if even the obstruction is too large to draw.
    figures: dict[str, str]


class Explainer:
    """It searches in the server's process, so for one job at a time and within limits, and keeps what it found."""

    def __init__(self, store: Local) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._found = functools.lru_cache(_KEPT_EXPLANATIONS)(self._search)

    def explanation(self, job: JobStatus) -> Explanation:
        if job["exists"] is not False:
            raise InputError(f"job {job['id']} has no obstruction, since its answer is not a proven no")
        with self._lock:
            return self._found(job["id"], job["fairness"])

    def _search(self, job: int, fairness: str) -> Explanation:
        limits: dict[str, Any] = {"time_limit": _EXPLAINING_SECONDS, "memory_limit": _EXPLAINING_MEGABYTES}
        try:
            found = fairorient.explain(self._store.instance(job), fairness, **limits)
        except LimitError:
            summary = "no obstruction was found within the limits of a page; `fairorient explain` can search for longer"
            return Explanation(summary=summary, steps=[], figures={})
        if found is None:
            summary = f"a second search found a fair orientation, so the answer of job {job} is wrong; please report it"
            return Explanation(summary=summary, steps=[], figures={})
        try:
            figures = {name: each.draw(found) for name, each in FORMATS.items()}
        except InputError:
            figures = {}
        return Explanation(summary=found.summary, steps=found.steps, figures=figures)
