"""Print the table of docs/questions.md that says which notions go with which goals."""

from fairorient import InputError
from fairorient.model.fairness import NOTIONS
from fairorient.model.goals import GOALS
from fairorient.model.question import Question

#: One of each kind that is no single notion.
_EXAMPLES = ("2/3-efx", "0.9-mms", "ef1+efx", "efx+po")


def fits(fairness: str, goal: str) -> bool:
    values = [1] if GOALS[goal].needs_values else None
    try:
        Question.of(fairness, goal, values=values)
    except InputError:
        return False
    return True


def grouped(names: list[str], marks: dict[str, tuple[bool, ...]]) -> list[list[str]]:
    """Those with the same marks share a row or a column."""
    groups: dict[tuple[bool, ...], list[str]] = {}
    for name in names:
        groups.setdefault(marks[name], []).append(name)
    return list(groups.values())


def table() -> str:
    notions = [*NOTIONS, *_EXAMPLES]
    goals = list(GOALS)
    rows = grouped(notions, {notion: tuple(fits(notion, goal) for goal in goals) for notion in notions})
    columns = grouped(goals, {goal: tuple(fits(notion, goal) for notion in notions) for goal in goals})
    lines = [["`--fairness`", *map(listed, columns)], ["---"] * (1 + len(columns))]
    for row in rows:
        lines.append([listed(row), *("yes" if fits(row[0], column[0]) else "no" for column in columns)])
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


if __name__ == "__main__":
    print(table(), end="")
