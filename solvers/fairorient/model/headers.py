"""What the names of columns, of rows and of edge attributes say about them, in a file or a DataFrame."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

Ends = tuple[int, int]
#: Whether the column at a position holds numbers.
IsNumeric = Callable[[int], bool]


class Choice(NamedTuple):
    """The columns of the values, or the candidates if the header does not settle which they are."""

    columns: tuple[int, ...]
    #: The cause of the refusal in that case, with `{}` for the candidates' names.
    ambiguity: str | None = None


def _pairs(text: str) -> list[tuple[str, str]]:
    return [(pair.split("/")[0], pair.split("/")[1]) for pair in text.split()]


VALUE_WORDS = ("value", "values", "val", "valuation", "utility", "worth", "weight", "weights", "edgeweight", "w")
MEASURES = ("cost", "length", "distance", "capacity", "price", "amount", "score")

_ENDS = _pairs("u/v source/target from/to src/dst src/dest src/tgt tail/head origin/destination source/destination")
_ENDS += _pairs("origin/dest orig/dest source/dest source/sink sender/receiver parent/child start/end")
# Agents are often called by these too, so they make a header only together with other signs.
_LETTERS = _pairs("i/j a/b x/y s/t")
_AFFIXES = _ENDS + _LETTERS + _pairs("0/1 1/2 left/right first/second")
_SHORT_VALUES = ("tou", "wu", "w0", "w1", "wa")
_NO_VALUE = re.compile(
    r"|(e|edge|row|line|networkx)?(id|key|index|name|label|no|nr|number)|unnamed[0-9]+|level[0-9]"
    r"|year|(unix)?(date|time|datetime)(stamp)?|ts|epoch|(created|updated)(at)?|type|edge"
)
_GROUP = re.compile(r"(instance|graph|network)(id|name|no)?")
_UNIT = re.compile(r"\s*[(\[][^()\[\]]{2,20}[)\]]$")

_AGENTS = "agent|player|bidder"
_PEOPLE = f"{_AGENTS}|person|people|user|student|participant|buyer|heir|voter|reviewer|who|node|vertex"
_GOODS = "good|item|object|chore|resource|edge"
_AGENT_WORD = re.compile(rf"({_AGENTS})s?(id|name|no)?(({_GOODS})s?)?")
_PERSON_WORD = re.compile(rf"({_PEOPLE})s?(id|name|no)?(({_GOODS})s?)?")
_GOOD_WORD = re.compile(rf"({_GOODS}|task|course|paper|gift|thing|what)s?(id|name|no)?(({_AGENTS})s?)?")
_ONE_AGENT = re.compile(rf"({_PEOPLE})([0-9]+|[a-z])|[ap][0-9]+")
_ONE_GOOD = re.compile(rf"({_GOODS})([0-9]+|[a-z])|[geo][0-9]+")
_TEXTBOOK_AGENTS = {"alice", "bob"}
_GIVEN_NAME = re.compile(r"alice|ami|ann[ae]?|ben|bob?|carl|carol|charlie|cy|dave|dee|eve|george|john|mary|tami|tom")
_ROLE = re.compile(
    r"(giver|taker|lender|borrower|buyer|seller|call(er|ee)|follow(er|ee)|pay(er|ee)|donor|recipient|winner|loser"
    r"|friend|neighbou?r|partner|ego|alter|here|there|left|right|home|away|node|vertex|user"
    r"|sender|receiver|respondent|nominee|actor)(id|name)?"
)
_REMARK = re.compile(r"(remark|note|comment|description)s?|email|date|timestamp")
_QUANTITY = re.compile(
    r"km|kg|miles|met(er|re)s|mins|minutes|hours|seconds|dist|duration|count|freq(uency)?|euros?|usd"
)

_NUMBERED_NAME = re.compile(r"(V|X|\.\.\.|Var|_c|[cC]ol(?:umn)?[ _]?|)([01])")
# An index that was saved and read back has one of these names.
_INDEX_NAME = re.compile(r"|X(\.[0-9]+)?|\.\.\.[0-9]+|Unnamed: 0(\.[0-9]+)?|index|level_[0-9]|__index_level_[0-9]__")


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


def is_quantity(name: str) -> bool:
    """A value, or a unit such as `km`."""
    return is_value_name(name) or bool(_QUANTITY.fullmatch(key(name)))


def is_given_name(name: str) -> bool:
    """Of the people in examples, after whom nobody calls a column of an edge list."""
    return bool(_GIVEN_NAME.fullmatch(key(name)))


def suggest_edges(names: Sequence[str]) -> bool:
    """Whether any of the names is usual above an edge list."""
    return bool(known_ends(names)) or any(_ROLE.fullmatch(key(name)) or is_quantity(name) for name in names)


def is_agent_word(name: str) -> bool:
    """Whether the name is one of the field's own words for an agent, which mean nothing else."""
    return bool(_AGENT_WORD.fullmatch(key(name)))


def is_person_word(name: str) -> bool:
    return bool(_PERSON_WORD.fullmatch(key(name)))


def is_good_word(name: str) -> bool:
    return bool(_GOOD_WORD.fullmatch(key(name)))


def is_field_word(name: str) -> bool:
    return is_agent_word(name) or is_good_word(name)


def heads_labels(name: str) -> bool:
    """Whether it is usual above the names of agents, or of goods."""
    return is_person_word(name) or is_good_word(name)


def is_role(name: str) -> bool:
    """As `ego` and `alter`, or `lender` and `borrower`, which nobody is called."""
    return bool(_ROLE.fullmatch(key(name))) or is_person_word(name)


def is_remark(name: str) -> bool:
    return bool(_REMARK.fullmatch(key(name)))


def is_series(labels: Sequence[str]) -> bool:
    """As `c1`, `c2`, `c3`, which are too many for the two ends of an edge."""
    stems = {key(label).rstrip("0123456789") for label in labels}
    return len(labels) > 2 and len(stems) == 1 and all(label[-1:].isdecimal() for label in labels)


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
        (are_proper_names(side, top), False),
    )
    return next((for_rows for for_rows, for_columns in signs if for_rows != for_columns), None)


def are_proper_names(labels: Sequence[str], others: Sequence[str]) -> bool:
    capitalised = all(label[:1].isupper() and label[1:2].islower() for label in labels)
    return bool(labels) and bool(others) and capitalised and all(label.islower() for label in others)


def agent_and_good(names: Sequence[str]) -> Ends | None:
    """The two columns of a table with a row for each value, such as `agent,item,value`."""
    if known_ends(names):
        return None
    agents = [i for i, name in enumerate(names) if is_person_word(name)]
    agents = agents or [i for i, name in enumerate(names) if key(name) == "name" and len(names) <= 3]
    goods = [i for i, name in enumerate(names) if is_good_word(name)]
    if len(agents) == len(goods) == 1:
        return agents[0], goods[0]
    return None


def known_ends(names: Sequence[str]) -> Ends | None:
    return usual_ends(names) or likely_ends(names)


def leading_ends(names: Sequence[str], used: Sequence[int], is_numeric: IsNumeric) -> Ends | None:
    """Without known names the ends come first, provided that only numbers follow."""
    if not 2 <= len(used) <= 4 or not all(map(is_numeric, used[2:])):
        return None
    first = names[used[0]]
    second = names[used[1]]
    if any(is_value_name(name) or is_index_name(name) for name in (first, second)):
        return None
    if any(is_quantity(names[i]) and is_numeric(i) for i in used[:2]):
        return None
    return used[0], used[1]


def value_columns(names: Sequence[str], ends: Ends, is_numeric: IsNumeric, group: int | None = None) -> Choice:
    """No column, or the one that both ends share, or the source's and the target's."""
    keys = ["" if i in (*ends, group) else key(name) for i, name in enumerate(names)]
    if named := _named_values(keys, (key(names[ends[0]]), key(names[ends[1]]))):
        return Choice(named)
    measures = tuple(i for i, word in enumerate(keys) if word in MEASURES)
    if halves := tuple(i for i, word in enumerate(keys) if i not in measures and is_value_name(word)):
        return Choice(halves, "{} has no counterpart for the other end")
    others = [i for i, word in enumerate(keys) if not is_index_name(word) and not is_group_name(word)]
    numbers = measures or tuple(filter(is_numeric, others))
    if len(numbers) > 1:
        return Choice(numbers, "the values could be in {}")
    return Choice(numbers)


def own_names(names: Sequence[str]) -> list[str]:
    """The names that somebody chose. Those of an index and of a default header are left empty."""
    margin = index_width(names)
    if default_prefix(names[margin:]) is not None:
        return [""] * len(names)
    return [""] * margin + list(names[margin:])


def default_prefix(names: Sequence[str]) -> str | None:
    """`V` for `V1, V2, V3`, nothing for `0, 1, 2`, and None for names that somebody chose."""
    if len(names) < 2 or names[0] == "1" or (first := _NUMBERED_NAME.fullmatch(names[0])) is None:
        return None
    counting = (f"{first[1]}{number}" for number in range(int(first[2]), int(first[2]) + len(names)))
    return first[1] if list(names) == list(counting) else None


def is_saved_index(name: str) -> bool:
    return bool(_INDEX_NAME.fullmatch(name))


def index_width(names: Sequence[str]) -> int:
    """How many columns at the left of a header only number the rows."""
    if default_prefix(names) is not None:
        return 0
    width = 0
    while len(names) - width > 2 and is_saved_index(names[width]) and names[width + 1] != "Y":
        width += 1
    return width


def counts_up(cells: Sequence[str]) -> bool:
    """From 0 as in pandas, or from 1 as in R."""
    return any(list(cells) == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def usual_ends(names: Sequence[str]) -> Ends | None:
    return _first_pair([key(name) for name in names], _ENDS)


def likely_ends(names: Sequence[str]) -> Ends | None:
    """Two names that differ as `bus0` and `bus1` or `from_stop` and `to_stop` do, if there is just one such pair."""
    keys = [key(name) for name in names]
    places = {word: i for i, word in enumerate(keys)}
    found: list[Ends] = []
    for first, second in _AFFIXES:
        for i, word in enumerate(keys):
            mates = []
            if word.startswith(first) and len(first) > 1:
                mates.append(second + word.removeprefix(first))
            if word.endswith(first) and word != first:
                mates.append(word.removesuffix(first) + second)
            found += [(i, places[mate]) for mate in mates if mate in places and not is_value_name(names[i])]
    found = [pair for pair in dict.fromkeys(found) if keys[pair[0]] not in _SHORT_VALUES]
    if len(found) > 1:
        return None
    if found:
        return found[0]
    return _first_pair(keys, _LETTERS)


def _named_values(keys: Sequence[str], ends: tuple[str, str]) -> tuple[int, ...]:
    """The source's and the target's column, or the one that both ends share, or none. All names are given as keys."""
    if pair := _first_pair(keys, _value_pairs(ends)):
        return pair
    return next(((keys.index(word),) for word in VALUE_WORDS if word in keys), ())


def _spellings(stem: str, affix: str) -> tuple[str, ...]:
    return stem + affix, affix + stem, f"{stem}to{affix}", f"{stem}for{affix}", f"{stem}of{affix}"


def _value_pairs(own: tuple[str, str]) -> Iterator[tuple[str, str]]:
    # Where the ends are given as target and source, so are their values.
    step = -1 if own[::-1] in _AFFIXES else 1
    for first, second in [own, *(pair[::step] for pair in _AFFIXES)]:
        for stem in (*VALUE_WORDS, "to"):
            yield from zip(_spellings(stem, first), _spellings(stem, second), strict=True)
    first, second = ("a", "b")[::step]
    yield first, second


def _first_pair(keys: Sequence[str], pairs: Iterable[tuple[str, str]]) -> Ends | None:
    present = set(keys)
    for first, second in pairs:
        if first != second and first in present and second in present:
            return keys.index(first), keys.index(second)
    return None
