"""Several notions and goals at once make a question for each pair of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fairorient.model.flags import fields_from, words_for
from fairorient.model.goals import GOALS
from fairorient.model.options import choice
from fairorient.model.question import QUESTION_FLAGS, Question

Names = str | Iterable[str] | None


def questions_for(
    fairness: Names = None,
    goal: Names = None,
    method: str = "auto",
    values: Iterable[object] | None = None,
    symmetric: bool = False,
    *words: Any,
    **keywords: Any,
) -> tuple[Question, ...]:
    """The distinct questions, notion by notion. The arguments are those of `Question.of`.

    `values` and `symmetric` go to those of the goals that range over valuations.
    """
    rows = [GOALS[choice("goal", name, GOALS)] for name in _listed(goal, "charity")]
    has_ranging_goal = any(row.takes_values for row in rows)
    questions = []
    for notion in _listed(fairness, "ef"):
        for row in rows:
            if has_ranging_goal and not row.takes_values:
                questions.append(Question.of(notion, row.name, method, None, False, *words, **keywords))
            else:
                questions.append(Question.of(notion, row.name, method, values, symmetric, *words, **keywords))
    return tuple(dict.fromkeys(questions))


def _listed(names: Any, default: str) -> list[Any]:
    if names is None:
        return [default]
    if isinstance(names, str) or not isinstance(names, Iterable):
        return [names]
    return list(names) or [default]


def questions_from(words: Mapping[str, Any]) -> tuple[Question, ...]:
    """From the options of a command or the parameters of a request, `signed` among them."""
    return questions_for(signed=words.get("signed", False), **fields_from(QUESTION_FLAGS, words))


def words_of(questions: Sequence[Question]) -> dict[str, Any]:
    """The inverse of `questions_from`. What is at its default is left out, but for the notions."""
    words: dict[str, Any] = {}
    for question in questions:
        if question.goal_row.implies_anyone:
            question = question._replace(owners="ends")
        words |= words_for(QUESTION_FLAGS, question)
    # Only a goal that judges the first notion apart keeps the order in which a conjunction was written.
    in_order = [question for question in questions if question.goal_row.judges_first_notion] or questions
    words["fairness"] = list(dict.fromkeys(question.fairness for question in in_order))
    if "goal" in words:
        words["goal"] = list(dict.fromkeys(question.goal for question in questions))
    if any(value < 0 for question in questions for value in question.values or ()):
        words["signed"] = True
    return words
