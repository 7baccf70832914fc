"""The checker's formulas, and its verdicts on orientations, against the definitions."""

import ast
import itertools
import random
import sys
from pathlib import Path

import pytest
from pysat.solvers import Solver

from fairorient import check
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.proofs import checker, export
from tests import definitions
from tests.proofs.cases import random_cases, wide_pair_case


def partial_orientations(edges):
    return itertools.product(*([*dict.fromkeys(edge[:2]), None] for edge in edges))


def literals_of(formula, edges, owners):
    """An end that cannot take its good has no variable."""
    for good, (edge, owner) in enumerate(zip(edges, owners, strict=True)):
        for side in range(len({*edge[:2]})):
            yield formula.takes(2 * good + side) * (1 if owner == edge[side] else -1)
        if owner is not None:
            yield formula.kept(good)


def formula_of(edges, isolated, fairness):
    formula = checker.Formula(checker.Graph(edges, isolated), fairness)
    for good in range(len(edges)):
        formula.kept(good)
    return formula


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_rules_allow_exactly_the_fair_orientations(fairness):
    rng = random.Random(fairness)
    for edges, isolated in random_cases(fairness, 25, most_goods=4) + [wide_pair_case(rng) for _ in range(3)]:
        formula = formula_of(edges, isolated, fairness)
        for judge, other in itertools.permutations(range(len(formula.graph.ends)), 2):
            formula.add_rule(judge, other)
        with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
            for owners in partial_orientations(edges):
                fair = definitions.is_fair(edges, owners, fairness, isolated)
                assert solver.solve(list(literals_of(formula, edges, owners))) == fair, (edges, isolated, owners)
                claim = {"edges": edges, "isolated": isolated, "fairness": fairness, "lower_bound": 0}
                assert bool(check(claim | {"orientation": owners})) == fair, (edges, isolated, owners)


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_no_weakened_rule_excludes_a_fair_orientation(fairness):
    rng = random.Random(fairness)
    for edges, isolated in random_cases(f"unless {fairness}", 25, most_goods=4):
        formula = formula_of(edges, [*isolated, "other"], fairness)
        for _ in range(30):
            unless = [rng.randint(-formula.variables, formula.variables) or 1 for _ in range(rng.randint(1, 4))]
            formula.add_rule(*rng.sample(range(len(formula.graph.ends)), 2), unless)
        with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
            for owners in partial_orientations(edges):
                if definitions.is_fair(edges, owners, fairness, [*isolated, "other"]):
                    assert solver.solve(list(literals_of(formula, edges, owners))), (edges, owners)


def closable_ends(rng, edges):
    """As many as the checker accepts, tried in a random order."""
    claim = {"edges": edges, "fairness": "ef", "lower_bound": 0, "orientation": None}
    closed = []
    for end in rng.sample(range(2 * len(edges)), 2 * len(edges)) * 3:
        if check(claim | {"closed": [*closed, end]}):
            closed.append(end)
    return closed


def test_rules_with_closed_ends_allow_exactly_the_fair_orientations():
    rng = random.Random(1)
    closings = 0
    for edges, _ in random_cases("closed", 60, most_goods=5):
        closed = closable_ends(rng, edges)
        closings += len(closed)
        formula = formula_of(edges, [], "ef")
        checker.close_ends(formula.graph, "ef", closed)
        for judge, other in itertools.permutations(range(len(formula.graph.ends)), 2):
            formula.add_rule(judge, other)
        with Solver(name="minisat22", bootstrap_with=[*formula.clauses, [checker.TRUE]]) as solver:
            for owners in partial_orientations(edges):
                fair = definitions.is_fair(edges, owners, "ef")
                assert solver.solve(list(literals_of(formula, edges, owners))) == fair, (edges, closed, owners)
    assert closings > 50


def test_exported_formula_for_closed_ends_follows_from_the_values():
    for edges, _ in random_cases("export", 40, most_goods=4):
        fair = [owners for owners in partial_orientations(edges) if definitions.is_fair(edges, owners, "ef")]
        for good, side in itertools.product(range(len(edges)), (0, 1)):
            if edges[good][0] != edges[good][1] and any(owners[good] == edges[good][side] for owners in fair):
                clauses = export.closing_refutation(edges, [2 * good + side]).clauses
                with Solver(name="minisat22", bootstrap_with=clauses) as solver:
                    assert solver.solve(), (edges, good, side)


def test_diagrams_that_share_nodes_mean_their_sums():
    rng = random.Random(1)
    for _ in range(30):
        formula = formula_of([[0, 1, 1, 1]] * 7, [], "ef")
        terms = [(formula.takes(2 * good), rng.randint(-9, 20)) for good in range(7)]
        total = formula.total(terms)
        roots = {least: formula.at_least(total, least) for least in rng.sample(range(-30, 80), 12)}
        with Solver(name="minisat22", bootstrap_with=[*formula.clauses, [checker.TRUE]]) as solver:
            for chosen in itertools.product((0, 1), repeat=7):
                given = [literal * (2 * bit - 1) for (literal, _), bit in zip(terms, chosen, strict=True)]
                reached = sum(weight * bit for (_, weight), bit in zip(terms, chosen, strict=True))
                assert all(solver.solve([*given, root]) == (reached >= least) for least, root in roots.items())


def test_checker_is_one_file_on_the_standard_library_and_knows_every_notion():
    source = Path(checker.__file__).read_text()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", None) or node.names[0].name
            assert module.partition(".")[0] in sys.stdlib_module_names
    assert set(checker.NOTIONS) == set(ENVY_NOTIONS)
