"""Searches written as generators, which keep their own place between turns."""

from collections.abc import Generator, Iterator

from fairorient.runtime.budget import Budget

#: Yields the work of each step that it takes.
Steps = Iterator[float]

# What the interpreter spends around a step.
_WORK_PER_STEP = 10


def take_steps(steps: Steps, work: float, budget: Budget) -> float:
    """Go on for about this much work. Returns the work done, which is 0 only if no step was left."""
    done = 0.0
    for step in steps:
        done += step + _WORK_PER_STEP
        budget.poll()
        if done >= work:
            break
    return done


def for_a_while(steps: Steps, work: float) -> Generator[float, None, bool]:
    """Some of the steps, after which they can be resumed. Returns whether there was any."""
    taken = False
    for step in steps:
        taken = True
        yield step
        work -= step
        if work <= 0:
            break
    return taken
