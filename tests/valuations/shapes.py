"""Seeded shapes of the general model, and their valuations by exhaustive search."""

import itertools
import math

from fairorient import Instance
from fairorient.engines.valuations.cover.search import COVERED, CoverSearch
from fairorient.engines.valuations.oracle import Oracle
from fairorient.engines.valuations.shape import Shape
from tests.allocations import Market


def market(agents, goods):
    return Instance.from_matrix([[1] * goods] * agents)


def of_ends(ends, isolated=()):
    goods = [[[agent, 1] for agent in agents] for agents in ends]
    return Instance.from_dict({"hyperedges": goods, "isolated": list(isolated)})


def random_question(rng, slots):
    """A shape with up to so many values to choose, and the parts of a question but its notion and its values."""
    agents = rng.randint(2, 4)
    symmetric = rng.random() < 0.4
    ends = []
    while len(ends) < 5:
        good = rng.sample(range(agents), min(agents, rng.choice([1, 2, 2, 3, 3])))
        if ends and rng.random() < 0.3:
            good = ends[-1]
        slots -= 1 if symmetric else len(good)
        if slots < 0:
            break
        ends.append(good)
    instance = of_ends(ends, ["alone"] * (rng.random() < 0.2))
    options = {"symmetric": symmetric, "owners": rng.choice(["ends", "anyone"])}
    if ends and rng.random() < 0.3:
        goods = rng.sample(range(len(ends)), rng.randint(1, min(2, len(ends))))
        anyone = options["owners"] == "anyone"
        options["fixed"] = {good: rng.choice(instance.agents if anyone else ends[good]) for good in goods}
    return instance, options


def judged(instance, goods, options):
    """The exhaustive judge of the instance with these hyperedges or edges."""
    if instance.is_graph and goods and len(goods[0]) == 4:
        goods = Instance.from_edges(goods, signed=True).hyperedges
    assert [[agent for agent, _ in ends] for ends in goods] == [[a for a, _ in ends] for ends in instance.hyperedges]
    return Market(goods, instance.agents, options.get("owners", "ends"), options.get("fixed", ()))


def all_markets(instance, values, options):
    """One for each valuation."""
    choices = []
    for ends in instance.hyperedges:
        rows = itertools.product(values, repeat=len(ends))
        if options.get("symmetric"):
            rows = [[value] * len(ends) for value in values]
        choices.append([[[agent, value] for (agent, _), value in zip(ends, row, strict=True)] for row in rows])
    return (judged(instance, goods, options) for goods in itertools.product(*choices))


def has_fair(judge, fairness):
    return any(judge.is_fair(assignment, fairness) for assignment in judge.assignments())


def uncovered(instance, question, donations=0):
    """By the exact search with no shortcut before it: goods that need more donations, or None."""
    shape = Shape.of(instance, question)
    search = CoverSearch(Oracle(shape, lambda: None), donations)
    if search.run(math.inf) == COVERED:
        return None
    return shape.counterexample(instance, search.valuation)
