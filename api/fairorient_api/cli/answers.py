"""Solving what was read, in this process, for the commands that need no store."""

from collections.abc import Iterator

from fairorient import InputError, Instance, MethodError, Result
from fairorient.model.question import Question
from fairorient.runtime.kernels import load_sparingly
from fairorient.solve import ask
from fairorient_api.cli.inputs import Inputs
from fairorient_db.options import Options


def answers(inputs: Inputs, questions: tuple[Question, ...], options: Options) -> Iterator[Result]:
    """A result for each instance and question. Where a method does not apply, it is `failed`."""
    load_sparingly()
    for instance in inputs:
        try:
            options.check(instance)
        except InputError as error:
            inputs.reject(error)
            continue
        for question in questions:
            yield _answer(instance, question, options)


def _answer(instance: Instance, question: Question, options: Options) -> Result:
    try:
        return ask(instance, question, **options.keywords)
    except (MethodError, InputError) as error:
        stats = {"n": instance.n, "m": instance.m}
        return Result(
            instance, question.fairness, question.goal, "failed", method=question.method, stats=stats, error=str(error)
        )
