"""The one entry point: an instance, a question and a budget in, a verified result out."""

import functools
import math
from collections.abc import Callable
from numbers import Integral, Real
from time import perf_counter
from typing import Any

from fairorient.decomposition import Decomposition
from fairorient.errors import InputError
from fairorient.instance import Instance
from fairorient.options import FAIRNESS, GOALS, METHODS, choice, megabytes
from fairorient.result import Result, letters
from fairorient.supervision import Supervisor

_UNSUPERVISED = Supervisor()
_TINY_GOODS = 24


def solve(
    instance: Instance,
    fairness: str = "ef",
    goal: str = "charity",
    method: str = "auto",
    *,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int = 1,
    seed: int = 0,
    decomposition: Decomposition | None = None,
    supervisor: Supervisor = _UNSUPERVISED,
) -> Result:
    """Decide whether the instance has a fair orientation (goal `exists`), or find its minimum `charity`.

    `time_limit` is in seconds and `memory_limit` in MB, or text such as "4G". Reaching one is no error: the result
    then has the best bounds known. Raises MethodError if a named method does not apply.
    """
    if fairness not in FAIRNESS or goal not in GOALS or method not in METHODS:
        fairness, goal = choice("fairness", fairness, FAIRNESS), choice("goal", goal, GOALS)
        method = choice("method", method, METHODS)
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an Instance, not a {type(instance).__name__}; see Instance.from_edges")
    if time_limit is not None and not (isinstance(time_limit, (float, int, Real)) and time_limit >= 0):
        raise InputError(f"time limit {time_limit!r} is not a number of seconds")
    if not (isinstance(threads, (int, Integral)) and isinstance(seed, (int, Integral)) and threads >= 1):
        raise InputError("threads must be a whole number from 1, and the seed a whole number")
    if decomposition is not None and not isinstance(decomposition, Decomposition):
        raise InputError(
            "decomposition must be a Decomposition; fairorient.formats.read_decomposition reads a .td file"
        )
    memory = None if memory_limit is None else megabytes(memory_limit)
    if method == "auto" and decomposition is None and (result := _solve_tiny(instance, fairness, goal)):
        return result

    from fairorient.answering import answer

    seconds = math.inf if time_limit is None else float(time_limit)
    return answer(instance, fairness, goal, method, seconds, memory, int(threads), int(seed), decomposition, supervisor)


@functools.cache
def _tiny_kernel() -> Callable[..., Any]:
    from fairorient.compiling import compile_kernels, unchecked
    from fairorient.kernels.tiny import solve_tiny

    compile_kernels()
    return unchecked(solve_tiny)


def _solve_tiny(instance: Instance, fairness: str, goal: str) -> Result | None:
    """A sweep calls this a million times. It ends within a millisecond or declines, so it needs no budget."""
    goods, n, _, exact = instance.packed
    if len(goods) > _TINY_GOODS or exact is not None:
        return None
    kernel, start, complete = _tiny_kernel(), perf_counter(), goal == "exists"
    charity, sides = kernel(goods, n, fairness == "efx", complete)
    if charity < 0:
        return None
    short = None if complete and charity else letters(sides)
    stats = {"n": instance.n, "m": len(goods), "used": ["tiny"]}
    return Result(instance, fairness, goal, "solved", charity, short, "tiny", perf_counter() - start, stats)
