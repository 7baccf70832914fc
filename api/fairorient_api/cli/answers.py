"""Solving what was read, in this process, for the commands that need no store."""

from collections.abc import Callable, Iterable, Iterator

from fairorient import InputError, Instance, MethodError, Result
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient.runtime.kernels import load_sparingly
from fairorient.solve import ask
from fairorient_api.cli.inputs import Inputs
from fairorient_db.options import Options

#: The questions for an instance. An InputError rejects it.
Asking = Callable[[Instance], Iterable[Question]]


def asked(inputs: Inputs, asking: Asking, options: Options) -> Iterator[tuple[Instance, Question]]:
    """An instance of which one of the questions makes no sense is rejected, as a store rejects it."""
    for instance in inputs:
        try:
            options.check(instance)
            questions = questions_about(instance, asking)
        except InputError as error:
            inputs.reject(error)
            continue
        for question in questions:
            yield instance, question


def questions_about(instance: Instance, asking: Asking) -> list[Question]:
    try:
        return [question.about(instance) for question in asking(instance)]
    except InputError as error:
        raise InputError(error.cause, instance.name) from None


def answers(inputs: Inputs, asking: Asking, options: Options) -> Iterator[Result]:
    """A result for each instance and question. Where a method does not apply, it is `failed`."""
    load_sparingly()
    for instance, question in asked(inputs, asking, options):
        try:
            yield ask(instance, question, **options.keywords)
        except (MethodError, InputError) as error:
            about = {"method": question.method, "stats": {"n": instance.n, "m": instance.m}, "error": str(error)}
            yield Result.of(instance, question, "failed", Findings(), **about)
