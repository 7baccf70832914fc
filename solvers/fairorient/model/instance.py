"""The input of every question: a multigraph whose vertices are agents and whose edges are goods."""

import functools
import numbers
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.integers import LongInteger
from fairorient.model import frames, nxgraphs
from fairorient.model.drawn import Drawn
from fairorient.model.packed import Edge, Packed, pack
from fairorient.model.valuation_frames import valuations_of
from fairorient.model.valuations import goods_of
from fairorient.model.values import exact_value, portable

_ROWS = (list, tuple)
_WORD = np.dtype(np.int64)
_NO_GOODS = pack(())
# `in` finds a number in bytes several times as fast as it finds bytes.
_QUOTE = ord('"')
_OWN_KEYS = ("name", "edges", "isolated")


@functools.cache
def _parser() -> Callable[[bytes, Any], tuple[int, bool, bool]]:
    from fairorient.runtime.edge_parser import parse_edges
    from fairorient.runtime.jit import unchecked

    return unchecked(parse_edges)


@functools.cache
def _packer() -> Callable[[object, object], tuple[Any, int, bool]]:
    from fairorient.runtime.edge_parser import DECLINED, pack_rows
    from fairorient.runtime.jit import unchecked
    from fairorient.runtime.objects import CAN_BORROW

    if not CAN_BORROW:
        return lambda rows, names: (None, DECLINED, False)
    return unchecked(pack_rows)


class Instance(Drawn):
    """Agents, goods and exact values.

    Make one with `from_edges`, `from_networkx`, `from_valuations` or `from_dict`.

    Attributes:
        name: Any text, or None.
        metadata: A dict that is stored and exported with the results.

    Example:
        >>> Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2)], name="path")
        <Instance 'path': 3 agents, 2 goods>
    """

    __slots__ = ("_edges", "_isolated", "_names", "_text", "_text_is_full", "metadata", "name", "packed")

    def __init__(self, name: str | None = None, metadata: Mapping[str, Any] | None = None) -> None:
        self.name = name
        self.metadata: dict[str, Any] = dict(metadata) if metadata else {}
        # The edges are made on demand: from the packed goods and their agents' names, or else from compact JSON.
        self._names: list[Hashable] | None = None
        self._text = b"[]"
        self._text_is_full = False
        self._edges: tuple[Edge, ...] | None = None
        self.packed = _NO_GOODS  # for the solvers; not public
        self._isolated: tuple[Hashable, ...] = ()

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Any],
        *,
        agents: Iterable[Hashable] | None = None,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        signed: bool = False,
    ) -> Self:
        """An instance with a good for each row.

        Args:
            edges: Rows `(u, v)`, `(u, v, value)` or `(u, v, value to u, value to v)`. The default value is 1.
                Or a DataFrame, its `itertuples()` or its records, whose columns are chosen by their names as a file's
                are. Or a networkx graph.
            agents: May add agents that have no edge.
            name: The instance's name.
            metadata: Further facts, kept with the results.
            signed: Allow negative values, which make an item a chore to that agent.

        Raises:
            InputError: A row or a value is wrong. The message names the edge.

        Example:
            >>> Instance.from_edges([("ann", "bo", 0.5, -1)], agents=["cy"], signed=True).agents
            ['ann', 'bo', 'cy']
        """
        instance = cls(name, metadata)
        if type(edges) is list and edges and type(edges[0]) in _ROWS:
            rows = edges
        elif frames.is_graph(edges):
            rows = nxgraphs.edge_rows(edges, None)
            agents = [*edges, *(() if agents is None else agents)]
        else:
            rows = frames.edge_rows(edges)
        names: list[Hashable] = []
        goods, n, has_chores = _packer()(rows, names)
        if n > 0 and (signed or not has_chores):
            instance._names = names
            instance.packed = Packed(goods, n, has_chores, None, None, True)
        else:
            instance._edges = tuple(_checked(row, position, signed) for position, row in enumerate(rows, 1))
            instance.packed = pack(instance._edges)
        if agents is not None:
            if isinstance(agents, str):
                raise InputError(f"agents must be a list of names, not the text {agents!r}")
            connected = set(instance.agents)
            instance._isolated = tuple(a for a in dict.fromkeys(map(_agent, agents)) if a not in connected)
        return instance

    @classmethod
    def from_dict(cls, record: Any, *, signed: bool = False) -> Self:
        """An instance from the native form, which is a line of a JSON Lines file.

        Args:
            record: A dict with `edges`, and optionally `name` and `isolated`. Other keys become metadata.
            signed: Allow negative values.

        Example:
            >>> Instance.from_dict({"edges": [[0, 1, 2, 3]], "source": "mine"}).metadata
            {'source': 'mine'}
        """
        if not isinstance(record, dict) or not isinstance(record.get("edges"), list):
            raise InputError('an instance is an object with a list of "edges"')
        name, isolated = record.get("name"), record.get("isolated")
        if isinstance(name, (list, dict)):
            raise InputError('"name" must be text')
        metadata = {key: value for key, value in record.items() if key not in _OWN_KEYS}
        if isolated is not None and not isinstance(isolated, list):
            metadata["isolated"], isolated = isolated, None
        name = None if name is None else str(name)
        return cls.from_edges(record["edges"], agents=isolated, name=name, metadata=metadata, signed=signed)

    @classmethod
    def from_networkx(
        cls, graph: Any, *, value: str | None = None, name: str | None = None, signed: bool = False
    ) -> Self:
        """An instance with a good for each of `graph.edges`, in that order.

        Args:
            graph: Any networkx graph.
            value: The edge attribute that holds the value: a number, or `{agent: number}` for the two ends.
                By default it is `value`, else `weight`; a graph with neither has all values 1. A directed graph
                may instead have `value_u` for the tail and `value_v` for the head.
            name: By default the graph's.
            signed: Allow negative values.

        Example:
            >>> import networkx
            >>> Instance.from_networkx(networkx.cycle_graph(5))
            <Instance: 5 agents, 5 goods>
        """
        return cls.from_edges(
            nxgraphs.edge_rows(graph, value), agents=graph.nodes, name=name or graph.name or None, signed=signed
        )

    @classmethod
    def from_valuations(cls, valuations: Any, *, name: str | None = None, signed: bool = False) -> Self:
        """An instance from each agent's values. Its metadata `goods` names the edges.

        Args:
            valuations: `{agent: {good: value}}`, where at most two agents want each good. Or a DataFrame: with the
                columns `agent`, `item` and `value`, or with a row for each agent and a column for each good. If its
                labels say that the rows are the goods, it is turned.
            name: The instance's name.
            signed: Allow negative values.

        Example:
            >>> Instance.from_valuations({"ann": {"piano": 3}, "bo": {"piano": 1}}).edges
            (('ann', 'bo', 3, 1),)
        """
        if hasattr(valuations, "columns"):
            valuations = valuations_of(valuations)
        goods = goods_of(valuations, signed)
        if goods.unwanted:
            raise InputError(
                f'nobody wants good "{goods.unwanted[0]}"; list it under just the two agents that may get it'
            )
        return cls.from_edges(
            goods.rows, agents=goods.isolated, name=name, metadata={"goods": goods.names}, signed=signed
        )

    @property
    def edges(self) -> tuple[Edge, ...]:
        """`(u, v, value to u, value to v)` in input order. A value is an int, a Decimal or a Fraction."""
        if self._edges is None and (names := self._names) is not None:
            self._edges = tuple([(names[u], names[v], a, b) for u, v, a, b in self.packed.goods.tolist()])
        elif self._edges is None:
            rows = jsontext.loads(self._text)
            self._edges = tuple(map(tuple if self._text_is_full else _edge, rows))
        return self._edges

    @property
    def agents(self) -> list[Hashable]:
        """In order of first appearance, the isolated ones last."""
        connected = self._names or dict.fromkeys(agent for edge in self.edges for agent in edge[:2])
        return [*connected, *self._isolated]

    @property
    def n(self) -> int:
        """The number of agents."""
        return self.packed.n + len(self._isolated)

    @property
    def m(self) -> int:
        """The number of goods."""
        return len(self.packed.goods)

    def to_dict(self) -> dict[str, Any]:
        """The native form, which `json.dumps` can write and `from_dict` reads back as an equal instance.

        A value is an int, a float whose `repr` is exact, or else a ratio as text, such as "1/3".

        Example:
            >>> Instance.from_edges([("ann", "bo", 0.1, "1/3")]).to_dict()
            {'edges': [['ann', 'bo', 0.1, '1/3']]}
        """
        record: dict[str, Any] = portable(self.record())
        return record

    def __eq__(self, other: object) -> bool:
        """By edges in their order, isolated agents, name and metadata."""
        if not isinstance(other, Instance):
            return NotImplemented
        if (self.name, self.edges, self._isolated) != (other.name, other.edges, other._isolated):
            return False
        return bool(portable(self.metadata) == portable(other.metadata))

    def __hash__(self) -> int:
        return hash(self.edges)

    def __repr__(self) -> str:
        return f"<Instance{'' if self.name is None else f' {self.name!r}'}: {self.n} agents, {self.m} goods>"

    # What follows serves the solvers and the store, and is not public.

    def record(self) -> dict[str, Any]:
        """The native form with the values as they are, for `jsontext` to write digit for digit."""
        record: dict[str, Any] = {} if self.name is None else {"name": self.name}
        record["edges"] = [list(edge) for edge in self.edges]
        if self._isolated:
            record["isolated"] = list(self._isolated)
        return record | {key: value for key, value in self.metadata.items() if key not in record and key != "name"}

    def content(self) -> bytes:
        """The native JSON without name and metadata. Equal instances give equal bytes, however they were spelled."""
        text = self._text if self._text_is_full else jsontext.dumps(self.edges)
        isolated = b',"isolated":' + jsontext.dumps(self._isolated) if self._isolated else b""
        return b'{"edges":%b%b}' % (text, isolated)

    @classmethod
    def from_content(cls, content: bytes, name: str | None = None, metadata: Mapping[str, Any] | None = None) -> Self:
        """The inverse of `content`."""
        if instance := cls.from_numbers(content[len(b'{"edges":') : -1], name, metadata):
            return instance
        record = jsontext.loads(content)
        return cls.from_edges(record["edges"], agents=record.get("isolated"), name=name, metadata=metadata, signed=True)

    @classmethod
    def from_numbers(
        cls, text: bytes, name: str | None = None, metadata: Mapping[str, Any] | None = None
    ) -> Self | None:
        """From the compact JSON of a list of edges, if it has only whole numbers that the compiled parser takes."""
        m = text.count(b"[") - 1
        if m < 1 or _QUOTE in text:
            return None
        goods = np.empty((m, 4), _WORD)
        n, is_full, has_chores = _parser()(text, goods)
        if n < 0:
            return None
        instance = cls(name, metadata)
        instance._text = text
        instance._text_is_full = is_full
        instance.packed = Packed(goods, n, has_chores, None, None, True)
        return instance

    def owners(self, sides: str) -> list[Hashable | None]:
        """An orientation from its short form: a letter an edge, `u` or `v` for an end and `-` for charity."""
        return [None if side == "-" else edge[side == "v"] for edge, side in zip(self.edges, sides, strict=True)]

    def sides(self, owners: Sequence[Hashable | None]) -> str:
        """The inverse of `owners`."""
        if len(owners) != self.m:
            raise InputError(f"{len(owners)} owners are given for {self.m} edges")
        letters = []
        for position, ((u, v, _, _), owner) in enumerate(zip(self.edges, owners, strict=True), 1):
            if owner not in (u, v, None):
                raise InputError(f"edge {position} joins {u!r} and {v!r}, so it cannot go to {owner!r}")
            letters.append("uv-"[(u, v, None).index(owner)])
        return "".join(letters)


def _checked(row: Any, position: int, signed: bool) -> Edge:
    try:
        return _edge(row, signed)
    except InputError as error:
        raise error.about_edge(position) from None
    except RecursionError:
        raise InputError("it is nested too deeply").about_edge(position) from None


def _edge(row: Any, signed: bool = True) -> Edge:
    if hasattr(row, "tolist"):
        # One array holds names and values, so with fractional values its names are floats too.
        row = row.tolist()
        if isinstance(row, list):
            row[:2] = map(frames.whole_name, row[:2])
    if not isinstance(row, (list, tuple)) or not 2 <= len(row) <= 4:
        raise InputError(f"{reprlib.repr(row)} is not an edge; {frames.SHAPE}")
    to_u = exact_value(row[2], signed) if len(row) > 2 else 1
    return _agent(row[0]), _agent(row[1]), to_u, exact_value(row[3], signed) if len(row) > 3 else to_u


def tupled(name: Any) -> Any:
    """JSON writes an agent that is a tuple as a list."""
    return tuple(map(tupled, name)) if isinstance(name, list) else name


def _agent(name: Any) -> Hashable:
    """Strings and integers, and tuples of them, as networkx names the nodes of a grid. JSON makes those lists."""
    if type(name) is int:
        return name
    if isinstance(name, str):
        if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
            raise InputError(f"agent {name!r} is not valid Unicode")
        return str(name)
    if isinstance(name, numbers.Integral) and not isinstance(name, (bool, LongInteger)):
        return int(name)
    if isinstance(name, tuple) or (isinstance(name, list) and name):
        return tuple(map(_agent, name))
    raise InputError(f"{reprlib.repr(name)} cannot name an agent; use a string or an integer")
