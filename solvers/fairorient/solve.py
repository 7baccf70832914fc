"""The one entry point: an instance, a question and a budget in, a verified result out."""

import functools
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Integral

from fairorient.errors import InputError
from fairorient.model.decomposition import Decomposition
from fairorient.model.instance import Instance
from fairorient.model.options import megabytes, seconds
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime.supervision import Supervisor

_UNSUPERVISED = Supervisor()
_plain_question = functools.cache(Question.of)


def solve(
    instance: Instance,
    fairness: str = "ef",
    goal: str = "charity",
    method: str = "auto",
    *,
    owners: str = "ends",
    fixed: Mapping[int, Hashable] | None = None,
    values: Iterable[object] | None = None,
    symmetric: bool = False,
    signed: bool = False,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int = 1,
    seed: int = 0,
    decomposition: Decomposition | None = None,
    supervisor: Supervisor = _UNSUPERVISED,
) -> Result:
    """Answer one question about an instance, exactly.

    Args:
        instance: The agents and their goods.
        fairness: A notion of envy, `ef`, `ef1`, `efx`, `efx-plus`, `efx-chores` or `efx-all`; a share, `prop`,
            `prop1`, `mms` or `pmms`; `po` for Pareto optimality; or `none`. A ratio, as in `2/3-efx`, asks for that
            part of what the notion demands, and `efx+po` for both at once.
        goal: `charity` for the fewest goods to donate, `exists` for whether none need be, `count`, `welfare`,
            `subsidy`, `egalitarian`, `nash`, `ratio`, `third-party`, `forced`, or over all valuations `always`,
            `sweep` and `worst`.
        method: `auto`, or one engine: `binary`, `heavy`, `treewidth`, `sat` or `cpsat`.
        owners: `ends` if a good may go only to its ends, or `anyone`.
        fixed: The owners that some goods must have, by their positions from 0.
        values: For a goal that ranges over valuations, the values that a good may have.
        symmetric: For such a goal, whether each good is worth the same to both its ends.
        signed: Allow negative numbers among `values`. An instance gets its chores when it is made.
        time_limit: Seconds. Compiling the kernels does not count.
        memory_limit: What the process may grow by: MB, or text such as "4G".
        threads: How many cores one hard question may use. With more than one, the orientation may vary.
        seed: Of the searches. On one thread, the same seed gives the same answer.
        decomposition: A tree decomposition for the DP to follow.
        supervisor: The workers' hook. It is not public.

    Returns:
        A `Result`. Reaching a limit is no error: the result then has the best bounds known.

    Raises:
        InputError: An argument is wrong.
        MethodError: A named method does not apply.

    Example:
        >>> path = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2, 2)])
        >>> print(solve(path, "ef"))
        no EF orientation; minimum charity 2
        >>> solve(path, "efx", time_limit=10).exists
        True
    """
    are_words = type(fairness) is type(goal) is type(method) is type(owners) is str
    if are_words and values is None and fixed is None and not symmetric:
        question = _plain_question(fairness, goal, method, None, False, owners)
    else:
        question = Question.of(fairness, goal, method, values, symmetric, owners, fixed, signed=signed)
    return ask(
        instance,
        question,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        decomposition=decomposition,
        supervisor=supervisor,
    )


def ask(
    instance: Instance,
    question: Question,
    *,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int = 1,
    seed: int = 0,
    decomposition: Decomposition | None = None,
    supervisor: Supervisor = _UNSUPERVISED,
) -> Result:
    """`solve`, for a caller that holds a `Question`."""
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an Instance, not a {type(instance).__name__}; see Instance.from_edges")
    if not (isinstance(threads, (int, Integral)) and isinstance(seed, (int, Integral)) and threads >= 1):
        raise InputError("threads must be a whole number from 1, and the seed a whole number")
    if decomposition is not None and not isinstance(decomposition, Decomposition):
        raise InputError(
            "decomposition must be a Decomposition; fairorient.formats.read_decomposition reads a .td file"
        )
    time_limit = seconds(time_limit)
    memory = None if memory_limit is None else megabytes(memory_limit)
    if decomposition is None:
        result = _shortcut()(instance, question)
        if result is not None:
            return result
    return _answer()(
        instance,
        question,
        supervisor,
        seconds=time_limit,
        megabytes=memory,
        threads=int(threads),
        seed=int(seed),
        decomposition=decomposition,
    )


@functools.cache
def _answer() -> Callable[..., Result]:
    """Imported on first use, since it brings in numba. So is the shortcut."""
    from fairorient.engines.answer import answer

    return answer


@functools.cache
def _shortcut() -> Callable[[Instance, Question], Result | None]:
    from fairorient.engines.graph.tiny.driver import answer_at_once

    return answer_at_once
