"""GML: nested lists of keys and values. Edges keep the file's order, and numbers their digits."""

import html
import re
from collections.abc import Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.graphs.attributed import AttributedGraph, instances
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+|\n')
_KEY = re.compile(r"[A-Za-z_][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|[A-Za-z]{2,8});")

#: The keys of the lists that enclose one, outermost first and its own last; its plain entries; its first line.
_Closed = tuple[tuple[str, ...], dict[str, Any], int]


def read(source: Source) -> Iterator[Instance | InputError]:
    graphs, graph = [], AttributedGraph(source)
    for path, entries, line in _lists(source):
        if path == ("graph", "node"):
            identifier = _required(source, entries, "id", line)
            if identifier in graph.nodes:
                raise source.error(f"two nodes have the id {quoted(identifier)}", line)
            graph.nodes[identifier] = entries.get("label") or identifier
        elif path == ("graph", "edge"):
            u, v = _required(source, entries, "source", line), _required(source, entries, "target", line)
            graph.add_edge(u, v, entries, line)
        elif path == ("graph",):
            graph.directed = entries.get("directed") == "1"
            graphs.append(graph)
            graph = AttributedGraph(source)
    yield from instances(source, graphs)


def _required(source: Source, entries: dict[str, Any], key: str, line: int) -> str:
    if key not in entries:
        raise source.error(f"a node or an edge lacks its {key}", line)
    if isinstance(entries[key], list):
        raise source.error(f"an edge has {quoted(key)} twice", line)
    return str(entries.pop(key))


def _lists(source: Source) -> Iterator[_Closed]:
    """Each list as it closes."""
    stack: list[_Closed] = [((), {}, 1)]
    key, line = None, 1
    for match in _TOKEN.finditer(source.text()):
        token = match[0]
        if token == "\n":
            line += 1
        elif token.startswith("#"):
            continue
        elif key is None and token == "]" and len(stack) > 1:
            yield stack.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            raise source.error(f"{quoted(token)} stands where GML has {'a value' if key else 'a key'}", line)
        elif token == "[":
            source.check_depth(len(stack), line)
            stack.append(((*stack[-1][0], key.lower()), {}, line))
            key = None
        else:
            _enter(stack[-1], key, token)
            key, line = None, line + token.count("\n")
    if key is not None or len(stack) > 1:
        raise source.error("the file ends inside a list; it may be cut short", line)


def _enter(within: _Closed, key: str, token: str) -> None:
    """A key that an edge repeats is a list, as networkx writes one."""
    path, entries, _ = within
    value = _ENTITY.sub(_character, token[1:-1]) if token.startswith('"') else token
    if key not in entries or path != ("graph", "edge"):
        entries[key] = value
    elif isinstance(entries[key], list):
        entries[key].append(value)
    else:
        entries[key] = [entries[key], value]


def _character(entity: re.Match[str]) -> str:
    return html.unescape(entity[0])
