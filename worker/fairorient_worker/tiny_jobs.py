"""The tiny jobs of a large pack, a run of them at a time. Alone, each would spend most of its time in Python."""

import functools
from collections.abc import Sequence

from fairorient import jsontext
from fairorient.engines.graph.tiny import driver
from fairorient.model.question import Question
from fairorient_db.queue.jobs import Job
from fairorient_db.queue.outcomes import Outcome


def outcomes_of(jobs: Sequence[Job]) -> dict[int, Outcome]:
    """By job, for those that `ask` would answer at once too."""
    by_question: dict[Question, list[Job]] = {}
    for job in jobs:
        if 0 < job.m <= driver.MOST_GOODS and not job.seconds and job.options.decomposition is None:
            by_question.setdefault(job.question, []).append(job)
    outcomes = {}
    for question, asked in by_question.items():
        answers = driver.answer_many([job.content for job in asked], [job.m for job in asked], question)
        for job, (findings, seconds) in zip(asked, answers, strict=False):
            if findings is not None:
                outcomes[job.id] = Outcome("solved", findings, driver.NAME, None, seconds, _stats(job.n, job.m))
    return outcomes


@functools.lru_cache(maxsize=4096)
def _stats(n: int, m: int) -> str:
    return jsontext.dumps(driver.stats_of(n, m)).decode()
