"""Small seeded questions of the general model, and their answers by trying every assignment."""

import itertools
import random
from fractions import Fraction

from fairorient import Instance, solve
from fairorient.model.fairness import Fairness
from fairorient.model.verifier import judge, ratio_reached

GOODS = ((0, 0, 1, 1, 2, 7), (1, 2, 3, 4, 5), (0, 0, 0, 5), (2, 4, 6), (0, Fraction(1, 2), Fraction(2, 3), 3))
CHORES = ((-3, -1, 0, 0, 1, 2, 4), (-2, -1, -1, 0), (-1, 0, 0, 0, 3))
HUGE = (0, 3**50, 5**34, 3**50 + 5**34)
ENVY = ("ef", "ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all", "ef1+efx-chores")
SHARES = ("prop", "prop1", "mms", "pmms", "ef1+mms", "efx+prop1", "none")
RATIOS = ("2/3-ef", "0.9-efx", "3/4-ef1", "4/5-efx-plus")
SHARE_RATIOS = ("0.9-prop", "0.9-mms", "0.9-pmms")
RATED = ("ef", "ef1", "efx", "efx-plus", "prop", "mms", "pmms", "ef+efx", "prop+ef1")
GOALS = ("exists", "charity", "welfare", "egalitarian", "subsidy", "ratio", "third-party")


def random_question(rng, goal, most_agents=4, most_goods=5):
    """An instance, a fairness, and the further arguments of `solve`."""
    has_chores = goal != "ratio" and rng.random() < 0.4
    values = rng.choice(CHORES if has_chores else GOODS)
    if rng.random() < 0.04:
        values = HUGE
    agents = range(rng.randint(2, most_agents))
    most_ends = rng.choice((2, len(agents)))
    symmetric = rng.random() < 0.5
    goods = []
    for _ in range(rng.randint(1, most_goods)):
        ends = rng.sample(agents, 1 if rng.random() < 0.1 else rng.randint(2, most_ends))
        value = rng.choice(values)
        goods.append([[agent, value if symmetric else rng.choice(values)] for agent in ends])
    instance = Instance.from_dict({"hyperedges": goods, "isolated": ["alone"] * (rng.random() < 0.2)}, signed=True)
    notions = ENVY if has_chores else ENVY + RATIOS
    if goal != "charity":
        notions += SHARES if has_chores else SHARES + SHARE_RATIOS
    fairness = rng.choice({"subsidy": ("ef",), "ratio": RATED}.get(goal, notions))
    owners = "anyone" if goal == "third-party" or rng.random() < 0.25 else "ends"
    fixed = {}
    for good, ends in enumerate(goods):
        if rng.random() < 0.12:
            fixed[good] = rng.choice(instance.agents if owners == "anyone" else [agent for agent, _ in ends])
    return instance, fairness, {"owners": owners, "fixed": fixed}


def random_results(goal, count, seed="", **sizes):
    rng = random.Random(f"{goal}{seed}")
    for _ in range(count):
        instance, fairness, options = random_question(rng, goal, **sizes)
        yield solve(instance, fairness, goal, **options)


def assignments(instance, question):
    fixed = dict(question.fixed)
    options = []
    for good, ends in enumerate(instance.hyperedges):
        owners = instance.agents if question.anyone else [agent for agent, _ in ends]
        options.append([fixed[good]] if good in fixed else owners + [None] * (question.goal == "charity"))
    return map(list, itertools.product(*options))


def worth_of_bundles(instance, owners):
    """By judge and holder."""
    worth = dict.fromkeys(itertools.product(instance.agents, [*instance.agents, None]), Fraction(0))
    for ends, owner in zip(instance.hyperedges, owners, strict=True):
        for agent, value in ends:
            worth[agent, owner] += Fraction(value)
    return worth


def least_payments(instance, owners):
    """None if no payments will do."""
    agents = instance.agents
    worth = worth_of_bundles(instance, owners)
    paid = dict.fromkeys(agents, Fraction(0))
    for _ in range(len(agents) + 1):
        before = paid
        paid = {i: max(worth[i, j] - worth[i, i] + before[j] for j in agents) for i in agents}
        if paid == before:
            return paid
    return None


def value_if_fair(instance, question, owners):
    """By the verifier, which shares nothing with the checker."""
    goal = question.goal
    if goal == "subsidy":
        paid = least_payments(instance, owners)
        return paid and sum(paid.values())
    first, *others = question.notion.conditions
    required = Fairness.joining(others) if goal == "ratio" else question.notion
    if not judge(instance, owners, required, anyone=question.anyone):
        return None
    if goal == "ratio":
        return Fraction(ratio_reached(instance, owners, first, question.anyone, lambda: None))
    if goal == "third-party":
        return sum(owner not in dict(ends) for ends, owner in zip(instance.hyperedges, owners, strict=True))
    worth = worth_of_bundles(instance, owners)
    revenues = [worth[agent, agent] for agent in instance.agents]
    return {"welfare": sum(revenues), "egalitarian": min(revenues)}.get(goal, owners.count(None))
