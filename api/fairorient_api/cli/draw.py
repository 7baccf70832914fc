"""`fairorient draw`: a picture of an instance or of a result."""

import dataclasses
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import fairorient
from fairorient import InputError, Instance, drawing
from fairorient.formats import ReadOptions
from fairorient.formats.claims import Claim
from fairorient.model.fairness import NOTIONS
from fairorient.model.options import choice
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.pairing import InstancePath, OrientationPath, own_claim, paired
from fairorient_api.cli.question_flags import TimeLimit, limits
from fairorient_api.cli.reading import Inputs, reader_flags
from fairorient_api.cli.terminal import say

_PICTURES = {"svg": drawing.svg, "png": drawing.png, "dot": drawing.dot, "tikz": drawing.tikz}
_ENDINGS = {".svg": "svg", ".png": "png", ".dot": "dot", ".gv": "dot", ".tikz": "tikz", ".tex": "tikz"}


@with_flags(reading=reader_flags)
def draw(
    path: InstancePath,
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
    time_limit: TimeLimit = None,
) -> None:
    """Draw an instance or a result. Arrows point to the owners, and donated goods are dashed."""
    kind = _ENDINGS.get(Path(output).suffix.lower(), "svg" if output == "-" else None)
    for word in format or ():
        if word.lower() in _PICTURES:
            kind = word.lower()
        else:
            reading = dataclasses.replace(reading, format=word)
    if kind is None:
        raise InputError(f"the ending of {output} names no kind of picture; use .svg, .png, .dot or .tex, or --format")
    if kind == "png" and output == "-" and sys.stdout.isatty():
        raise InputError("a PNG cannot be shown here; name a file with -o")
    fairness = fairness and choice("fairness", fairness, tuple(NOTIONS))
    inputs = Inputs([path], reading)
    instance, claim = _first(_candidates(inputs, path, orientation, name, fairness), inputs)
    owners = None if claim.given is None else claim.owners(instance)
    solved = True
    if fairness and orientation is None and (owners is None or claim.fairness not in (None, fairness)):
        result = fairorient.solve(instance, fairness, time_limit=limits(time_limit, None)[0])
        say(result)
        owners, solved = result.orientation, result.status == "solved"
    _write(kind, instance, owners, output)
    raise typer.Exit(inputs.exit_status(not solved))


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


def _write(kind: str, instance: Instance, owners: list | None, output: str) -> None:
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        picture = _PICTURES[kind](instance, owners)
    if any("Glyph" in str(complaint.message) for complaint in complaints):
        say("note: the PNG's font lacks some letters of the names; SVG leaves the font to the viewer")
    content = picture.encode() if isinstance(picture, str) else picture
    assert isinstance(content, bytes)
    if output == "-":
        sys.stdout.buffer.write(content)
    else:
        Path(output).write_bytes(content)
