"""Which orientation belongs to which instance, for the commands that take both."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Annotated

import msgspec
import typer

from fairorient import InputError, Instance, jsontext
from fairorient.formats import claims
from fairorient.formats.claims import Claim
from fairorient.formats.reading import opened_text
from fairorient_api.cli.reading import Inputs

InstancePath = Annotated[
    str, typer.Argument(metavar="PATH", help="The instances: a file, a folder, an archive, or - for standard input.")
]
OrientationPath = Annotated[
    str | None,
    typer.Argument(
        metavar="ORIENTATION",
        help="A file of results, owners or `{agent: [goods]}`, or such JSON itself. By default, the key "
        "`orientation` of each instance.",
    ),
]


def paired(inputs: Inputs, path: str, orientations: str | None) -> Iterator[tuple[Instance, Claim] | InputError]:
    """By name, else by position. An orientation that has no instance comes as an error."""
    if orientations is None:
        yield from ((instance, own_claim(instance)) for instance in inputs if "orientation" in instance.metadata)
        return
    if orientations == path == "-":
        raise InputError("only one of the instances and the orientations can come from standard input")
    instances = list(inputs)
    inputs.exit_status()
    by_name: dict[str | None, list[Instance]] = defaultdict(list)
    for instance in instances:
        by_name[instance.name].append(instance)
    met: Counter[tuple[str | None, ...]] = Counter()
    for claim in _claims(orientations):
        candidates = instances if claim.name is None else by_name.get(claim.name, [])
        turn = 0 if len(candidates) == 1 else met[claim[1:]]
        met[claim[1:]] += 1
        if turn < len(candidates):
            yield candidates[turn], claim
        elif claim.name is None:
            yield InputError("there are more orientations than instances", orientations)
        else:
            yield InputError(f'there is no instance "{claim.name}" in {path} for this orientation', orientations)


def own_claim(instance: Instance) -> Claim:
    return claims.claim_of({"orientation": None} | instance.metadata)


def _claims(given: str) -> Iterator[Claim]:
    if given.lstrip().startswith(("[", "{")) and not os.path.exists(given):
        try:
            yield claims.claim_of(jsontext.loads(given))
        except (msgspec.DecodeError, UnicodeError, RecursionError, ArithmeticError) as error:
            raise InputError(f"the orientation is neither a file nor valid JSON ({error})") from None
        return
    with opened_text(given) as source:
        yield from claims.parse(source)
