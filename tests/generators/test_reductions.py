"""Each reduction is held against exhaustive search on its source problem."""

import itertools
import random
from collections import Counter

import networkx as nx
import pytest

from fairorient import InputError, Instance, jsontext, solve
from fairorient.generators import decode, ef_to_efx, from_2p2n_sat, from_partition, from_sat, from_target_outdegree
from tests import referee


def solutions(instance):
    """What the instance decodes to, directly and through EFX, after a trip through JSON. Empty if it has no answer."""
    found = []
    for fairness, made in (("ef", instance), ("efx", ef_to_efx(instance))):
        stored = Instance.from_dict(jsontext.loads(jsontext.dumps(made.to_dict())))
        result = solve(stored, fairness, "exists")
        assert stored.metadata.get(f"{fairness}_exists", result.exists) == result.exists
        found += [decode(stored, result.orientation)] if result.exists else []
    assert len(found) in (0, 2)
    return found


def is_simple(instance):
    return len({frozenset(edge[:2]) for edge in instance.edges if edge[0] != edge[1]}) == instance.m


def satisfies(assignment, formula):
    return all(any(assignment[abs(literal)] == (literal > 0) for literal in clause) for clause in formula)


def check_formula(reduce, formula, variables):
    instance = reduce(formula, variables=variables)
    every = (dict(enumerate(values, 1)) for values in itertools.product([False, True], repeat=variables))
    satisfiable = any(satisfies(assignment, formula) for assignment in every)
    found = solutions(instance)
    assert bool(found) == satisfiable
    assert all(satisfies(assignment, formula) and len(assignment) == variables for assignment in found)
    assert is_simple(instance)
    return satisfiable


@pytest.mark.parametrize("formula", [[], [[]], [[1], []], [[1]], [[1], [-1]], [[1, 1], [-1, -1]], [[1, -1]], [[3]] * 3])
def test_degenerate_formula_keeps_its_answer(formula):
    check_formula(from_sat, formula, 3)


def test_random_formulas_keep_their_answers():
    rng = random.Random(1)
    literals = [1, 2, 3, 4, -1, -2, -3, -4]
    formulas = [[rng.choices(literals, k=rng.randint(1, 3)) for _ in range(rng.randint(3, 10))] for _ in range(40)]
    assert {check_formula(from_sat, formula, 4) for formula in formulas} == {True, False}


def balanced_formula(rng, variables):
    literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, 1, -1, -1)]
    while True:
        rng.shuffle(literals)
        formula = [literals[at : at + 3] for at in range(0, len(literals), 3)]
        if all(len(set(map(abs, clause))) == 3 for clause in formula):
            return formula


def test_2p2n_instance_is_cubic_and_keeps_the_answer():
    rng = random.Random(2)
    for variables in (3, 3, 6, 6, 9):
        formula = balanced_formula(rng, variables)
        check_formula(from_2p2n_sat, formula, variables)
        edges = from_2p2n_sat(formula).edges
        assert set(Counter(end for edge in edges for end in edge[:2]).values()) == {3}
        assert {edge[2:] for edge in edges} == {(1, 1), (2, 2)}


def test_2p2n_instance_is_fair_under_just_the_satisfying_assignments():
    """Unsatisfiable formulas of this kind are too large to search, so each assignment is pinned in turn."""
    formula = [[1, 2, 3], [-1, -2, -3], [1, -2, 3], [-1, 2, -3]]
    edges = from_2p2n_sat(formula).edges
    for values in itertools.product([False, True], repeat=3):
        winners = {f"{'t' if value else 'f'}{variable}" for variable, value in enumerate(values, 1)}
        choices = [[end for end in edge[:2] if edge[2] == 1 or end in winners] for edge in edges]
        fair = any(referee.is_fair(edges, owners, "ef") for owners in itertools.product(*choices))
        assert fair == satisfies(dict(enumerate(values, 1)), formula)


@pytest.mark.parametrize("formula", [[[1, 2]], [[1, -1, 2]], [[1, 2, 3]], [[1, 0, 2]]])
def test_2p2n_refuses_other_formulas(formula):
    with pytest.raises(InputError):
        from_2p2n_sat(formula)


@pytest.mark.parametrize("form", ["two-vertices", "vertex-cover"])
def test_partition_keeps_its_answer(form):
    rng = random.Random(3)
    cases = [[], [0], [1], [2], [0, 0], [1, 2], [5, 0, 5], [9, 1], [10**30, 10**30 - 1, 1], [10**30, 10**30 + 2]]
    for numbers in cases + [rng.choices(range(1, 12), k=rng.randint(2, 7)) for _ in range(30)]:
        subsets = itertools.product(*([0, number] for number in numbers))
        instance = from_partition(numbers, form)
        found = solutions(instance)
        assert bool(found) == any(2 * sum(subset) == sum(numbers) for subset in subsets)
        assert all(sum(a) == sum(b) and sorted(a + b) == sorted(numbers) for a, b in found)
        assert instance.n == 2 if form == "two-vertices" else is_simple(instance)
        assert all({"u1", "u2"} & set(edge[:2]) for edge in instance.edges)


@pytest.mark.parametrize("numbers", [[-1], [1.5], ["2"], [True]])
def test_partition_takes_only_whole_numbers(numbers):
    with pytest.raises(InputError):
        from_partition(numbers)


def received(edges, owners, vertices):
    return {x: sum(edge[2] for edge, owner in zip(edges, owners, strict=True) if owner == x) for x in vertices}


def test_target_outdegree_keeps_its_answer():
    rng, answers = random.Random(4), Counter()
    for _ in range(150):
        graph = nx.relabel_nodes(nx.gnp_random_graph(rng.choice([0, 2, 3, 4, 5, 5]), 0.9, rng), {0: "a", 1: "b"})
        edges = [(u, v, rng.choice([0, 2, 2, 3, 4, 4])) for u, v in graph.edges]
        targets = received(edges, [rng.choice(edge[:2]) for edge in edges], graph)
        if edges and rng.random() < 0.6:
            u, v, _ = rng.choice(edges)
            moved = min(targets[u], rng.randint(1, 2))
            targets[u] -= moved
            targets[v] += moved + (rng.random() < 0.1)
        every = itertools.product(*(edge[:2] for edge in edges))
        instance = from_target_outdegree(edges, targets)
        found = solutions(instance)
        assert bool(found) == any(received(edges, owners, graph) == targets for owners in every)
        assert all(received(edges, owners, graph) == targets for owners in found)
        assert is_simple(instance)
        answers[bool(found), "ef_exists" in instance.metadata] += 1
    assert len(answers) == 4


@pytest.mark.parametrize("edges", [[(1, 1, 1)], [(1, 2, 1), (2, 1, 1)], [(1, 2, 1, 2)], [(1, 3, 1)]])
def test_target_outdegree_refuses_what_is_not_its_problem(edges):
    with pytest.raises(InputError):
        from_target_outdegree(edges, {1: 1, 2: 1})


def test_efx_instance_has_an_orientation_iff_the_source_has_an_ef_one():
    rng, answers = random.Random(5), set()
    for _ in range(60):
        agents = ["d1", "d2", 0, 1]
        edges = [(*rng.choices(agents, k=2), rng.randint(0, 3), rng.randint(0, 3)) for _ in range(rng.randint(0, 6))]
        found = solutions_of_efx(Instance.from_edges(edges))
        assert bool(found) == (referee.min_charity(edges, "ef") == 0)
        assert all(referee.is_fair(edges, owners, "ef") for owners in found)
        answers.add(bool(found))
    assert answers == {True, False}


def solutions_of_efx(source):
    instance = ef_to_efx(source)
    assert instance.n == source.n + 2
    result = solve(instance, "efx", "exists")
    return [decode(instance, result.orientation)] if result.exists else []


@pytest.mark.parametrize("orientation", [None, [None, None], ["u1", "u1"], ["u1"]])
def test_only_a_complete_fair_orientation_decodes(orientation):
    with pytest.raises(InputError, match="complete EF orientation"):
        decode(from_partition([1, 1]), orientation)
