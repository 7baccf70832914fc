"""How far a running job has come, in the same words on a terminal and on a page."""

import datetime

from fairorient.model.goals import GOALS
from fairorient_db.records import Progress

_YEAR = 365.25 * 24 * 3600
_LIFETIME = 100 * _YEAR
_MOST_SPELLED_OUT = 10**15


def steps_in_words(progress: Progress) -> str:
    """For a job that has steps."""
    counts = f"{_count(progress['steps_done'] or 0)} of {_count(progress['steps'] or 0)}"
    goal = GOALS[progress["goal"]]
    unit = goal.even_steps
    if unit is None and goal.takes_values:
        return f"{(progress['steps_done'] or 0) / (progress['steps'] or 1):.2%} of the cubes closed"
    if unit is None:
        return f"step {counts}"
    seconds = progress["seconds_left"]
    if seconds is None:
        return f"{counts} {unit}"
    if seconds > _LIFETIME:
        return f"{counts} {unit}, could never finish: {_count(round(seconds / _YEAR))} years left"
    return f"{counts} {unit}, {datetime.timedelta(seconds=round(seconds))} left"


def _count(number: int) -> str:
    if number > _MOST_SPELLED_OUT:
        return f"{number:.2g}"
    return f"{number:,}"
