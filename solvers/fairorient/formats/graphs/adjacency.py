"""Adjacency lists: a vertex, then its neighbours. House of Graphs and nauty put a colon between; networkx does not."""

import itertools
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import ALL_ONES, agent_names, assemble, note_lookalikes
from fairorient.formats.comments import Comments
from fairorient.formats.graphs import edgedicts
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Line, Source, either
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model.instance import Instance

#: Each is a vertex followed by its neighbours.
Lists = Sequence[Sequence[Any]]

_WITH_COLON = re.compile(r"([^:\t{,;|]{1,200}?)\s*:(\s.*|(?<=[0-9]:)[0-9][0-9\s,]*|)")
_SHOWG_TITLE = re.compile(r"Graph [0-9]+, order [0-9]+\.")
_NETWORKX_STAMP = re.compile(r"#\s*GMT \w{3} \w{3} ")
_DEGREE = re.compile(r"(.+?)[\s,;|]([0-9]{1,9})")
_NETWORKX_HEADER_LINES = 3


def fits(source: Source, lines: list[str]) -> bool:
    """`lines` are the first that are no comments. A list with neither colons nor a header is found as a table."""
    if _is_from_networkx(source) or _is_multiline(lines):
        return True
    return len(lines) > 1 and ":" in lines[1] and _has_colons(lines)


def read(source: Source) -> Iterator[Instance | InputError]:
    comments = Comments(source)
    is_from_networkx = _is_from_networkx(source)
    if is_from_networkx:
        lines = [(number, line.strip()) for number, line in source.lines() if number > _NETWORKX_HEADER_LINES]
    else:
        lines = [(number, line.strip()) for number, line in source.lines() if not comments.skips(number, line.strip())]
    if not lines:
        return
    texts = [line for _, line in lines]
    if _is_multiline(texts):
        yield _multiline(source, lines)
    elif not is_from_networkx and _has_colons(texts):
        yield from _with_colons(source, lines, comments)
    else:
        lists = _plain(source, texts)
        comments.check(lambda line: line.split()[0] if " " in line else None, {name for each in lists for name in each})
        if is_from_networkx:
            _check_written_plainly(lists)
        yield of_texts(source, lists, source.stem, lists_once=is_from_networkx)


def of_texts(source: Source, lists: Lists, name: str, lists_once: bool = False) -> Instance:
    texts = list(dict.fromkeys(text for each in lists for text in each))
    if undecoded := next(filter(UNDECODED.search, texts), None):
        raise InputError(why_undecoded(undecoded))
    agents = dict(zip(texts, agent_names(texts), strict=True))
    note_lookalikes(source, agents.values())
    return of_lists(source, [[agents[text] for text in each] for each in lists], name, lists_once)


def of_lists(source: Source, lists: Lists, name: str, lists_once: bool = False) -> Instance:
    """An edge may be listed from both its ends or from one, but all alike. networkx `lists_once`, even arcs."""
    rows = [[u, v, 1, 1] for u, *neighbours in lists for v in neighbours]
    agents = dict.fromkeys(agent for each in lists for agent in each)
    source.note("read as adjacency lists: a vertex, then its neighbours")
    source.note(ALL_ONES)
    if not lists_once and source.options.repeats is None:
        arcs = _arcs(lists)
        if is_symmetric(lists):
            place = {agent: position for position, agent in enumerate(agents)}
            rows = [row for row in rows if place[row[0]] <= place[row[1]]]
        elif any((v, u) in arcs for u, v in arcs if u != v):
            readings = {
                "one good for two opposite entries": "--repeats pair",
                "a good for each entry": "--repeats keep",
            }
            raise InputError(either(readings, "some edges of the adjacency lists are given from both ends, some not"))
    return assemble(source, rows, agents=agents, name=name)


def is_symmetric(lists: Lists) -> bool:
    arcs = _arcs(lists)
    return all(arcs[v, u] == count for (u, v), count in arcs.items())


def is_closed(lists: Lists) -> bool:
    """Whether each vertex heads just one list."""
    heads = {each[0] for each in lists}
    return len(heads) == len(lists) and all(map(heads.issuperset, lists))


def _arcs(lists: Lists) -> Counter[tuple[Hashable, Hashable]]:
    return Counter((u, v) for u, *neighbours in lists for v in neighbours)


def _is_from_networkx(source: Source) -> bool:
    return len(source.opening) > 1 and bool(_NETWORKX_STAMP.match(source.opening[1]))


def _check_written_plainly(lists: Lists) -> None:
    if not is_closed(lists):
        raise InputError("a vertex has no adjacency list, or two; the file may be cut short, or names have spaces")
    if all(each[1:] == ["0"] for each in lists):
        raise InputError("these adjacency lists may be of networkx's multiline kind, and then they have no edge")


def _plain(source: Source, lines: list[str]) -> list[list[str]]:
    delimiter = source.options.delimiter
    if delimiter is None and not lines[0].startswith("("):
        delimiter = next((sign for sign in "\t;|," if any(sign in line for line in lines[:100])), None)
    if delimiter in (None, " "):
        return [edgedicts.NAME.findall(line.partition(" # ")[0]) for line in lines]
    lists = ([cell.strip().strip('"') for cell in line.split(delimiter) if cell.strip()] for line in lines)
    return list(filter(None, lists))


def _has_colons(lines: list[str]) -> bool:
    """The last line may be cut short."""
    lines = [line for line in lines if not _SHOWG_TITLE.fullmatch(line)]
    return bool(lines) and all(map(_WITH_COLON.fullmatch, lines[:-1] or lines))


def _with_colons(source: Source, lines: list[Line], comments: Comments) -> Iterator[Instance | InputError]:
    graphs = list(_graphs_with_colons(source, lines))
    comments.check(_head, {name for _, lists in graphs for each in lists for name in each})
    for position, (line, lists) in enumerate(graphs, 1):
        try:
            if source.options.repeats is None:
                _check_heads(lists)
            yield of_texts(source, lists, f"{source.stem}:{position}" if graphs[1:] else source.stem)
        except InputError as error:
            yield source.error(error.cause, line)


def _head(line: str) -> str | None:
    match = _WITH_COLON.fullmatch(line)
    return match[1] if match else None


def _check_heads(lists: Lists) -> None:
    """A list may go on in the next line. A vertex that comes again in any other way may be of another graph."""
    heads = {lists[0][0]}
    for above, each in itertools.pairwise(lists):
        goes_on = each[0] == above[0] and len(above) > 1 and set(each[1:]).isdisjoint(above[1:])
        if each[0] in heads and not goes_on:
            readings = {
                "several graphs": "give each a file of its own",
                "one graph with a good for two opposite entries": "--repeats pair",
                "one with a good for each entry": "--repeats keep",
            }
            raise InputError(either(readings, f"{quoted(each[0])} heads two adjacency lists"))
        heads.add(each[0])


def _graphs_with_colons(source: Source, lines: list[Line]) -> Iterator[tuple[int, Lists]]:
    """Each graph with its first line. The next one starts where the first vertex comes again, after a gap."""
    start = previous = 0
    lists: list[list[str]] = []
    for number, line in lines:
        if _SHOWG_TITLE.fullmatch(line):
            continue
        match = _WITH_COLON.fullmatch(line)
        if match and lists and lists[0][0].isdecimal() and not match[1].isdecimal():
            source.note("line {} and others like it were skipped as facts about a graph", number)
            continue
        if match is None or re.search(r"[:{}()]", match[2]):
            raise source.error("a line of adjacency lists is a vertex, a colon and its neighbours' names", number)
        if lists and match[1] == lists[0][0] and number > previous + 1:
            yield start, lists
            lists = []
        if not lists:
            start = number
        previous = number
        neighbours = match[2].strip().strip("[];")
        lists.append([match[1], *_neighbours(neighbours, has_spaces="," in neighbours or " " in match[1])])
    yield start, lists


def _neighbours(text: str, has_spaces: bool) -> Iterable[str]:
    return filter(None, (name.strip().strip("'\"") for name in text.split("," if has_spaces else None)))


def _is_multiline(lines: list[str]) -> bool:
    """A vertex with its degree, and below it a neighbour with a dictionary."""
    if not lines or not _DEGREE.fullmatch(lines[0]):
        return False
    first = next((line for line in lines if line.endswith("}")), "")
    return edgedicts.parted(first) is not None and not edgedicts.is_edge(first)


def _multiline(source: Source, lines: list[Line]) -> Instance:
    graph = AttributedGraph(source)
    remaining = iter(lines)
    for number, line in remaining:
        if (head := _DEGREE.fullmatch(line)) is None:
            raise source.error("a vertex and the number of its neighbours should stand here", number)
        graph.nodes[head[1]] = head[1]
        for _ in range(int(head[2])):
            place, text = next(remaining, (number, ""))
            names, attributes = edgedicts.parted(text) or ([], {})
            if len(names) != 1:
                raise source.error(f"a neighbour of {quoted(head[1])} with its dictionary is missing", place)
            graph.add_edge(head[1], names[0], attributes, place)
    return graph.instance(typed=True)
