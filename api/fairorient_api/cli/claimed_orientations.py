"""Which orientation belongs to which instance, for the commands that take both."""

import dataclasses
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Annotated

import msgspec
import typer

from fairorient import InputError, Instance, jsontext
from fairorient.formats import ReadOptions, claims
from fairorient.formats.claims import Claim
from fairorient.formats.paths import opened_text
from fairorient_api.cli.inputs import Inputs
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

#: The instances in order, with None for each rejection.
_Places = list[Instance | None]
#: A name and a question. Each goes through the instances on its own.
_Question = tuple[str | None, str]


def with_results(paths: list[str], reading: ReadOptions) -> Inputs:
    """For `paired` and `own_claim`, to which each result in the file counts."""
    return Inputs(paths, dataclasses.replace(reading, keeps_results=True))


def paired(inputs: Inputs, path: str, orientations: str | None) -> Iterator[tuple[Instance, Claim] | InputError]:
    """By name, else by position; a sole instance takes a sole name. An orientation with no instance is an error."""
    if orientations is None:
        yield from ((instance, own_claim(instance)) for instance in inputs if "orientation" in instance.metadata)
        return
    if orientations == path == "-":
        raise InputError("only one of the instances and the orientations can come from standard input")
    places = inputs.in_places()
    inputs.exit_status()
    given: Iterable[Claim] = _claims(orientations, inputs.options)
    if len(places) == 1 or inputs.rejected:
        given = list(given)
    by_name = _by_name(places, given)
    uncounted = _uncounted(places, given) if inputs.rejected else set()
    first_rejected = places.index(None) if inputs.rejected else len(places)
    met: Counter[_Question] = Counter()
    unmatched = {id(instance) for instance in places if instance is not None}
    for claim in given:
        candidates = places if claim.name is None else by_name.get(claim.name, [])
        question = _question(claim)
        place = 0 if len(candidates) == 1 else met[question]
        met[question] += 1
        if question in uncounted and place >= first_rejected:
            cause = f"after a rejection in {path}, the instance of orientation {place + 1} is not known"
            yield InputError(f"{cause}; give one for each instance, rejected or not, or give names", orientations)
        elif place >= len(candidates) and claim.name is None:
            yield InputError("there are more orientations than instances", orientations)
        elif place >= len(candidates):
            yield InputError(f'there is no instance "{claim.name}" in {path} for this orientation', orientations)
        elif (instance := candidates[place]) is None:
            yield InputError(f"the instance of orientation {place + 1} was rejected", orientations)
        else:
            unmatched.discard(id(instance))
            yield instance, claim
    if unmatched:
        say(f"note: {orientations}: it has no orientation for {len(unmatched)} of the {inputs.accepted} instances")


def _question(claim: Claim) -> _Question:
    return claim.name, repr((claim.goal, claim.asked()))


def _by_name(places: _Places, given: Iterable[Claim]) -> dict[str | None, _Places]:
    by_name: dict[str | None, _Places] = defaultdict(list)
    for instance in places:
        if instance is not None:
            by_name[instance.name].append(instance)
    if len(places) == 1 and len(names := {claim.name for claim in given}) == 1:
        by_name[names.pop()] = places
    return by_name


def _uncounted(places: _Places, given: Iterable[Claim]) -> set[_Question]:
    """Those whose nameless orientations are not one for each place. A rejection may be of many instances, or none."""
    counts = Counter(_question(claim) for claim in given if claim.name is None)
    return {question for question, count in counts.items() if count != len(places)}


def own_claim(instance: Instance) -> Claim:
    """The orientation in a result that came with its edges. The instance gets back the metadata that it had."""
    metadata = instance.metadata
    claim = claims.claim_of({"orientation": None, "fairness": metadata.get("counterexample_to")} | metadata)
    if metadata.keys() & {"orientation", "status"} and isinstance(metadata.get("metadata"), dict):
        instance.metadata = metadata["metadata"]
    return claim


def _claims(given: str, options: ReadOptions) -> Iterator[Claim]:
    if given.lstrip().startswith(("[", "{")) and not os.path.exists(given):
        try:
            yield claims.claim_of(jsontext.loads(given))
        except (msgspec.DecodeError, UnicodeError, RecursionError, ArithmeticError) as error:
            raise InputError(f"the orientation is neither a file nor valid JSON ({error})") from None
        return
    with opened_text(given, options) as source:
        yield from claims.parse(source)
    for note in source.notes:
        say(f"note: {note}")
