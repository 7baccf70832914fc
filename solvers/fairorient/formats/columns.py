"""Which columns, or edge attributes, hold the ends and the values: by the flags, else by their names."""

from collections.abc import Callable, Sequence

from fairorient.errors import InputError
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Source
from fairorient.model import headers
from fairorient.model.headers import Ends, key

NAME_THE_ENDS = "name the ends of an edge with --source-column and --target-column"

_LISTED = 8


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(map(quoted, names[:_LISTED])) + more


def lookup(wanted: str, names: Sequence[str]) -> int | None:
    """The column of that name, else of that name but for case and punctuation, else of that number."""
    for found in (
        [i for i, name in enumerate(names) if name == wanted],
        [i for i, name in enumerate(names) if key(name) == key(wanted) != ""],
    ):
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are called {quoted(wanted)}; give the number of the one to use")
        if found:
            return found[0]
    return int(wanted) - 1 if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(names) else None


def column(wanted: str, names: Sequence[str]) -> int:
    if (found := lookup(wanted, names)) is None:
        present = [name for name in names if name]
        raise InputError(
            f"there is no column or attribute {quoted(wanted)}" + (f", only {listed(present)}" if present else "")
        )
    return found


def group_column(source: Source, names: Sequence[str]) -> int | None:
    """That of `--split-by`."""
    if source.options.split_by is None:
        return None
    return column(source.options.split_by, names)


def known_ends(names: Sequence[str]) -> Ends | None:
    ends = headers.known_ends(names)
    _check_single(list(map(key, names)), ends or ())
    return ends


def value_columns(source: Source, names: Sequence[str], ends: Ends, numeric: Callable[[int], bool]) -> tuple[int, ...]:
    """No column, or the one that both ends share, or the source's and the target's."""
    if source.options.unweighted:
        return ()
    if source.options.value_columns:
        return tuple(column(wanted, names) for wanted in source.options.value_columns)
    group = lookup(source.options.split_by, names) if source.options.split_by else None
    choice = headers.value_columns(names, ends, numeric, group)
    if choice.ambiguity:
        raise InputError(
            f"{choice.ambiguity.format(listed([names[i] for i in choice.columns]))}; choose with --value-column "
            "(twice, for the source's and the target's), or make every value 1 with --unweighted"
        )
    _check_single(["" if i in (*ends, group) else key(name) for i, name in enumerate(names)], choice.columns)
    return choice.columns


def describe_values(labels: Sequence[str]) -> str:
    if not labels:
        return "every edge is worth 1 to both ends, since no values were read (--value-column names some)"
    if len(labels) == 1:
        return f"the value to both ends is {labels[0]} (--value-column or --unweighted changes that)"
    return f"the value to the source is {labels[0]}, and to the target {labels[1]}"


def _check_single(keys: list[str], chosen: Sequence[int]) -> None:
    for word in (keys[i] for i in chosen):
        if keys.count(word) > 1:
            raise InputError(
                f"{keys.count(word)} columns are called {quoted(word)}; "
                "choose by number with --source-column, --target-column or --value-column"
            )
