"""Instances keep names and values exactly, and the verifier follows the definitions."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from fairorient import InputError, Instance, solve, verify
from fairorient.model.packed import pack


def test_names_come_back_as_given():
    names = [1, "1", -1, "é", 'q"\\', "", 2**70, "\x00", "a,b]"]
    result = solve(Instance.from_edges([(u, v) for u, v in zip(names, names[1:] + names[:1], strict=True)]))
    assert sorted(map(repr, result.orientation)) == sorted(map(repr, names))


def test_short_edges_and_number_types_mean_the_same():
    spellings = [
        [(0, 1), (1, 2, 5)],
        [[0, 1, 1.0, Decimal("1.00")], [1, 2, Fraction(10, 2), np.float32(5)]],
        np.array([[0, 1, 1, 1], [1, 2, 5, 5]]),
        iter([(0, 1, 1, 1), (1, 2, 5, 5)]),
    ]
    assert {Instance.from_edges(edges).content() for edges in spellings} == {b'{"edges":[[0,1,1,1],[1,2,5,5]]}'}


def test_content_keeps_every_digit_and_isolated_agents():
    values = [0.1, Decimal("0.1234567890123456789012345678901234567890"), 10**40 + 1, Fraction(1, 3), 1e-300, 1e22]
    instance = Instance.from_edges([("a", "b", value) for value in values], agents=["z", "a"])
    again = Instance.from_content(instance.content())
    assert (again.edges, again.agents) == (instance.edges, ["a", "b", "z"])
    assert [Fraction(edge[2]) for edge in again.edges] == [Fraction(str(value)) for value in values]


def test_floats_are_what_their_repr_says():
    assert solve(Instance.from_edges([("a", "b", v) for v in (0.1, 0.2, 0.3)])).charity == 0
    assert solve(Instance.from_edges([("a", "b", v) for v in (0.1, 0.2, 0.1 + 0.2)])).charity == 3


def test_later_changes_to_the_input_do_not_reach_the_instance():
    edges = [["a", "b", 1, 1]]
    instance = Instance.from_edges(edges)
    edges[0][0] = "changed"
    assert instance.edges == (("a", "b", 1, 1),)


@pytest.mark.parametrize(
    ("edge", "cause"),
    [
        ((0, 1, -3), "value -3 is negative"),
        ((0, 1, float("nan")), "not a finite number"),
        ((0, 1, None), "missing"),
        ((0, 1, True), "not a number"),
        ((0, 1, "3"), "not a number"),
        ((0, 1, Decimal("1e999999999")), "digits"),
        ((0,), "not an edge"),
        ((0, 1, 1, 1, 1), "not an edge"),
        ("ab", "not an edge"),
        ((b"a", 1), "cannot name an agent"),
        ((Decimal(1), "1"), "cannot name an agent"),
        ((None, 1), "cannot name an agent"),
        ((1.5, 1), "cannot name an agent"),
    ],
)
def test_bad_edge_is_named_with_its_cause(edge, cause):
    with pytest.raises(InputError, match=f"edge 2: .*{cause}"):
        Instance.from_edges([(0, 1), edge])


def test_containers_whose_values_would_be_lost_are_refused():
    with pytest.raises(InputError, match="from_networkx"):
        Instance.from_edges(nx.MultiGraph([(0, 1), (1, 2)]).edges)
    with pytest.raises(InputError, match="would be lost"):
        Instance.from_edges({("a", "b"): 5})
    with pytest.raises(InputError, match="list of names"):
        Instance.from_edges([], agents="cy")
    assert Instance.from_edges(nx.Graph([(0, 1)]).edges).edges == ((0, 1, 1, 1),)
    assert Instance.from_edges(np.array([[0, 1, 0.5, 3]])).edges == ((0, 1, Decimal("0.5"), 3),)


def test_networkx_graphs_keep_nodes_and_values():
    graph = nx.MultiGraph([((0, 0), "b", {"weight": 2}), ("b", (0, 0), {"weight": {"b": 1, (0, 0): 4}})])
    graph.add_node("alone")
    instance = Instance.from_networkx(graph)
    assert (instance.edges, instance.n) == ((((0, 0), "b", 2, 2), ((0, 0), "b", 4, 1)), 3)
    assert solve(instance).orientation == ["b", (0, 0)]
    with pytest.raises(InputError, match="no value"):
        Instance.from_networkx(nx.Graph([(0, 1, {"weight": 1}), (1, 2)]))
    with pytest.raises(InputError, match="ambiguous"):
        Instance.from_networkx(nx.Graph([(0, 1, {"value_u": 1, "value_v": 2})]))


def test_verifier_names_who_envies_whom_and_by_how_much():
    instance = Instance.from_edges([("ann", "bo", 0.3, 1), ("ann", "bo", 0.5, 1), ("ann", "ann", 0.1)])
    (envy,) = verify(instance, ["bo", "bo", "ann"], "efx").envies
    assert (envy.agent, envy.envied, envy.amount) == ("ann", "bo", Decimal("0.4"))
    assert "ann envies bo by 0.7" in str(verify(instance, ["bo", "bo", "ann"]))


@pytest.mark.parametrize(
    ("owners", "fault"), [(["cy"], "cannot go to 'cy'"), ([], "0 owners"), (None, "no orientation")]
)
def test_verifier_refuses_what_is_no_orientation(owners, fault):
    verdict = verify(Instance.from_edges([("ann", "bo")]), owners)
    assert not verdict
    assert fault in str(verdict)


def test_oversized_values_near_a_common_unit_are_replaced_by_equivalent_ones():
    rng, replaced = random.Random(3), 0
    for _ in range(100):
        unit = rng.choice([0.1, 1 / 3, 1 / 7, 2**80])
        instance = Instance.from_edges(
            [(0, 1, rng.choice([1, 3, 300, 303]) * unit + rng.randint(0, 1)) for _ in range(5)]
        )
        goods, exact = instance.packed.goods, instance.packed.exact
        if exact is not None and not instance.packed.is_rounded:
            replaced += 1
            for signs in itertools.product((-1, 0, 1), repeat=5):
                true, packed = (
                    sum(s * row[2] for s, row in zip(signs, rows, strict=True)) for rows in (exact, goods.tolist())
                )
                assert (true > 0, true < 0) == (packed > 0, packed < 0)
    assert replaced > 30


def test_compiled_readers_agree_with_plain_python():
    rng = random.Random(1)
    names = [0, 1, 7, 300, -1, -7, 2**59, -(2**59), 2**60, 2**70, "a", "1", "", "Łukasz", 'a"b', "long" * 20, (0, 1)]
    values = [0, 1, 5, 1000, -3, 2**30 - 1, 2**30, 2**57, 2**59, -(2**63), 2**64]
    compiled = 0
    for _ in range(600):
        pool = rng.sample(names, rng.randint(1, 5)) + list(range(rng.choice([0, 0, 40])))
        amounts = rng.sample(values, 2)
        # Equal strings are often different objects.
        ends = [["".join(n) if isinstance(n, str) else n for n in rng.choices(pool, k=2)] for _ in pool * 3]
        rows = [rng.choice([list, tuple])(pair + rng.choices(amounts, k=rng.randint(0, 2))) for pair in ends]
        expected = tuple((*row[:2], *[*row[2:], *row[2:], 1, 1][:2]) for row in rows)
        instance = Instance.from_edges(rows, signed=True)
        compiled += instance.packed.is_unscaled
        for each in (instance, Instance.from_content(instance.content())):
            assert each.edges == expected
            assert each.agents == list(dict.fromkeys(name for row in rows for name in row[:2]))
            assert each.packed.goods[:, :2].tolist() == pack(expected).goods[:, :2].tolist()
    assert 100 < compiled < 500


def test_instance_is_untouched_by_later_changes_to_its_rows():
    rows = [["ann", "bo", 1, 2], [10**6, "bo", 3]]
    instance = Instance.from_edges(rows)
    rows[0][0] = rows[1][0] = "cy"
    rows.clear()
    assert instance.edges == (("ann", "bo", 1, 2), (10**6, "bo", 3, 3))
