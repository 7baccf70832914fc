"""The goals `charity` and `exists`."""

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings
from fairorient.model.goals.goal import Goal, Subject, unless_envy

#: Fixed goods may leave nothing fair, however much is donated.
BEYOND_CHARITY = Findings(lower_bound=1, details={"beyond_charity": True})


def _bounds_on_charity(findings: Findings) -> Bounds:
    charity = findings.charity
    lower = IMPOSSIBLE if "beyond_charity" in findings.details else findings.lower_bound
    return Bounds(lower, IMPOSSIBLE if charity is None else charity)


def _bounds_on_existence(findings: Findings) -> Bounds:
    """A complete fair orientation costs nothing."""
    lower = IMPOSSIBLE if findings.lower_bound else 0
    upper = 0 if findings.charity == 0 else IMPOSSIBLE
    return Bounds(lower, upper)


def _combine(proof: Findings, example: Findings) -> Findings:
    return Findings(lower_bound=proof.lower_bound, sides=example.sides, details=proof.details)


def _describe_existence(subject: Subject, findings: Findings) -> str:
    if findings.exists is None:
        return f"whether {subject.with_article} exists is unknown"
    if findings.exists:
        return f"{subject.with_article} exists"
    return f"no {subject}"


def _describe_charity(subject: Subject, findings: Findings) -> str:
    if "beyond_charity" in findings.details:
        return f"no {subject}, whatever is donated"
    if findings.charity in (0, None):
        return _describe_existence(subject, findings)
    if findings.charity == findings.lower_bound:
        return f"no {subject}; minimum charity {findings.charity}"
    return f"minimum {subject.label} charity is between {findings.lower_bound} and {findings.charity}"


CHARITY = Goal(
    name="charity",
    asks="the fewest goods to donate so that the rest has a fair orientation",
    bounds=_bounds_on_charity,
    combine=_combine,
    describe=_describe_charity,
    refusal=unless_envy,
    donates=True,
)

EXISTS = Goal(
    name="exists",
    asks="whether a complete fair orientation exists",
    bounds=_bounds_on_existence,
    combine=_combine,
    describe=_describe_existence,
)
