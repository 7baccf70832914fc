"""`fairorient verify`: hold anybody's orientation against the definitions."""

from collections import Counter
from fractions import Fraction
from typing import Annotated, Any

import typer

import fairorient
from fairorient import InputError, Instance, Verdict
from fairorient.formats import ReadOptions
from fairorient.formats.claims import Claim
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.good_labels import GoodLabels
from fairorient.model.payments import verify_payments
from fairorient.model.question import Question
from fairorient.model.values import exact_value
from fairorient.model.verifier import faults_of
from fairorient_api.cli.claimed_orientations import InstancePath, OrientationPath, paired, with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inherited_questions import GivenQuestion
from fairorient_api.cli.inputs import reader_flags
from fairorient_api.cli.question_flags import given_flags
from fairorient_api.cli.terminal import print_json, printable, say

_FAIRNESS = f"{', '.join(NOTIONS)}, or as in 2/3-efx+po. By default what a result says, else ef. Repeat it for more."


@with_flags(given=given_flags("fairness", "owners", "fix", fairness=_FAIRNESS), reading=reader_flags)
def verify(
    path: InstancePath,
    given: GivenQuestion,
    reading: ReadOptions,
    orientation: OrientationPath = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print verdicts as JSON Lines, and nothing else.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if an orientation is not fair.")] = False,
) -> None:
    """Check orientations or allocations, and list who objects, the third parties and the ratio that is reached."""
    given.questions(goal="exists")
    inputs = with_results([path], reading)
    tally: Counter[str] = Counter()
    for pair in paired(inputs, path, orientation):
        try:
            if isinstance(pair, InputError):
                raise pair
            instance, claim = pair
            verdicts = _verdicts(instance, claim, given)
        except InputError as error:
            say(f"rejected: {error}")
            tally["rejected"] += 1
            continue
        if not verdicts:
            say(f"note: {instance.name}: the result has no orientation to check")
            tally["absent"] += 1
        for question, verdict in verdicts:
            tally["fair" if verdict else "faulty" if verdict.faults else "unfair"] += 1
            if as_json:
                print_json(_record(instance, question, verdict))
            else:
                print("\n".join(map(printable, _in_words(instance, question, verdict))))
    status = inputs.exit_status(tally["rejected"] + tally["faulty"] + strict * tally["unfair"])
    if tally.total() == tally["rejected"]:
        raise InputError('no orientation could be read; give one after the instance, or under its key "orientation"')
    raise typer.Exit(status)


def _verdicts(instance: Instance, claim: Claim, given: GivenQuestion) -> list[tuple[Question, Verdict]]:
    """A result's payments or its ratio count, unless `--fairness` asks about the orientation alone."""
    try:
        owners = claim.owners(instance)
        if owners is None:
            return []
        question = given.questions(claim, goal="exists")[0].about(instance)
        notions = given.fields.get("fairness")
        keeps_fixed = all(owners[position : position + 1] == [owner] for position, owner in question.fixed)
        if not notions and keeps_fixed and (payments := claim.payments(instance)):
            say(f"note: {instance.name}: checked with its payments; --fairness checks the orientation alone")
            return [(question, verify_payments(instance, owners, payments, anyone=question.anyone))]
        verdicts = {}
        for fairness in notions or [_claimed_fairness(claim)]:
            verdict = fairorient.verify(instance, owners, fairness, owners=question.owners, fixed=dict(question.fixed))
            verdicts[verdict.fairness] = question._replace(fairness=fairness), verdict
        if not question.anyone and verdict.faults and _is_allocation(instance, owners):
            say(f"note: {instance.name}: it gives goods to third parties; --owners anyone judges it as an allocation")
        return list(verdicts.values())
    except InputError as error:
        raise InputError(error.cause, instance.name) from None


def _claimed_fairness(claim: Claim) -> str:
    fairness = claim.fairness or "ef"
    if claim.goal != "ratio" or claim.record.get("value") is None:
        return fairness
    ratio = Fraction(exact_value(claim.record["value"]))
    return Fairness.of(fairness, keep_first=True).with_first_at(ratio).name


def _is_allocation(instance: Instance, owners: list[Any]) -> bool:
    """And no orientation."""
    is_orientation = not faults_of(instance, owners, may_donate=True)
    return not is_orientation and not faults_of(instance, owners, may_donate=True, anyone=True)


def _record(instance: Instance, question: Question, verdict: Verdict) -> dict[str, Any]:
    improvement = verdict.improvement
    return {
        "name": instance.name,
        "fairness": verdict.fairness,
        **question.further_keys(),
        "fair": bool(verdict),
        "charity": verdict.charity,
        "ratio": verdict.ratio,
        "third_parties": {str(position): owner for position, owner in verdict.third_parties.items()},
        "envies": [vars(envy) | {"amount": envy.amount} for envy in verdict.envies],
        "shortfalls": list(map(vars, verdict.shortfalls)),
        "improvement": improvement and {str(position): owner for position, owner in improvement.items()},
        "faults": verdict.faults,
    }


def _in_words(instance: Instance, question: Question, verdict: Verdict) -> list[str]:
    labels = GoodLabels.of(instance)
    lines = [*verdict.faults, *map(str, verdict.envies), *map(str, verdict.shortfalls)]
    if verdict.improvement is not None:
        moves = ", ".join(f"{labels[position]} to {agent}" for position, agent in sorted(verdict.improvement.items()))
        lines.append(f"giving {moves} is better for some and worse for none")
    lines += [f"{labels[position]} goes to {owner}, a third party" for position, owner in verdict.third_parties.items()]
    first = Fairness.of(question.fairness, keep_first=True).conditions[0]
    if verdict.ratio is not None and (verdict.ratio != 1 or first.ratio != 1):
        lines.append(f"it reaches the {first.notion.label} ratio {verdict.ratio}")
    return [f"{instance.name}: {_heading(question, verdict)}", *(f"  {line}" for line in lines)]


def _heading(question: Question, verdict: Verdict) -> str:
    fairness = Fairness.of(verdict.fairness)
    if verdict:
        return str(verdict)
    if verdict.faults:
        noun = "allocation" if question.anyone else "orientation"
        is_restricted = question.fixed or "po" in fairness.name.split("+")
        return f"not an {noun} of the kind that is asked for" if is_restricted else f"not an {noun}"
    if not verdict.envies:
        return f"not {fairness.label}"
    if fairness.name not in NOTIONS:
        return f'not {fairness.label} ("theirs" is the most that is demanded, after any drop and ratio)'
    notion = NOTIONS[fairness.name]
    if not notion.granted([1]):
        return f"not {notion.label}"
    return f'not {notion.label} (envy must vanish on dropping {notion.drops}; "theirs" allows for that drop)'
