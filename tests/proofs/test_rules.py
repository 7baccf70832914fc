"""Each rule of the linear checker against exhaustive search: it accepts some clauses, and only true ones."""

import itertools
import random
from fractions import Fraction

import pytest

from fairorient import solve
from fairorient.proofs import checker
from fairorient.proofs.claims import Claim
from tests.proofs.markets import GOALS, assignments, least_payments, random_question, value_if_fair


def market_of(instance, fairness, goal, options):
    question = solve(instance, fairness, goal, time_limit=0, **options).question
    return checker.Market(Claim(instance, question, 0, None).stated()), question


def unknowns(proof, owners, paid):
    """By variable, for owners that are the checker's numbers."""
    point = {checker.ONE: 1}
    for options, owner in zip(proof.takes, owners, strict=True):
        for agent, takes in options.items():
            if checker.ONE not in takes:
                point[max(takes)] = int(agent == owner)
    for payment, amount in zip(proof.paid, paid, strict=False):
        point[max(payment)] = amount
    if paid:
        point[max(proof.highest)] = max(paid)
    return point


def worth(total, point):
    return sum(weight * point[variable] for variable, weight in total.items())


def holds(clause, point):
    return any(worth(checker.of_side(side), point) >= least for side, least in clause)


def flat(pairs):
    return [number for pair in pairs for number in pair]


def define(proof, total, points):
    """Returns the side of a new sum, which the points then have too."""
    proof.follow(["sum", flat((2 * variable, weight) for variable, weight in total.items())])
    variable = len(proof.low) // 2 - 1
    for point in points:
        point[variable] = worth(total, point)
    return 2 * variable


def accepts(proof, rule, clause, *arguments):
    """The proof is left as it was."""
    low = proof.low.copy()
    count = len(proof.constraints)
    try:
        proof.follow([rule, flat(clause), *arguments])
    except checker.Refusal:
        return False
    finally:
        proof.low[:] = low
        del proof.constraints[count:]
        proof.trail.clear()
        proof.supposed.clear()
    return True


def random_bound(rng, proof, side):
    side ^= rng.randrange(2)
    return side, rng.randint(proof.low[side] + 1, max(proof.low[side] + 1, -proof.low[side ^ 1]))


def supposition(rng, goal):
    """A proof with no step yet, and the unknowns of every assignment that it supposes."""
    instance, fairness, options = random_question(rng, goal, most_goods=4)
    market, question = market_of(instance, fairness, goal, options)
    valued = [(owners, value_if_fair(instance, question, owners)) for owners in assignments(instance, question)]
    valued = [(owners, value) for owners, value in valued if value is not None]
    bound = None
    if valued and goal != "exists" and rng.random() < 0.9:
        bound = rng.choice(valued)[1]
        if goal == "ratio" and bound == 1:
            bound = Fraction(rng.randrange(5), 5)
    sign = 1 if checker.OPTIMA.get(goal, True) else -1
    proof = checker.Proof(market, bound)
    points = []
    for owners, value in valued:
        if bound is None or sign * value < sign * bound:
            paid = []
            if goal == "subsidy":
                paid = [int(amount / market.unit[0]) for amount in least_payments(instance, owners).values()]
            numbers = [None if owner is None else instance.agents.index(owner) for owner in owners]
            points.append(unknowns(proof, numbers, paid))
    return proof, points


def sums_of_interest(proof, first, second, good):
    own = proof.items(first, first)
    revenue = checker.added(own)
    paid = [(proof.paid[second], 1), (proof.paid[first], -1)]
    totals = [
        revenue,
        checker.added([(checker.added(proof.items(first, second)), 1), (revenue, -1), *paid]),
        checker.added((held, 1) for held, _ in proof.items(first, second)),
        checker.added((held, 1) for held, value in own if value < 0),
        checker.added((takes, 1) for takes in proof.takes[good].values()),
        proof.cost,
    ]
    if proof.market.goal == "subsidy":
        behind = checker.added([(proof.highest, 1), (proof.paid[first], -1)])
        totals += [behind, checker.added([(behind, 1), (revenue, -1)])]
    return totals


def test_rules_of_the_instance_accept_only_what_holds_of_every_better_assignment():
    rng = random.Random(1)
    useful = set()
    for goal in GOALS * 45:
        proof, points = supposition(rng, goal)
        for point in points:
            assert all(worth(checker.of_side(side), point) >= least for side, least in enumerate(proof.low))
        if len(proof.market.agents) < 2:
            continue
        booleans = [2 * max(takes) for options in proof.takes for takes in options.values()]
        first, second = rng.sample(proof.market.agents, 2)
        good = rng.randrange(len(proof.takes))
        sums = [define(proof, total, points) for total in sums_of_interest(proof, first, second, good)]
        rules = [["cost"], ["owners", good], ["share", first], ["debt", first], ["highest", first], ["payments"]]
        rules += [["view", first, second], ["pair", first, second]]
        for _ in range(25):
            clause = [random_bound(rng, proof, side) for side in rng.sample(sums, rng.randint(0, 2))]
            share = rng.choice((0, 0.3, 1))
            clause += [random_bound(rng, proof, side) for side in set(booleans) if rng.random() < share]
            if accepts(proof, "lemma", clause, []):
                assert all(holds(clause, point) for point in points)
                continue
            for rule, *arguments in rules:
                if accepts(proof, rule, clause, *arguments):
                    assert all(holds(clause, point) for point in points), (rule, clause, proof.market.goods)
                    useful.add(rule)
    assert useful == {"cost", "owners", "share", "debt", "highest", "payments", "view", "pair"}


def free_booleans(count):
    """A proof about so many goods that two agents share as they like, and all its points."""
    market = checker.Market({"goal": "exists", "edges": [[0, 1, 0, 0]] * count, "fairness": "none"})
    points = [dict(enumerate((1, *bits))) for bits in itertools.product((0, 1), repeat=count)]
    return checker.Proof(market, None), points


def suppose(proof, clause, points):
    """As if a rule had given the clause. Returns its number."""
    proof.constraints.append(clause)
    proof.propagate_clause(clause)
    proof.trail.clear()
    points[:] = [point for point in points if holds(clause, point)]
    return len(proof.constraints) - 1


def random_sum(rng, proof, points, most=6):
    variables = rng.sample(range(len(proof.low) // 2), 4)
    return define(proof, {variable: rng.randint(-most, most) for variable in variables}, points)


def lemma_step(rng, proof, points):
    sides = [random_sum(rng, proof, points) for _ in range(3)]
    side, least = random_bound(rng, proof, sides[0])
    proof.follow(["split", [side, least]])
    for point in points:
        point[len(proof.low) // 2 - 1] = int(holds([(side, least)], point))
    proof.follow(["combine", flat((side, rng.randint(-2, 2)) for side in sides)])
    everything = range(2, len(proof.low), 2)
    for _ in range(2):
        suppose(proof, [random_bound(rng, proof, side) for side in rng.sample(everything, 2)], points)
    return everything, [rng.choices(range(len(proof.constraints)), k=12)]


def rounding_step(rng, proof, points):
    total = {variable: rng.randint(1, 9) for variable in range(1, 6)}
    side = define(proof, total, points)
    most = rng.randint(3, 20)
    suppose(proof, [(side ^ 1, -most)], points)
    bounds = [(side ^ 1, -most + rng.choice((0, 0, 0, 1))), *((2 * variable, 0) for variable in total)]
    weights = [1, *(weight + rng.choice((0, 0, 0, 0, 1, -1)) for weight in total.values())]
    divisor = rng.randint(1, 9)
    steps = rng.randint(1, 4)
    cut = {variable: checker.rounded(weight, divisor, most % divisor, steps) for variable, weight in total.items()}
    return [define(proof, cut, points)], [divisor, steps, flat(bounds), weights]


def clique_step(rng, proof, points):
    sides = [2 * variable for variable in range(1, 5)]
    if rng.random() < 0.5:
        sides[0] = define(proof, {1: 1, 5: 1}, points)
    hints = []
    for first, second in itertools.combinations(sides, 2):
        if rng.random() < 0.9:
            hints.append(suppose(proof, [(first ^ 1, 0), (second ^ 1, 0)], points))
    return [define(proof, {side // 2: 1 for side in sides}, points)], [flat((side, 1) for side in sides), hints]


def subset_step(rng, proof, points):
    side = random_sum(rng, proof, points, most=rng.choice((3, 30)))
    return [side, side], [side]


STEPS = {"lemma": lemma_step, "round": rounding_step, "clique": clique_step, "subset": subset_step}


@pytest.mark.parametrize("rule", STEPS)
def test_linear_rules_accept_only_what_holds_at_every_point(rule):
    rng = random.Random(rule)
    useful = 0
    for _ in range(200):
        proof, points = free_booleans(5)
        sides, arguments = STEPS[rule](rng, proof, points)
        for _ in range(15):
            clause = [random_bound(rng, proof, side) for side in rng.sample(sides, min(2, len(sides)))]
            if accepts(proof, rule, clause, *arguments):
                assert all(holds(clause, point) for point in points), (clause, arguments)
                useful += not accepts(proof, "lemma", clause, [])
    assert useful > 10


def test_rounding_never_falls_and_is_superadditive():
    for divisor, steps in itertools.product(range(1, 8), range(1, 6)):
        for rest in range(divisor):
            f = {weight: checker.rounded(weight, divisor, rest, steps) for weight in range(-20, 21)}
            assert f[0] == 0
            assert list(f.values()) == sorted(f.values())
            assert all(f[a] + f[b] <= f[a + b] for a, b in itertools.product(range(-10, 11), repeat=2))


@pytest.mark.parametrize("most_total", [0, checker.MOST_SUBSET_TOTAL])
def test_subset_sums_and_divisions_are_exact(most_total, monkeypatch):
    monkeypatch.setattr(checker, "MOST_SUBSET_TOTAL", most_total)
    rng = random.Random(2)
    market = free_booleans(1)[0].market
    for _ in range(300):
        items = [rng.randint(rng.choice((0, -6)), 9) * rng.choice((1, 1, 2)) for _ in range(rng.randrange(7))]
        sizes = list(map(abs, items))
        sums = {sum(itertools.compress(sizes, bits)) for bits in itertools.product((0, 1), repeat=len(sizes))}
        least = rng.randint(-3, 30)
        most = least + rng.randint(-1, 2)
        assert market.subset_sum_between(sizes, least, most) == any(least <= total <= most for total in sums)
        parts = rng.randint(1, 3)
        best = max(
            min(sum(item for item, place in zip(items, places, strict=True) if place == part) for part in range(parts))
            for places in itertools.product(range(parts), repeat=len(items))
        )
        assert market.maximin_share(items, parts, -100) == best
        assert market.can_divide(items, parts, best)
        assert not market.can_divide(items, parts, best + 1)


def test_subset_sum_beyond_the_stated_size_is_refused():
    items = [10**12 + number**3 for number in range(checker.MOST_SUBSET_ITEMS + 1)]
    with pytest.raises(checker.Refusal, match="oversized"):
        free_booleans(1)[0].market.subset_sum_between(items, sum(items) // 2, sum(items) // 2)


@pytest.mark.parametrize("goal", GOALS)
def test_checker_and_verifier_agree_on_every_assignment(goal):
    rng = random.Random(goal)
    for _ in range(40):
        instance, fairness, options = random_question(rng, goal, most_goods=4)
        market, question = market_of(instance, fairness, goal, options)
        for owners in assignments(instance, question):
            expected = value_if_fair(instance, question, owners)
            payments = None
            if goal == "subsidy":
                payments = [[agent, amount] for agent, amount in (least_payments(instance, owners) or {}).items()]
                payments = [[agent, f"{amount.numerator}/{amount.denominator}"] for agent, amount in payments]
            try:
                value = checker.check_assignment(market, owners, payments)
            except checker.Refusal:
                value = None
            assert value == expected, (instance.record(), question, owners)
