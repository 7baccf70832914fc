"""Which orientation belongs to which instance, for the commands that take both."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Annotated

import msgspec
import typer

from fairorient import InputError, Instance, jsontext
from fairorient.formats import claims
from fairorient.formats.claims import Claim
from fairorient.formats.reading import opened_text
from fairorient_api.cli.reading import Inputs
from fairorient_api.cli.terminal import say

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
    """By name, else by position; a sole instance takes a sole name. An orientation with no instance is an error."""
    if orientations is None:
        yield from ((instance, own_claim(instance)) for instance in inputs if "orientation" in instance.metadata)
        return
    if orientations == path == "-":
        raise InputError("only one of the instances and the orientations can come from standard input")
    instances = list(inputs)
    inputs.exit_status()
    given: Iterable[Claim] = _claims(orientations)
    by_name: dict[str | None, list[Instance]] = defaultdict(list)
    for instance in instances:
        by_name[instance.name].append(instance)
    if len(instances) == 1:
        given = list(given)
        if len(names := {claim.name for claim in given}) == 1:
            by_name[names.pop()] = instances
    met: Counter[tuple[str | None, ...]] = Counter()
    unmatched = set(map(id, instances))
    for claim in given:
        candidates = instances if claim.name is None else by_name.get(claim.name, [])
        question = claim.name, claim.fairness, claim.goal
        turn = 0 if len(candidates) == 1 else met[question]
        met[question] += 1
        if turn < len(candidates):
            unmatched.discard(id(candidates[turn]))
            yield candidates[turn], claim
        elif claim.name is None:
            yield InputError("there are more orientations than instances", orientations)
        else:
            yield InputError(f'there is no instance "{claim.name}" in {path} for this orientation', orientations)
    if unmatched:
        say(f"note: {orientations}: it has no orientation for {len(unmatched)} of the {len(instances)} instances")


def own_claim(instance: Instance) -> Claim:
    """The orientation in a result that came with its edges. The instance gets back the metadata that it had."""
    claim = claims.claim_of({"orientation": None} | instance.metadata)
    if "orientation" in instance.metadata and isinstance(instance.metadata.get("metadata"), dict):
        instance.metadata = instance.metadata["metadata"]
    return claim


def _claims(given: str) -> Iterator[Claim]:
    if given.lstrip().startswith(("[", "{")) and not os.path.exists(given):
        try:
            yield claims.claim_of(jsontext.loads(given))
        except (msgspec.DecodeError, UnicodeError, RecursionError, ArithmeticError) as error:
            raise InputError(f"the orientation is neither a file nor valid JSON ({error})") from None
        return
    with opened_text(given) as source:
        yield from claims.parse(source)
