"""What the names of columns, and of edge attributes, say about them."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from fairorient.errors import InputError
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Source

Ends = tuple[int, int]


def _pairs(text: str) -> list[tuple[str, str]]:
    return [(pair.split("/")[0], pair.split("/")[1]) for pair in text.split()]


_ENDS = _pairs("u/v source/target from/to src/dst src/dest src/tgt tail/head origin/destination source/destination")
_ENDS += _pairs("source/sink sender/receiver parent/child start/end")
# Agents are often called by these too, so they make a header only together with other signs.
_LETTERS = _pairs("i/j a/b x/y s/t")
_AFFIXES = _ENDS + _LETTERS + _pairs("0/1 1/2 left/right first/second")
_VALUES = ("value", "values", "val", "valuation", "utility", "worth", "weight", "weights", "edgeweight", "w")
_SHORT_VALUES = ("tou", "wu", "w0", "w1", "wa")
_MEASURES = ("cost", "length", "distance", "capacity", "price", "amount", "score")
_NO_VALUE = re.compile(r"|(edge|row|line)?(id|key|index|name|label|no|nr|number)|unnamed0|year|date|time(stamp)?|type")
_GROUP = re.compile(r"(instance|graph|network)(id|name|no)?")
_UNIT = re.compile(r"\s*[(\[][^()\[\]]{2,20}[)\]]$")
_LISTED = 8


def key(name: str) -> str:
    """A name without case, spaces, punctuation and a trailing unit, so that "Value U" is `value_u`."""
    plain = unicodedata.normalize("NFKC", name[:200]).casefold()
    return re.sub(r"[\W_]+", "", _UNIT.sub("", plain) or plain)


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


def is_value_name(name: str) -> bool:
    return key(name) in _value_names()


@functools.cache
def _value_names() -> set[str]:
    halves = (_spellings(stem, affix) for stem in _VALUES[:-1] for pair in _AFFIXES for affix in pair)
    return {*_VALUES, *_MEASURES}.union(*halves)


def is_index_name(name: str) -> bool:
    return bool(_NO_VALUE.fullmatch(key(name)))


def group_column(names: Sequence[str]) -> str | None:
    return next((name for name in names if _GROUP.fullmatch(key(name))), None)


def usual_ends(names: Sequence[str]) -> Ends | None:
    return _first_pair([key(name) for name in names], _ENDS)


def likely_ends(names: Sequence[str]) -> Ends | None:
    """Two names that differ as `bus0` and `bus1` or `from_stop` and `to_stop` do, if there is just one such pair."""
    keys = [key(name) for name in names]
    places = {word: i for i, word in enumerate(keys)}
    found: list[Ends] = []
    for first, second in _AFFIXES:
        for i, word in enumerate(keys):
            mates = [second + word.removeprefix(first)] if word.startswith(first) and len(first) > 1 else []
            mates += [word.removesuffix(first) + second] if word.endswith(first) and word != first else []
            found += [(i, places[mate]) for mate in mates if mate in places and not is_value_name(names[i])]
    found = [pair for pair in dict.fromkeys(found) if keys[pair[0]] not in _SHORT_VALUES]
    return found[0] if len(found) == 1 else None if found else _first_pair(keys, _LETTERS)


def value_columns(source: Source, names: Sequence[str], ends: Ends, numeric: Callable[[int], bool]) -> tuple[int, ...]:
    """No column, or the one that both ends share, or the source's and the target's."""
    if source.options.unweighted:
        return ()
    if source.options.value_columns:
        return tuple(column(wanted, names) for wanted in source.options.value_columns)
    taken = {*ends, lookup(source.options.split_by, names) if source.options.split_by else None}
    keys = ["" if i in taken else key(name) for i, name in enumerate(names)]
    own = (key(names[ends[0]]), key(names[ends[1]]))
    if pair := _first_pair(keys, _value_pairs(own)):
        return pair
    for word in _VALUES:
        if word in keys:
            return (_only(keys, word),)
    if halves := [names[i] for i, word in enumerate(keys) if word and word not in _MEASURES and is_value_name(word)]:
        raise InputError(f"{listed(halves)} has no counterpart for the other end; name the values with --value-column")
    numbers = [i for i, word in enumerate(keys) if not _NO_VALUE.fullmatch(word) and not _GROUP.fullmatch(word)]
    numbers = [i for i in numbers if keys[i] in _MEASURES] or list(filter(numeric, numbers))
    if len(numbers) > 1:
        raise InputError(
            f"the values could be in {listed([names[i] for i in numbers])}; choose with --value-column "
            "(twice, for the source's and the target's), or make every value 1 with --unweighted"
        )
    return tuple(numbers)


def describe_values(labels: Sequence[str]) -> str:
    if not labels:
        return "every edge is worth 1 to both ends, since no values were read (--value-column names some)"
    if len(labels) == 1:
        return f"the value to both ends is {labels[0]} (--value-column or --unweighted changes that)"
    return f"the value to the source is {labels[0]}, and to the target {labels[1]}"


def _spellings(stem: str, affix: str) -> tuple[str, ...]:
    return stem + affix, affix + stem, f"{stem}to{affix}", f"{stem}for{affix}", f"{stem}of{affix}"


def _value_pairs(own: tuple[str, str]) -> Iterator[tuple[str, str]]:
    swapped = own[::-1] in _AFFIXES
    for first, second in [own, *(pair[::-1] if swapped else pair for pair in _AFFIXES)]:
        for stem in (*_VALUES, "to"):
            yield from zip(_spellings(stem, first), _spellings(stem, second), strict=True)
    yield ("b", "a") if swapped else ("a", "b")


def _first_pair(keys: list[str], pairs: Iterator[tuple[str, str]] | list[tuple[str, str]]) -> Ends | None:
    present = set(keys)
    for first, second in pairs:
        if first != second and first in present and second in present:
            return _only(keys, first), _only(keys, second)
    return None


def _only(keys: list[str], word: str) -> int:
    if keys.count(word) > 1:
        raise InputError(
            f"{keys.count(word)} columns are called {quoted(word)}; "
            "choose by number with --source-column, --target-column or --value-column"
        )
    return keys.index(word)
