"""The tiny jobs of a large pack, a run of them at a time. Alone, each would spend most of its time in Python."""

import functools
from collections.abc import Sequence

from fairorient import jsontext
from fairorient.engines.general import small
from fairorient.engines.graph.tiny import driver
from fairorient.model.question import Question
from fairorient_db.queue.jobs import Job
from fairorient_db.queue.outcomes import Outcome


def outcomes_of(jobs: Sequence[Job]) -> dict[int, Outcome]:
    """By job, for those that `ask` would answer at once too."""
    by_kind: dict[tuple[Question, bool], list[Job]] = {}
    for job in jobs:
        is_graph = job.content.startswith('{"edges"')
        most_goods = driver.MOST_GOODS if is_graph else small.MOST_STORED_GOODS
        if 0 < job.m <= most_goods and not job.seconds and job.options.decomposition is None:
            by_kind.setdefault((job.question, is_graph), []).append(job)
    outcomes = {}
    for (question, is_graph), asked in by_kind.items():
        engine = driver if is_graph else small
        answers = engine.answer_many([job.content for job in asked], [job.m for job in asked], question)
        for job, (findings, seconds) in zip(asked, answers, strict=False):
            if findings is not None:
                stats = _stats(job.n, job.m, engine.NAME)
                outcomes[job.id] = Outcome("solved", findings, engine.NAME, None, seconds, stats)
    return outcomes


@functools.lru_cache(maxsize=4096)
def _stats(n: int, m: int, method: str) -> str:
    return jsontext.dumps(driver.stats_of(n, m) | {"used": [method]}).decode()
