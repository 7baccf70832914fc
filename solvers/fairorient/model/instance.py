"""The input of every question: agents, and goods that one or more of them value."""

import functools
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NoReturn, Self

import numpy as np

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.model import frames, nxgraphs
from fairorient.model.agents import agent_name
from fairorient.model.drawn import Drawn
from fairorient.model.hyperedges import Hyperedge, checked_hyperedges, edge_of, hyperedge_of, matrix_rows
from fairorient.model.packed import Edge, Packed, pack
from fairorient.model.valuation_frames import valuations_of
from fairorient.model.valuations import Goods, goods_of
from fairorient.model.values import as_list, exact_value, portable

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

    Make one with `from_edges`, `from_networkx`, `from_valuations`, `from_matrix` or `from_dict`.

    The *ends* of a good are the agents that have a value for it. Unless a good has three or more, the instance is
    a multigraph whose vertices are agents and whose edges are goods, however it was written.

    Attributes:
        name: Any text, or None.
        metadata: A dict that is stored and exported with the results.

    Example:
        >>> Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2)], name="path")
        <Instance 'path': 3 agents, 2 goods>
    """

    __slots__ = ("_edges", "_isolated", "_names", "_text", "_text_is_full", "metadata", "name", "packed")

    #: Whether no good has more than two ends.
    is_graph = True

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
            instance._add_agents(agents)
        return instance

    @classmethod
    def from_dict(cls, record: Any, *, signed: bool = False) -> "Instance":
        """An instance from the native form, which is a line of a JSON Lines file.

        Args:
            record: A dict with `edges`, and optionally `name` and `isolated`. Other keys become metadata.
                In place of `edges` it may have `hyperedges`: for each good, a list of `[agent, value]`.
            signed: Allow negative values.

        Example:
            >>> Instance.from_dict({"edges": [[0, 1, 2, 3]], "source": "mine"}).metadata
            {'source': 'mine'}
        """
        goods_key = key_of_goods(record)
        if goods_key is None:
            raise InputError('an instance is an object with a list of "edges" or of "hyperedges"')
        name, isolated = record.get("name"), record.get("isolated")
        if isinstance(name, (list, dict)):
            raise InputError('"name" must be text')
        metadata = {key: value for key, value in record.items() if key not in _OWN_KEYS}
        if isolated is not None and not isinstance(isolated, list):
            metadata["isolated"], isolated = isolated, None
        name = None if name is None else str(name)
        if goods_key == "edges":
            return cls.from_edges(record["edges"], agents=isolated, name=name, metadata=metadata, signed=signed)
        del metadata["hyperedges"]
        return cls._from_hyperedges(record["hyperedges"], isolated, name, metadata, signed)

    @classmethod
    def from_matrix(
        cls, rows: Any, *, name: str | None = None, metadata: Mapping[str, Any] | None = None, signed: bool = False
    ) -> "Instance":
        """An instance in which every agent is an end of every good. The agents are numbered from 0.

        Args:
            rows: Lists or an array, with a row for each agent and a column for each good.
            name: The instance's name.
            metadata: Further facts, kept with the results.
            signed: Allow negative values.

        Example:
            >>> Instance.from_matrix([[3, 1], [2, 2], [0, 5]]).hyperedges
            (((0, 3), (1, 2), (2, 0)), ((0, 1), (1, 2), (2, 5)))
        """
        rows = matrix_rows(rows)
        goods = [list(enumerate(column)) for column in zip(*rows, strict=True)]
        return cls._from_hyperedges(goods, range(len(rows)), name, metadata, signed)

    @classmethod
    def _from_hyperedges(
        cls,
        goods: Iterable[Any],
        agents: Iterable[Hashable] | None,
        name: str | None,
        metadata: Mapping[str, Any] | None,
        signed: bool,
    ) -> "Instance":
        hyperedges = checked_hyperedges(goods, signed)
        if all(len(ends) <= 2 for ends in hyperedges):
            edges = list(map(edge_of, hyperedges))
            return cls.from_edges(edges, agents=agents, name=name, metadata=metadata, signed=signed)
        return _Hypergraph(hyperedges, agents or (), name, metadata)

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
    def from_valuations(cls, valuations: Any, *, name: str | None = None, signed: bool = False) -> "Instance":
        """An instance from each agent's values. Its metadata `goods` names the goods.

        Once some good is wanted by three agents, each good's ends are all who list it, with 0 too.
        Otherwise it is a graph, in which a good that more than two list joins those that want it.

        Args:
            valuations: `{agent: {good: value}}`. Or a DataFrame: with the columns `agent`, `item` and `value`, or with
                a row for each agent and a column for each good. If its labels say that the rows are the goods, it is
                turned.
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
        return cls.of_goods(goods, name, {})

    @classmethod
    def of_goods(cls, goods: Goods, name: str | None, metadata: Mapping[str, Any]) -> "Instance":
        """From valuations that were checked already. It is not public."""
        metadata = {**metadata, "goods": goods.names}
        if goods.are_edges:
            return cls.from_edges(goods.rows, agents=goods.isolated or None, name=name, metadata=metadata, signed=True)
        return cls._from_hyperedges(goods.rows, goods.isolated, name, metadata, signed=True)

    def _add_agents(self, agents: Iterable[Hashable]) -> None:
        """Those that are no end of a good become the isolated ones."""
        if isinstance(agents, str):
            raise InputError(f"agents must be a list of names, not the text {agents!r}")
        connected = set(self.agents)
        self._isolated = tuple(a for a in dict.fromkeys(map(agent_name, agents)) if a not in connected)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """`(u, v, value to u, value to v)` in input order. A value is an int, a Decimal or a Fraction.

        It raises InputError if a good has more than two ends.
        """
        if self._edges is None and (names := self._names) is not None:
            self._edges = tuple([(names[u], names[v], a, b) for u, v, a, b in self.packed.goods.tolist()])
        elif self._edges is None:
            rows = jsontext.loads(self._text)
            self._edges = tuple(map(tuple if self._text_is_full else _edge, rows))
        return self._edges

    @property
    def hyperedges(self) -> tuple[Hyperedge, ...]:
        """For each good in input order, `(agent, value)` for each of its ends. A loop has one end."""
        return tuple(map(hyperedge_of, self.edges))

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
        """By goods in their order, isolated agents, name and metadata."""
        if not isinstance(other, Instance):
            return NotImplemented
        if (self.name, self._goods(), self._isolated) != (other.name, other._goods(), other._isolated):
            return False
        return bool(portable(self.metadata) == portable(other.metadata))

    def __hash__(self) -> int:
        return hash(self._goods())

    def __repr__(self) -> str:
        return f"<Instance{'' if self.name is None else f' {self.name!r}'}: {self.n} agents, {self.m} goods>"

    def _goods(self) -> tuple[Edge, ...] | tuple[Hyperedge, ...]:
        return self.edges

    def _native_goods(self) -> dict[str, Any]:
        return {"edges": [list(edge) for edge in self.edges]}

    # What follows serves the solvers and the store, and is not public.

    @property
    def has_chores(self) -> bool:
        return self.packed.has_chores

    def require_graph(self) -> None:
        """Raises InputError, which names a good with more than two ends, if there is one."""

    def record(self) -> dict[str, Any]:
        """The native form with the values as they are, for `jsontext` to write digit for digit."""
        record: dict[str, Any] = {} if self.name is None else {"name": self.name}
        record |= self._native_goods()
        if self._isolated:
            record["isolated"] = list(self._isolated)
        taken = {*record, "name", "edges"}
        return record | {key: value for key, value in self.metadata.items() if key not in taken}

    def content(self) -> bytes:
        """The native JSON without name and metadata. Equal instances give equal bytes, however they were spelled."""
        text = self._text if self._text_is_full else jsontext.dumps(self.edges)
        isolated = b',"isolated":' + jsontext.dumps(self._isolated) if self._isolated else b""
        return b'{"edges":%b%b}' % (text, isolated)

    @classmethod
    def from_content(
        cls, content: bytes, name: str | None = None, metadata: Mapping[str, Any] | None = None
    ) -> "Instance":
        """The inverse of `content`."""
        if instance := cls.from_numbers(content[len(b'{"edges":') : -1], name, metadata):
            return instance
        record = jsontext.loads(content)
        if "hyperedges" in record:
            return cls._from_hyperedges(record["hyperedges"], record.get("isolated"), name, metadata, signed=True)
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
        """An assignment from its short form, in which `-` is charity.

        For an orientation of a graph that has a letter for each edge, `u` or `v` for the end that gets it. For any
        other it has each owner's position in `agents`, with spaces between them.
        """
        if not sides.strip("uv-") and self.is_graph:
            return [None if side == "-" else edge[side == "v"] for edge, side in zip(self.edges, sides, strict=True)]
        if not sides.strip("-"):
            return [None] * len(sides)
        agents = self.agents
        return [None if number == "-" else agents[int(number)] for number in sides.split()]

    def sides(self, owners: Sequence[Hashable | None], *, anyone: bool = False) -> str:
        """The inverse of `owners`. Raises InputError for an owner that is no agent, or unless `anyone` no end."""
        if len(owners) != self.m:
            raise InputError(f"{len(owners)} owners are given for {self.m} {'edges' if self.is_graph else 'goods'}")
        if anyone or not self.is_graph:
            return self._numbered(owners, anyone)
        letters = []
        for position, ((u, v, _, _), owner) in enumerate(zip(self.edges, owners, strict=True), 1):
            if owner not in (u, v, None):
                raise InputError(f"edge {position} joins {u!r} and {v!r}, so it cannot go to {owner!r}")
            letters.append("uv-"[(u, v, None).index(owner)])
        return "".join(letters)

    def _numbered(self, owners: Sequence[Hashable | None], anyone: bool) -> str:
        numbers = {agent: str(number) for number, agent in enumerate(self.agents)} | {None: "-"}
        for position, (ends, owner) in enumerate(zip(self.hyperedges, owners, strict=True), 1):
            if owner not in numbers:
                raise InputError(f"good {position} cannot go to {owner!r}, who is no agent")
            if not anyone and owner is not None and all(agent != owner for agent, _ in ends):
                raise InputError(f"good {position} cannot go to {owner!r}, who is not one of its ends")
        return " ".join(numbers[owner] for owner in owners)


class _Hypergraph(Instance):
    """An instance with a good of three or more ends. It has neither `edges` nor `packed`.

    It is a class of its own so that graphs, which come by the million, pay nothing for it.
    """

    __slots__ = ("_connected", "_hyperedges")

    is_graph = False

    def __init__(
        self,
        hyperedges: tuple[Hyperedge, ...],
        agents: Iterable[Hashable],
        name: str | None,
        metadata: Mapping[str, Any] | None,
    ) -> None:
        self.name = name
        self.metadata = dict(metadata or {})
        self._hyperedges = hyperedges
        self._connected = tuple(dict.fromkeys(agent for ends in hyperedges for agent, _ in ends))
        self._isolated = ()
        self._add_agents(agents)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Hypergraph, (self._hyperedges, self._isolated, self.name, self.metadata)

    def require_graph(self) -> NoReturn:
        position, ends = next((i, ends) for i, ends in enumerate(self._hyperedges, 1) if len(ends) > 2)
        raise InputError(f"good {position} has {len(ends)} ends, but this needs a graph, whose goods have at most two")

    @property
    def edges(self) -> NoReturn:
        self.require_graph()

    @property
    def packed(self) -> NoReturn:  # type: ignore[override]
        self.require_graph()

    @property
    def hyperedges(self) -> tuple[Hyperedge, ...]:
        return self._hyperedges

    @property
    def agents(self) -> list[Hashable]:
        return [*self._connected, *self._isolated]

    @property
    def n(self) -> int:
        return len(self._connected) + len(self._isolated)

    @property
    def m(self) -> int:
        return len(self._hyperedges)

    @property
    def has_chores(self) -> bool:
        return any(value < 0 for ends in self._hyperedges for _, value in ends)

    def _goods(self) -> tuple[Hyperedge, ...]:
        return self._hyperedges

    def _native_goods(self) -> dict[str, Any]:
        return {"hyperedges": [list(map(list, ends)) for ends in self._hyperedges]}

    def content(self) -> bytes:
        record: dict[str, Any] = {"hyperedges": self._hyperedges}
        if self._isolated:
            record["isolated"] = self._isolated
        return jsontext.dumps(record)


def key_of_goods(record: Any) -> str | None:
    """Under which key a record in the native form lists its goods. Beside `edges`, `hyperedges` is metadata."""
    if not isinstance(record, dict):
        return None
    if isinstance(record.get("edges"), list):
        return "edges"
    if record.get("edges") is None and isinstance(record.get("hyperedges"), list):
        return "hyperedges"
    return None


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
        row = as_list(row)
        if isinstance(row, list):
            row[:2] = map(frames.whole_name, row[:2])
    if not isinstance(row, (list, tuple)) or not 2 <= len(row) <= 4:
        raise InputError(f"{reprlib.repr(row)} is not an edge; {frames.SHAPE}")
    to_u = exact_value(row[2], signed) if len(row) > 2 else 1
    return agent_name(row[0]), agent_name(row[1]), to_u, exact_value(row[3], signed) if len(row) > 3 else to_u
