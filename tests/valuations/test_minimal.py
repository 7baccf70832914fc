"""Minimal shapes whose goods have more than two ends."""

import itertools
import random
from collections import Counter

from fairorient.generators import MinimalGraphs
from tests.valuations.shapes import market, of_ends


def test_minimal_markets_have_the_fewest_agents_or_goods():
    shapes = MinimalGraphs()
    for size in [(4, 9), (3, 9), (4, 8), (5, 8), (3, 10), (2, 12), (2, 13), (3, 12)]:
        shapes.add(market(*size), size)
    assert shapes.labels() == [(2, 12), (3, 9), (4, 8)]


def test_containment_is_what_deleting_goods_and_agents_leaves():
    rng = random.Random(1)
    answers = Counter()
    for _ in range(150):
        whole = [[0, 1, 2], *(rng.sample(range(4), rng.randint(1, 4)) for _ in range(4))]
        part = [rng.sample(range(3), rng.randint(1, 3)) for _ in range(3)]
        agents = sorted({agent for ends in part for agent in ends})
        expected = any(
            Counter(frozenset(image[agents.index(agent)] for agent in ends) for ends in part)
            <= Counter(frozenset(ends) & set(image) for ends in whole)
            for image in itertools.permutations(range(4), len(agents))
        )
        shapes = MinimalGraphs()
        shapes.add(of_ends(part), None)
        assert shapes.any_within(of_ends(whole)) is expected, (part, whole)
        answers[expected] += 1
    assert min(answers.values()) > 10
