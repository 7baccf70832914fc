"""A result that is given to a command brings its question along. Flags overrule it, field by field."""

from typing import Any

from fairorient import Instance
from fairorient.formats.claims import Claim
from fairorient.model.fairness import Fairness
from fairorient.model.goals import GOALS
from fairorient.model.options import choice
from fairorient.model.question import Question
from fairorient.model.question_lists import questions_for
from fairorient_api.cli.claimed_orientations import own_claim

_NO_RESULT = Claim(None)
_KEYS_OF_RESULTS = ("goal", "orientation", "counterexample_to")


class GivenQuestion:
    """The fields of a question that flags set."""

    def __init__(self, fields: dict[str, Any], signed: bool) -> None:
        self.fields = fields
        self._signed = signed

    def questions(self, claim: Claim = _NO_RESULT, *, goal: str | None = None) -> tuple[Question, ...]:
        """`goal` overrules the flags too. Where nothing names one, it is `charity`, or `exists` if that is refused."""
        inherited = claim.asked()
        if "fix" in self.fields:
            inherited.pop("fixed", None)
        goals = [goal] if goal else list(self.fields.get("goal", ()))
        if goals and not any(GOALS[choice("goal", name, GOALS)].takes_values for name in goals):
            inherited.pop("values", None)
            inherited.pop("symmetric", None)
        fields = inherited | self.fields
        notions = fields.pop("fairness", "ef")
        asked = goals or inherited.get("goal")
        fields.pop("goal", None)
        signed = self._signed or "values" not in self.fields
        questions: list[Question] = []
        for notion in [notions] if isinstance(notions, str) else notions:
            default = "charity" if Fairness.of(notion).is_of_envy else "exists"
            questions += questions_for(notion, asked or default, signed=signed, **fields)
        return tuple(dict.fromkeys(questions))


def brought_claim(instance: Instance) -> Claim:
    """What it says as a result, if it was read from one. Other instances may have a `fairness` in their metadata."""
    if any(key in instance.metadata for key in _KEYS_OF_RESULTS):
        return own_claim(instance)
    return _NO_RESULT
