"""`fairorient draw`: a picture of an instance, a result or an obstruction."""

import dataclasses
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from fairorient import InputError, Instance, drawing
from fairorient.drawing.pngfile import missing_letters
from fairorient.drawing.subject import Allocation, Drawable, Orientation, subject_of
from fairorient.formats import ReadOptions
from fairorient.formats.claims import Claim
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.options import seconds
from fairorient.model.question import TYPED_FLAGS, Question
from fairorient.proofs.claims import is_plain
from fairorient.proofs.obstruction import NOT_DRAWN, obstruction_of
from fairorient.solve import ask
from fairorient_api.cli.answers import questions_about
from fairorient_api.cli.claimed_orientations import InstancePath, OrientationPath, own_claim, paired, with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inherited_questions import GivenQuestion
from fairorient_api.cli.inputs import Inputs, reader_flags
from fairorient_api.cli.question_flags import TimeLimit, given_flags
from fairorient_api.cli.terminal import say

_PICTURES: dict[str, Callable[[Drawable, Orientation], str | bytes]] = {
    "svg": drawing.svg,
    "png": drawing.png,
    "dot": drawing.dot,
    "tikz": drawing.tikz,
}
_ENDINGS = {".svg": "svg", ".png": "png", ".dot": "dot", ".gv": "dot", ".tikz": "tikz", ".tex": "tikz"}
_QUESTION = given_flags(
    *(field for field in TYPED_FLAGS if field != "method"),
    fairness=f"{', '.join(NOTIONS)}, or as in 2/3-efx+po: draw that result, solving if none is given.",
    goal="Solve for this goal, and draw its value, payments and so on.",
)


@with_flags(given=_QUESTION, reading=reader_flags)
def draw(
    path: InstancePath,
    given: GivenQuestion,
    reading: ReadOptions,
    orientation: OrientationPath = None,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Ends in .svg, .png, .dot or .tex; - is the output.")
    ] = "-",
    format: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="svg, png, dot or tikz, if the ending does not say; or the input's format."),
    ] = None,
    name: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The instance to draw. By default the first.")
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", "--obstruction", help="Draw only the agents who cannot all be satisfied.")
    ] = False,
    time_limit: TimeLimit = None,
) -> None:
    """Draw an instance, a result or an obstruction. Arrows point to the owners, and donated goods are dashed.

    An instance with a good of more than two ends is a table of agents by goods.
    """
    kind, reading = _kind_of_picture(output, format or [], reading)
    if len(given.questions()) > 1:
        raise InputError("a picture shows one result, so give one --fairness and one --goal")
    fairness = given.questions()[0].fairness if "fairness" in given.fields else None
    has_goal = "goal" in given.fields
    if has_goal and (explain or orientation):
        raise InputError("--goal solves anew, so it goes with neither an orientation nor --explain")
    time_limit = seconds(time_limit)
    inputs = with_results([path], reading)
    instance, claim = _first(_candidates(inputs, path, orientation, name, fairness), inputs)
    is_unanswered = claim.given is None or (fairness and not _may_be(claim, fairness)) or "fix" in given.fields
    solved = True
    if explain:
        picture = _picture(kind, _obstruction(instance, given.questions(claim, goal="exists")[0], time_limit))
    elif has_goal or (given.fields and orientation is None and is_unanswered):
        (question,) = questions_about(instance, lambda _: given.questions(claim._replace(goal=None)))
        result = ask(instance, question, time_limit=time_limit)
        say(result)
        solved = result.status == "solved"
        picture = _picture(kind, result)
    else:
        picture = _claimed_picture(kind, instance, claim, given.questions(claim, goal="exists")[0].anyone)
    if output == "-":
        sys.stdout.buffer.write(picture)
    else:
        Path(output).write_bytes(picture)
    raise typer.Exit(inputs.exit_status(not solved))


def _kind_of_picture(output: str, formats: list[str], reading: ReadOptions) -> tuple[str, ReadOptions]:
    """`--format` may name the picture's format, the input's, or both."""
    kind = _ENDINGS.get(Path(output).suffix.lower(), "svg" if output == "-" else None)
    for word in formats:
        if word.lower() in _PICTURES:
            kind = word.lower()
        else:
            reading = dataclasses.replace(reading, format=word)
    if kind is None:
        raise InputError(f"the ending of {output} names no kind of picture; use .svg, .png, .dot or .tex, or --format")
    if kind == "png" and output == "-" and sys.stdout.isatty():
        raise InputError("a PNG cannot be shown here; name a file with -o")
    return kind, reading


def _candidates(
    inputs: Inputs, path: str, orientation: str | None, name: str | None, fairness: str | None
) -> Iterator[tuple[Instance, Claim]]:
    pairs = paired(inputs, path, orientation) if orientation else ((each, own_claim(each)) for each in inputs)
    for pair in pairs:
        if isinstance(pair, InputError) or name not in (None, pair[0].name):
            continue
        if not orientation or not fairness or _may_be(pair[1], fairness):
            yield pair


def _may_be(claim: Claim, fairness: str | None) -> bool:
    """Whether it names no other notion."""
    if claim.fairness is None:
        return True
    return fairness is not None and Fairness.of(claim.fairness) == Fairness.of(fairness)


def _first(candidates: Iterator[tuple[Instance, Claim]], inputs: Inputs) -> tuple[Instance, Claim]:
    if (first := next(candidates, None)) is None:
        inputs.exit_status()
        raise InputError("no instance has that --name and an orientation of that name and --fairness, where given")
    if next(candidates, None):
        say(f'note: drawing "{first[0].name}", the first of several; --name and --fairness choose another')
    return first


def _obstruction(instance: Instance, question: Question, time_limit: float | None) -> Drawable:
    if not is_plain(question, instance):
        raise InputError(NOT_DRAWN)
    result = ask(instance, question, time_limit=time_limit)
    obstruction = obstruction_of(result, time_limit, None)
    if obstruction is None:
        raise InputError(f"it has an {question.notion.label} orientation, so there is no obstruction", instance.name)
    say(obstruction.summary)
    return obstruction


def _claimed_picture(kind: str, instance: Instance, claim: Claim, anyone: bool) -> bytes:
    result = claim.result(instance)
    if result is None:
        owners = claim.owners(instance)
        if anyone and owners is not None:
            return _picture(kind, Allocation(instance, owners))
        return _picture(kind, instance, owners)
    try:
        subject_of(result, None)
    except (TypeError, ValueError, LookupError, AttributeError):
        raise InputError(f"its result is not as `solve --goal {result.goal}` writes one", instance.name) from None
    return _picture(kind, result)


def _picture(kind: str, drawable: Drawable, owners: Orientation = None) -> bytes:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # matplotlib warns of each letter that it lacks.
        picture = _PICTURES[kind](drawable, owners)
    if kind == "png" and missing_letters(subject_of(drawable, None).names):
        say("note: the PNG's font lacks some letters of the names; SVG leaves the font to the viewer")
    return picture.encode() if isinstance(picture, str) else picture
