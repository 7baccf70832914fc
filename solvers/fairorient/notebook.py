"""Many instances in one call: on all cores, with a progress bar, into a DataFrame. No service is involved.

The processes are loky's. They start afresh without importing the caller's main module, so that a notebook, a script
without a guard and macOS all work alike.
"""

import contextlib
import sys
import time
from collections import deque
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from fairorient.errors import FairOrientError, InputError
from fairorient.model.findings import Findings
from fairorient.model.instance import Instance
from fairorient.model.options import megabytes, seconds
from fairorient.model.question import Question
from fairorient.model.question_lists import questions_for
from fairorient.model.result import Result
from fairorient.solve import ask

if TYPE_CHECKING:
    import pandas

Job = tuple[Instance, Question]
#: Positions among the jobs, which go to a process together.
Pack = list[int]
Answers = Generator[tuple[int, Result], None, None]

# Packs double in size, and a process hands back the rest of one that takes longer than this.
_PACK_SECONDS = 0.2
_LARGEST_PACK = 2000
_DIED = "its process died, perhaps for lack of memory; see memory_limit"
_COLUMNS = ("name", "fairness", "goal", "status", "exists", "charity", "lower_bound")
_LATER_COLUMNS = ("method", "seconds", "error")
_DTYPES = {"exists": "boolean", "always": "boolean", "charity": "Int64", "lower_bound": "Int64", "seconds": "float64"}


def solve_many(
    instances: Iterable[Any],
    fairness: str | Iterable[str] = "ef",
    goal: str | Iterable[str] = "charity",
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
    workers: int | None = None,
    progress: bool = True,
) -> "pandas.DataFrame":
    """Ask the same of many instances, on all cores.

    Args:
        instances: Any iterable of them, such as `formats.read` gives. Its notes are printed and its errors raised.
        fairness: One notion, or several.
        goal: One goal, or several.
        method: As for `solve`, like `owners`, `fixed`, `values`, `symmetric`, `signed`, `threads` and `seed`.
        time_limit: Seconds for each question.
        memory_limit: For each question: MB, or text such as "4G".
        workers: How many processes. By default, as many as fill the cores. With 1, this process does the work.
            So does a worker of `multiprocessing.Pool` or of Celery, which may not start processes.
        progress: Whether to show a bar on standard error.

    Returns:
        A row for each instance, notion and goal, in order, with the keys of a result, `n`, `m`, the metadata as
        `meta.KEY`, and the `Result` itself as `result`. A question that fails has the status `failed` and its
        `error`. After an interrupt the frame has what was solved, and the rest is `cancelled`.

    Raises:
        InputError: An argument is wrong.

    Example:
        >>> paths = [Instance.from_edges([(i, i + 1) for i in range(m)]) for m in (1, 2)]
        >>> solve_many(paths, ["ef", "efx"], workers=1, progress=False)["charity"].tolist()
        [1, 0, 2, 0]
    """
    from tqdm import tqdm

    notions = [fairness] if isinstance(fairness, str) else list(fairness)
    values = list(values) if isinstance(values, Iterator) else values
    if not notions:
        raise InputError("fairness must name at least one notion")
    questions = questions_for(notions, goal, method, values, symmetric, owners, fixed, signed=signed)
    jobs = [(instance, question) for instance in _checked(instances) for question in questions]
    limits = {
        "time_limit": seconds(time_limit),
        "memory_limit": None if memory_limit is None else megabytes(memory_limit),
    }
    settings = limits | {"threads": threads, "seed": seed}
    processes = min(_processes(workers, threads), len(jobs))
    results: dict[int, Result] = {}
    answers = _in_processes(jobs, settings, processes) if processes > 1 else _here(jobs, settings)
    with tqdm(total=len(jobs), unit=" questions", disable=not progress) as bar, contextlib.closing(answers):
        try:
            for position, result in answers:
                result.instance = jobs[position][0]
                results[position] = result
                bar.update()
        except KeyboardInterrupt:
            print(f"interrupted after {len(results):,} of {len(jobs):,} questions", file=sys.stderr)
    ordered = [results[i] if i in results else _unanswered(job, "cancelled") for i, job in enumerate(jobs)]
    return _frame(ordered, questions)


def _checked(instances: Iterable[Any]) -> Iterator[Instance]:
    from fairorient.formats import Note

    if not isinstance(instances, Iterable) or isinstance(instances, str):
        raise InputError(f"solve_many needs a list of instances, not a {type(instances).__name__}")
    for position, instance in enumerate(instances, 1):
        if isinstance(instance, InputError):
            raise instance
        if isinstance(instance, Note):
            print(f"note: {instance}", file=sys.stderr)
        elif isinstance(instance, Instance):
            yield instance
        else:
            raise InputError(
                f"item {position} is a {type(instance).__name__}, not an Instance; see Instance.from_edges"
            )


def _processes(workers: int | None, threads: int) -> int:
    import multiprocessing

    from fairorient.runtime.machine import cores

    if not all(isinstance(count, Integral) and count >= 1 for count in (threads, 1 if workers is None else workers)):
        raise InputError("workers and threads must be whole numbers from 1")
    if multiprocessing.current_process().daemon:  # It may not have children.
        return 1
    return int(workers or max(1, cores() // threads))


def _here(jobs: list[Job], settings: dict[str, Any]) -> Answers:
    for position, job in enumerate(jobs):
        yield position, _answer(job, settings)


def _answer(job: Job, settings: dict[str, Any]) -> Result:
    instance, question = job
    try:
        return ask(instance, question.about(instance), **settings)
    except Exception as error:
        return _unanswered(job, "failed", _cause(error))


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, FairOrientError) else f"{type(error).__name__}: {error}"


def _unanswered(job: Job, status: str, error: str | None = None) -> Result:
    instance, question = job
    return Result.of(instance, question, status, Findings(), error=error)


def _answer_pack(jobs: list[Job], settings: dict[str, Any]) -> list[Result]:
    """In a worker: the results of the first jobs, without their instances, which the caller has."""
    results = []
    deadline = time.monotonic() + _PACK_SECONDS
    for job in jobs:
        results.append(_answer(job, settings))
        results[-1].instance = Instance()
        if time.monotonic() > deadline:
            break
    return results


def _in_processes(jobs: list[Job], settings: dict[str, Any], processes: int) -> Answers:
    """Each process is a pool of its own, so that a job which kills one costs no other job its result."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait

    from loky import ProcessPoolExecutor

    waiting = deque(range(len(jobs)))
    #: Jobs that were in a pack that failed as a whole. Each is tried once more, alone.
    suspects: deque[int] = deque()
    pools = [ProcessPoolExecutor(max_workers=1) for _ in range(processes)]
    sizes = [1] * processes
    running: dict[Any, tuple[int, Pack]] = {}
    try:
        while waiting or suspects or running:
            for slot in set(range(processes)) - {slot for slot, _ in running.values()}:
                if pack := _next_pack(waiting, suspects, sizes[slot]):
                    running[pools[slot].submit(_answer_pack, [jobs[i] for i in pack], settings)] = slot, pack
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                slot, pack = running.pop(future)
                try:
                    results = future.result()
                except BrokenExecutor:
                    pools[slot] = ProcessPoolExecutor(max_workers=1)
                    results = _blamed(jobs, pack, _DIED)
                    suspects.extend(pack[len(results) :])
                except Exception as error:  # A job or its result cannot be pickled.
                    results = _blamed(jobs, pack, _cause(error))
                    suspects.extend(pack[len(results) :])
                else:
                    waiting.extendleft(reversed(pack[len(results) :]))
                sizes[slot] = min(_LARGEST_PACK, 2 * len(pack)) if len(results) == len(pack) else len(results) or 1
                yield from zip(pack, results, strict=False)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


def _next_pack(waiting: deque[int], suspects: deque[int], size: int) -> Pack:
    if suspects:
        return [suspects.popleft()]
    return [waiting.popleft() for _ in range(min(size, len(waiting)))]


def _blamed(jobs: list[Job], pack: Pack, cause: str) -> list[Result]:
    """Only a job that was alone is known to be the cause."""
    if len(pack) > 1:
        return []
    return [_unanswered(jobs[pack[0]], "failed", cause)]


def _frame(results: list[Result], questions: Sequence[Question]) -> "pandas.DataFrame":
    import pandas

    def column(cells: Iterable[Any], dtype: Any = object) -> "pandas.Series":
        return pandas.Series(list(cells), dtype=dtype)

    def attributes(names: Iterable[str]) -> dict[str, "pandas.Series"]:
        return {name: column(map(attrgetter(name), results), _DTYPES.get(name, object)) for name in names}

    frame = attributes(_COLUMNS)
    for key in dict.fromkeys(key for question in questions for key in question.goal_row.keys):
        frame[key] = column((result.findings.details.get(key) for result in results), _DTYPES.get(key, object))
    for key in dict.fromkeys(key for question in questions for key in question.further_keys()):
        frame[key] = column(result.question.further_keys().get(key) for result in results)
    frame |= attributes(_LATER_COLUMNS)
    frame |= {size: column((getattr(result.instance, size) for result in results), "int64") for size in "nm"}
    for key in dict.fromkeys(key for result in results for key in result.instance.metadata):
        frame[f"meta.{key}"] = column(result.instance.metadata.get(key) for result in results).infer_objects()
    return pandas.DataFrame(frame | {"result": column(results)})
