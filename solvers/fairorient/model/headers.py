"""What the names of columns, of rows and of edge attributes say about them, in a file or a DataFrame."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

Ends = tuple[int, int]


def _pairs(text: str) -> list[tuple[str, str]]:
    return [(pair.split("/")[0], pair.split("/")[1]) for pair in text.split()]


VALUE_WORDS = ("value", "values", "val", "valuation", "utility", "worth", "weight", "weights", "edgeweight", "w")
MEASURES = ("cost", "length", "distance", "capacity", "price", "amount", "score")

_ENDS = _pairs("u/v source/target from/to src/dst src/dest src/tgt tail/head origin/destination source/destination")
_ENDS += _pairs("source/sink sender/receiver parent/child start/end")
# Agents are often called by these too, so they make a header only together with other signs.
_LETTERS = _pairs("i/j a/b x/y s/t")
_AFFIXES = _ENDS + _LETTERS + _pairs("0/1 1/2 left/right first/second")
_SHORT_VALUES = ("tou", "wu", "w0", "w1", "wa")
_NO_VALUE = re.compile(
    r"|(edge|row|line|networkx)?(id|key|index|name|label|no|nr|number)|unnamed[0-9]+|level[0-9]"
    r"|year|(unix)?(date|time|datetime)(stamp)?|ts|epoch|(created|updated)(at)?|type"
)
_GROUP = re.compile(r"(instance|graph|network)(id|name|no)?")
_UNIT = re.compile(r"\s*[(\[][^()\[\]]{2,20}[)\]]$")

_AGENTS = "agent|player|bidder"
_PEOPLE = f"{_AGENTS}|person|people|user|student|participant|buyer|heir|voter|who|node|vertex"
_GOODS = "good|item|object|chore|resource|edge"
_AGENT_WORD = re.compile(rf"({_AGENTS})s?(id|name|no)?(({_GOODS})s?)?")
_PERSON_WORD = re.compile(rf"({_PEOPLE})s?(id|name|no)?(({_GOODS})s?)?")
_GOOD_WORD = re.compile(rf"({_GOODS}|task|course|gift|thing|what)s?(id|name|no)?(({_AGENTS})s?)?")
_ONE_AGENT = re.compile(rf"({_PEOPLE})([0-9]+|[a-z])|[ap][0-9]+")
_ONE_GOOD = re.compile(rf"({_GOODS})([0-9]+|[a-z])|[geo][0-9]+")
_TEXTBOOK_AGENTS = {"alice", "bob"}


def key(name: str) -> str:
    """A name without case, spaces, punctuation and a trailing unit, so that "Value U" is `value_u`."""
    plain = unicodedata.normalize("NFKC", name[:200]).casefold()
    return re.sub(r"[\W_]+", "", _UNIT.sub("", plain) or plain)


def is_value_name(name: str) -> bool:
    return key(name) in _value_names()


@functools.cache
def _value_names() -> set[str]:
    halves = (_spellings(stem, affix) for stem in VALUE_WORDS[:-1] for pair in _AFFIXES for affix in pair)
    return {*VALUE_WORDS, *MEASURES}.union(*halves)


def is_index_name(name: str) -> bool:
    return bool(_NO_VALUE.fullmatch(key(name)))


def is_group_name(name: str) -> bool:
    return bool(_GROUP.fullmatch(key(name)))


def is_agent_word(name: str) -> bool:
    """In the field's own words, which leave no doubt."""
    return bool(_AGENT_WORD.fullmatch(key(name)))


def is_person_word(name: str) -> bool:
    return bool(_PERSON_WORD.fullmatch(key(name)))


def is_good_word(name: str) -> bool:
    return bool(_GOOD_WORD.fullmatch(key(name)))


def name_goods(labels: Sequence[str]) -> bool:
    """As `g1`, `g2` or `item A`, `item B` do."""
    return bool(labels) and all(_ONE_GOOD.fullmatch(key(label)) for label in labels)


def name_agents(labels: Sequence[str]) -> bool:
    keys = list(map(key, labels))
    return bool(keys) and (all(map(_ONE_AGENT.fullmatch, keys)) or not _TEXTBOOK_AGENTS.isdisjoint(keys))


def agents_are_rows(corner: str, top: Sequence[str], side: Sequence[str]) -> bool | None:
    """What the labels of a table of valuations say, or None if they do not. The corner heads the labels at the side."""
    signs = (
        (is_person_word(corner), is_good_word(corner)),
        (name_goods(top) or name_agents(side), name_goods(side) or name_agents(top)),
        (_are_proper_names(side, top), False),
    )
    return next((for_rows for for_rows, for_columns in signs if for_rows != for_columns), None)


def _are_proper_names(labels: Sequence[str], others: Sequence[str]) -> bool:
    capitalised = all(label[:1].isupper() and label[1:2].islower() for label in labels)
    return bool(labels) and bool(others) and capitalised and all(label.islower() for label in others)


def agent_and_good(names: Sequence[str]) -> Ends | None:
    """The two columns of a table with a row for each value, such as `agent,item,value`."""
    if usual_ends(names) or likely_ends(names):
        return None
    agents = [i for i, name in enumerate(names) if is_person_word(name)]
    agents = agents or [i for i, name in enumerate(names) if key(name) == "name" and len(names) <= 3]
    goods = [i for i, name in enumerate(names) if is_good_word(name)]
    return (agents[0], goods[0]) if len(agents) == len(goods) == 1 else None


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
    if found:
        return found[0] if len(found) == 1 else None
    return _first_pair(keys, _LETTERS)


def named_values(keys: Sequence[str], ends: tuple[str, str]) -> tuple[int, ...]:
    """The source's and the target's column, or the one that both ends share, or none. All names are given as keys."""
    if pair := _first_pair(keys, _value_pairs(ends)):
        return pair
    return next(((keys.index(word),) for word in VALUE_WORDS if word in keys), ())


def _spellings(stem: str, affix: str) -> tuple[str, ...]:
    return stem + affix, affix + stem, f"{stem}to{affix}", f"{stem}for{affix}", f"{stem}of{affix}"


def _value_pairs(own: tuple[str, str]) -> Iterator[tuple[str, str]]:
    swapped = own[::-1] in _AFFIXES
    for first, second in [own, *(pair[::-1] if swapped else pair for pair in _AFFIXES)]:
        for stem in (*VALUE_WORDS, "to"):
            yield from zip(_spellings(stem, first), _spellings(stem, second), strict=True)
    yield ("b", "a") if swapped else ("a", "b")


def _first_pair(keys: Sequence[str], pairs: Iterable[tuple[str, str]]) -> Ends | None:
    present = set(keys)
    for first, second in pairs:
        if first != second and first in present and second in present:
            return keys.index(first), keys.index(second)
    return None
