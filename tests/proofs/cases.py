"""Small seeded instances with all that a proof must cope with: parallel goods, loops, chores and isolated agents."""

import json
import random
from fractions import Fraction
from pathlib import Path

import dratify

from fairorient import Instance, jsontext
from fairorient.proofs import checker
from fairorient.proofs.export import check_and_export

VALUES = (
    (0, 0, 1, 1, 2, 7),
    (0, 0, 0, 5),
    (1, 2, 3, 4, 5),
    (-3, -1, 0, 0, 1, 2, 4),
    (-2, -1, -1, 0),
    (-1, 0, 0, 0, 3),
    (0, 3**50, 5**34, 3**50 + 5**34, -(3**50)),
)


def random_case(rng, most_agents=5, most_goods=6):
    """Edges and isolated agents."""
    agents = range(rng.randint(2, most_agents))
    values = rng.choice(VALUES)
    symmetric = rng.random() < 0.7
    edges = []
    for _ in range(rng.randint(1, most_goods)):
        u, v = rng.sample(agents, 2) if rng.random() < 0.85 else [rng.choice(agents)] * 2
        value = rng.choice(values)
        edges.append([u, v, value, value if symmetric else rng.choice(values)])
    return edges, ["alone"] * (rng.random() < 0.25)


def random_cases(seed, count, **sizes):
    rng = random.Random(seed)
    return [random_case(rng, **sizes) for _ in range(count)]


def wide_pair_case(rng):
    """Four goods between two agents, who have others too."""
    values = rng.choice(VALUES)
    pairs = [(0, 1), (1, 0), (0, 1), (0, 1), (0, rng.choice((0, 2))), (1, 2)]
    return [[u, v, *rng.choices(values, k=2)] for u, v in pairs], []


def hub_of_fractions(monkeypatch):
    """The checker refuses its values, as it would those of a far larger hub with its whole allowance."""
    scaled = checker.Graph.scaled

    def without_allowance(graph, values):
        graph.allowance = 0
        return scaled(graph, values)

    monkeypatch.setattr(checker.Graph, "scaled", without_allowance)
    return [("hub", leaf, Fraction(1, 10**30 + leaf), 0) for leaf in range(12)]


def instance_of(edges, isolated=()):
    return Instance.from_edges(edges, agents=isolated, signed=True)


def stored_cases(name):
    """Each with its exact values."""
    lines = (Path(__file__).parent.parent / "cases" / f"{name}.jsonl").read_bytes().splitlines()
    return [jsontext.loads(line) for line in lines]


def through_json(certificate):
    return json.loads(jsontext.dumps(certificate))


def stored_minima(case, notions):
    expected = {fairness: case["expect"][fairness] for fairness in notions if fairness in case["expect"]}
    return {fairness: each["charity"] if isinstance(each, dict) else each for fairness, each in expected.items()}


def export_is_accepted(certificate, folder):
    """By `check` and by dratify. The folder is left empty."""
    accepted = [check_and_export(certificate, folder, 1)]
    for formula in list(folder.glob("*.cnf")):
        proof = formula.with_suffix(".drat")
        accepted.append(dratify.check_proof(dratify.parse_dimacs(formula.read_text()), proof.read_text()).ok)
        formula.unlink()
        proof.unlink()
    return all(accepted) and (len(accepted) > 1) == (certificate["lower_bound"] > 0)
