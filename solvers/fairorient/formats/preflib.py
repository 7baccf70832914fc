"""PrefLib's categorical preferences, as bids: a voter is an agent, and an alternative is a good.

A line `2: {1,3},{},2` says that two voters put the alternatives 1 and 3 in the first category, and 2 in the third.
"""

import re
from collections.abc import Hashable, Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import MOST_ISOLATED, agent_names
from fairorient.formats.columns import listed
from fairorient.formats.numerals import quoted, whole_number
from fairorient.formats.source import Line, Source
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.formats.valuations import of_valuations
from fairorient.model.instance import Instance
from fairorient.model.values import Value

_HEADER = re.compile(r"#\s*([A-Z][A-Z0-9 ]*?)\s*:\s*(.*)")
_OWN_HEADERS = {"NUMBER ALTERNATIVES", "NUMBER VOTERS", "NUMBER CATEGORIES", "ALTERNATIVE NAME 1"}
_RANKINGS = ("soc", "soi", "toc", "toi")
_COUNTED = re.compile(r"([0-9]+)\s*:(.*)")
_CATEGORY = r"\{[0-9,\s]*\}|[0-9]+"
_CATEGORIES = re.compile(rf"\s*({_CATEGORY})(\s*,\s*({_CATEGORY}))*\s*")
_NUMBER = re.compile(r"[0-9]+")
#: In place of a category's value: whoever bids so cannot get the good.
_NO_END = "none"


def fits(source: Source) -> bool:
    """Its weighted graphs are edge lists below comments, and are read as such."""
    header = _header([line for line in source.head[:100] if line.startswith("#")])
    kind = header.get("DATA TYPE", "").lower()
    if kind == "wmd" or "NUMBER EDGES" in header:
        return False
    if kind in ("cat", *_RANKINGS) or not _OWN_HEADERS.isdisjoint(header) or _has_the_old_header(source.head):
        return True
    return source.ending[1:] in _RANKINGS and any(map(_COUNTED.fullmatch, source.head[:1]))


def _has_the_old_header(lines: list[str]) -> bool:
    """The number of alternatives, a line `1,name` for each, and three counts of voters."""
    if not lines or not lines[0].isdecimal() or len(lines[0]) > 4 or not 1 < int(lines[0]) < len(lines) - 2:
        return False
    m = int(lines[0])
    are_named = all(re.fullmatch(rf"{number},.*[^\W\d].*", lines[number]) for number in range(1, m + 1))
    return are_named and bool(re.fullmatch(r"[0-9]+,[0-9]+,[0-9]+", lines[m + 1]))


def _header(comments: list[str]) -> dict[str, str]:
    return {match[1]: match[2] for match in map(_HEADER.fullmatch, comments) if match}


def read(source: Source) -> Iterator[Instance]:
    lines = [(number, line.strip()) for number, line in source.lines()]
    header = _header([line for _, line in lines if line.startswith("#")])
    if header.get("DATA TYPE", "").lower() != "cat" and "NUMBER CATEGORIES" not in header:
        raise InputError("PrefLib's rankings have no values, and are not read; its categorical bids (.cat) are")
    ballots = [(number, *_ballot(source, (number, line))) for number, line in lines if not line.startswith("#")]
    if not ballots:
        raise InputError("the PrefLib file has no bids below its header")
    count = _declared(header, "NUMBER CATEGORIES") or len(ballots[0][2])
    values = _values(source, header, count)
    voters = sum(times for _, times, _ in ballots)
    if _declared(header, "NUMBER VOTERS") not in (None, voters):
        cause = f"PrefLib's header counts {header['NUMBER VOTERS']} voters where there are {voters}"
        raise InputError(f"{cause}; the file may be cut short")
    if voters > MOST_ISOLATED:
        raise InputError(f"the PrefLib file has {voters:,} voters; the limit is {MOST_ISOLATED:,}")
    source.check_size(sum(times * sum(map(len, categories)) for _, times, categories in ballots))
    names = _names(header, {good for _, _, categories in ballots for category in categories for good in category})
    valuations: dict[Hashable, dict[Hashable, Value]] = {}
    for line, times, categories in ballots:
        try:
            bids = _bids(categories, values, _declared(header, "NUMBER ALTERNATIVES"))
        except InputError as error:
            raise source.error(error.cause, line) from None
        own = {names[good]: bids[good] for good in sorted(bids)}
        valuations |= dict.fromkeys(range(len(valuations) + 1, len(valuations) + times + 1), own)
    source.note("read as PrefLib's bids: the agents are the voters, from 1, and each lists the goods that it bid on")
    yield of_valuations(source, valuations, source.stem, {}, order=[names[good] for good in sorted(names)])


def _declared(header: dict[str, str], key: str) -> int | None:
    return whole_number(header[key], f"PrefLib's {key}") if header.get(key) else None


def _ballot(source: Source, line: Line) -> tuple[int, list[list[int]]]:
    """How many voters bid so, and the alternatives in each category."""
    number, text = line
    counted = _COUNTED.fullmatch(text)
    if counted is None or not _CATEGORIES.fullmatch(counted[2]):
        raise source.error("PrefLib's bids are a count, a colon and the categories, as in 2: {1,3},{},2", number)
    categories = map(_NUMBER.findall, re.findall(_CATEGORY, counted[2]))
    alternatives = [[whole_number(each, "alternative") for each in category] for category in categories]
    return whole_number(counted[1], "the count"), alternatives


def _values(source: Source, header: dict[str, str], count: int) -> list[Value | None]:
    """For each category. None stands for one whose bidders cannot get the good."""
    given = source.options.category_values
    if given is None or len(given) != count:
        numbers = range(1, min(count, 20) + 1)
        names = listed([header.get(f"CATEGORY NAME {number}", str(number)) for number in numbers])
        example = ",".join(str(count - number) for number in numbers)
        raise InputError(
            f"PrefLib's bids are in {count} categories ({names}), and need a value for each, "
            f"as in --category-values {example}"
        )
    try:
        return [None if word.lower() == _NO_END else source.value(word) for word in given]
    except InputError as error:
        raise error.within("--category-values") from None


def _names(header: dict[str, str], alternatives: set[int]) -> dict[int, Hashable]:
    """Their numbers, unless each has a name of its own."""
    names = [header.get(f"ALTERNATIVE NAME {number}", "") for number in alternatives]
    if undecoded := next(filter(UNDECODED.search, names), None):
        raise InputError(why_undecoded(undecoded))
    typed = agent_names(names)
    if not all(names) or len(set(typed)) < len(typed):
        return {number: number for number in alternatives}
    return dict(zip(alternatives, typed, strict=True))


def _bids(categories: list[list[int]], values: list[Value | None], m: int | None) -> dict[int, Value]:
    if len(categories) != len(values):
        raise InputError(f"the line has {len(categories)} categories where PrefLib's header has {len(values)}")
    bids: dict[int, Value | None] = {}
    for category, value in zip(categories, values, strict=True):
        for good in category:
            if good in bids:
                raise InputError(f"alternative {quoted(good)} is there twice")
            if m is not None and good > m:
                raise InputError(f"alternative {quoted(good)} is beyond the {m} that PrefLib's header counts")
            bids[good] = value
    return {good: value for good, value in bids.items() if value is not None}
