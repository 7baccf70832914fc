"""`fairorient verify`: hold anybody's orientation against the definitions."""

from collections import Counter
from typing import Annotated, Any

import typer

import fairorient
from fairorient import InputError, Instance, Verdict
from fairorient.formats import ReadOptions
from fairorient.formats.claims import Claim
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.payments import verify_payments
from fairorient_api.cli.claimed_orientations import InstancePath, OrientationPath, paired, with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import reader_flags
from fairorient_api.cli.terminal import print_json, printable, say
from fairorient_db.options import questions_for

_NAMES = ", ".join(NOTIONS)


@with_flags(reading=reader_flags)
def verify(
    path: InstancePath,
    reading: ReadOptions,
    orientation: OrientationPath = None,
    fairness: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help=f"{_NAMES}, or as in 2/3-efx+ef1. By default what a result says, else ef. Repeat it to check more.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print verdicts as JSON Lines, and nothing else.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if an orientation is not fair.")] = False,
) -> None:
    """Check orientations, and list each envious pair with the values."""
    asked = tuple(question.fairness for question in questions_for(fairness)) if fairness else ()
    inputs = with_results(path, reading)
    tally: Counter[str] = Counter()
    for pair in paired(inputs, path, orientation):
        try:
            if isinstance(pair, InputError):
                raise pair
            instance, claim = pair
            verdicts = _verdicts(instance, claim, asked)
        except InputError as error:
            say(f"rejected: {error}")
            tally["rejected"] += 1
            continue
        if not verdicts:
            say(f"note: {instance.name}: the result has no orientation to check")
            tally["absent"] += 1
        for verdict in verdicts:
            tally["fair" if verdict else "faulty" if verdict.faults else "unfair"] += 1
            if as_json:
                print_json(_record(instance, verdict))
            else:
                print("\n".join(map(printable, _in_words(instance, verdict))))
    status = inputs.exit_status(tally["rejected"] + tally["faulty"] + strict * tally["unfair"])
    if tally.total() == tally["rejected"]:
        raise InputError('no orientation could be read; give one after the instance, or under its key "orientation"')
    raise typer.Exit(status)


def _verdicts(instance: Instance, claim: Claim, asked: tuple[str, ...]) -> list[Verdict]:
    """Payments count unless `--fairness` asks about the orientation alone."""
    try:
        owners = claim.owners(instance)
        if owners is None:
            return []
        if not asked and (payments := claim.payments(instance)):
            say(f"note: {instance.name}: checked with its payments; --fairness checks the orientation alone")
            return [verify_payments(instance, owners, payments)]
        return [fairorient.verify(instance, owners, fairness) for fairness in asked or [claim.fairness or "ef"]]
    except InputError as error:
        raise InputError(error.cause, instance.name) from None


def _record(instance: Instance, verdict: Verdict) -> dict[str, Any]:
    return {
        "name": instance.name,
        "fairness": verdict.fairness,
        "fair": bool(verdict),
        "charity": verdict.charity,
        "envies": [vars(envy) | {"amount": envy.amount} for envy in verdict.envies],
        "faults": verdict.faults,
    }


def _in_words(instance: Instance, verdict: Verdict) -> list[str]:
    if verdict:
        return [f"{instance.name}: {verdict}"]
    return [f"{instance.name}: {_heading(verdict)}", *(f"  {line}" for line in (*verdict.faults, *verdict.envies))]


def _heading(verdict: Verdict) -> str:
    if verdict.faults:
        return "not an orientation"
    fairness = Fairness.of(verdict.fairness)
    if fairness.name not in NOTIONS:
        return f'not {fairness.label} ("theirs" is the most that is demanded, after any drop and ratio)'
    notion = NOTIONS[fairness.name]
    if not notion.granted([1]):
        return f"not {notion.label}"
    return f'not {notion.label} (envy must vanish on dropping {notion.drops}; "theirs" allows for that drop)'
