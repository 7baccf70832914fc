"""`fairorient draw`: a picture of an instance, a result or an obstruction."""

import dataclasses
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

import fairorient
from fairorient import InputError, Instance, drawing
from fairorient.drawing.pngfile import missing_letters
from fairorient.drawing.subject import Drawable, Orientation, subject_of
from fairorient.formats import ReadOptions
from fairorient.formats.claims import Claim
from fairorient.model.fairness import NOTIONS
from fairorient.model.options import seconds
from fairorient.solve import ask
from fairorient_api.cli.claimed_orientations import InstancePath, OrientationPath, own_claim, paired, with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, reader_flags
from fairorient_api.cli.question_flags import TimeLimit, further_flags, question_flags
from fairorient_api.cli.terminal import say

_PICTURES: dict[str, Callable[[Drawable, Orientation], str | bytes]] = {
    "svg": drawing.svg,
    "png": drawing.png,
    "dot": drawing.dot,
    "tikz": drawing.tikz,
}
_ENDINGS = {".svg": "svg", ".png": "png", ".dot": "dot", ".gv": "dot", ".tikz": "tikz", ".tex": "tikz"}


@with_flags(further=further_flags, reading=reader_flags)
def draw(
    path: InstancePath,
    further: dict[str, Any],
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
    fairness: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"{', '.join(NOTIONS)}: draw that result, solving if none is given."),
    ] = None,
    goal: Annotated[
        str | None, typer.Option(metavar="NAME", help="Solve for this goal, and draw its value, payments and so on.")
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", "--obstruction", help="Draw only the agents who cannot all be satisfied.")
    ] = False,
    time_limit: TimeLimit = None,
) -> None:
    """Draw an instance, a result or an obstruction. Arrows point to the owners, and donated goods are dashed."""
    kind, reading = _kind_of_picture(output, format or [], reading)
    (question,) = question_flags(fairness=[fairness or "ef"], goal=goal or None, signed=reading.signed, **further)
    fairness = fairness and question.fairness
    if (explain and goal) or (orientation and goal):
        raise InputError("--goal solves anew, so it goes with neither an orientation nor --explain")
    time_limit = seconds(time_limit)
    inputs = with_results(path, reading)
    instance, claim = _first(_candidates(inputs, path, orientation, name, fairness), inputs)
    is_unanswered = claim.given is None or claim.fairness not in (None, fairness)
    solved = True
    if explain:
        picture = _picture(kind, _obstruction(instance, fairness or claim.fairness or "ef", time_limit))
    elif goal or (fairness and orientation is None and is_unanswered):
        result = ask(instance, question, time_limit=time_limit)
        say(result)
        solved = result.status == "solved"
        picture = _picture(kind, result)
    else:
        picture = _claimed_picture(kind, instance, claim)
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
        if not orientation or not fairness or pair[1].fairness in (None, fairness):
            yield pair


def _first(candidates: Iterator[tuple[Instance, Claim]], inputs: Inputs) -> tuple[Instance, Claim]:
    if (first := next(candidates, None)) is None:
        inputs.exit_status()
        raise InputError("no instance has that --name and an orientation of that name and --fairness, where given")
    if next(candidates, None):
        say(f'note: drawing "{first[0].name}", the first of several; --name and --fairness choose another')
    return first


def _obstruction(instance: Instance, fairness: str, time_limit: float | None) -> Drawable:
    obstruction = fairorient.explain(instance, fairness, time_limit=time_limit)
    if obstruction is None:
        raise InputError(f"it has an {NOTIONS[fairness].label} orientation, so there is no obstruction", instance.name)
    say(obstruction.summary)
    return obstruction


def _claimed_picture(kind: str, instance: Instance, claim: Claim) -> bytes:
    result = claim.result(instance)
    if result is None:
        return _picture(kind, instance, claim.owners(instance))
    try:
        subject_of(result, None)
    except (TypeError, ValueError, LookupError, AttributeError):
        raise InputError(f"its result is not as `solve --goal {result.goal}` writes one", instance.name) from None
    return _picture(kind, result)


def _picture(kind: str, drawable: Drawable, owners: Orientation = None) -> bytes:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # matplotlib warns of each letter that it lacks.
        picture = _PICTURES[kind](drawable, owners)
    if kind == "png" and missing_letters(agent.name for agent in subject_of(drawable, None).agents):
        say("note: the PNG's font lacks some letters of the names; SVG leaves the font to the viewer")
    return picture.encode() if isinstance(picture, str) else picture
