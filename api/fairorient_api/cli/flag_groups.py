"""Groups of flags that are declared once and used by several commands."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Annotated, Any, TypeVar

import typer

from fairorient.model.flags import Flag

Group = TypeVar("Group", bound=Callable[..., Any])


def parameter_of(flag: Flag, **settings: Any) -> inspect.Parameter:
    """A flag of the library as Typer takes it. The settings are those of `typer.Option`."""
    kind: Any = flag.kind
    default = flag.default
    if flag.several:
        kind = list[str] | None
        default = None
    elif flag.parse is not None:
        kind = str | None
        default = None
    metavar = flag.metavar or "|".join(flag.choices) or None
    annotation = Annotated[kind, typer.Option(flag.option, metavar=metavar, help=flag.help, **settings)]
    return inspect.Parameter(flag.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def takes(flags: Iterable[Flag], **settings: Any) -> Callable[[Group], Group]:
    """Declare that the `**words` of a group's function are these flags. They come before its own."""

    def decorate(group: Group) -> Group:
        own = [each for each in inspect.signature(group).parameters.values() if each.kind is each.KEYWORD_ONLY]
        parameters = [parameter_of(flag, **settings) for flag in flags]
        group.__signature__ = inspect.Signature(parameters + own)  # type: ignore[attr-defined]
        return group

    return decorate


def with_flags(**groups: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Give a command the parameters of each group's function, and pass it what that function returns.

    A parameter of the command's own takes the place of a group's of the same name. Groups may share a flag.

    @with_flags(questions=question_flags, reading=reader_flags)
    def run(paths: Paths, questions: tuple[Question, ...], reading: ReadOptions) -> None: ...
    """

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        declared = inspect.signature(command).parameters
        own = [each for each in declared.values() if each.name not in groups]
        flags = {
            name: {flag: each for flag, each in inspect.signature(group).parameters.items() if flag not in declared}
            for name, group in groups.items()
        }
        shared = {flag: each for parameters in flags.values() for flag, each in parameters.items()}
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in [*own, *shared.values()]]

        @functools.wraps(command)
        def grouped(**given: Any) -> Any:
            values = {flag: given.pop(flag) for flag in shared}
            for name, group in groups.items():
                given[name] = group(**{flag: values[flag] for flag in flags[name]})
            return command(**given)

        grouped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        grouped.__annotations__ = {each.name: each.annotation for each in parameters}
        return grouped

    return decorate
