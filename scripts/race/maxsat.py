"""Three peers: a direct clause encoding, handed to solvers of the MaxSAT Evaluation through the package hermax.

`seconds` covers encoding and solving. The solvers have no time limit of their own, so each runs in a child process.
"""

import importlib
import itertools
import math
import multiprocessing
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection
from typing import Any

from scripts.race.corpus import Edges

SOLVERS = {"uwrmaxsat": "incremental.UWrMaxSAT", "cgss": "non_incremental.CGSS", "wmaxcdcl": "non_incremental.WMaxCDCL"}
TRUE = 1
#: The encoding lists every subset of the goods between two agents.
MOST_PARALLEL = 12

Terms = list[tuple[int, int]]  # a literal and its weight
Node = tuple[float, float, int]  # the lowest and highest threshold that a literal stands for, and the literal


class Formula:
    def __init__(self) -> None:
        self.clauses: list[list[int]] = []
        self.fresh = itertools.count(TRUE + 1).__next__

    def at_least(self, terms: Terms) -> Callable[[int], int]:
        """A function from t to a literal that implies sum(terms) >= t. All t share one decision diagram."""
        terms = sorted(terms, key=lambda term: -term[1])
        rest = [*itertools.accumulate((weight for _, weight in reversed(terms)), initial=0)][::-1]
        levels: list[list[Node]] = [[] for _ in terms]

        def node(i: int, threshold: int) -> Node:
            if threshold <= 0:
                return -math.inf, 0, TRUE
            if threshold > rest[i]:
                return rest[i] + 1, math.inf, -TRUE
            for known in levels[i]:
                if known[0] <= threshold <= known[1]:
                    return known
            x, weight = terms[i]
            taken_low, taken_high, taken = node(i + 1, threshold - weight)
            left_low, left_high, left = node(i + 1, threshold)
            literal = taken
            if taken != left:
                literal = self.fresh()
                self.clauses += [[-literal, taken], [-literal, x, left]]
            levels[i].append((max(taken_low + weight, left_low), min(taken_high + weight, left_high), literal))
            return levels[i][-1]

        return lambda threshold: node(0, threshold)[2]

    def one_group_at_most(self, guard: int, groups: Iterable[list[int]]) -> None:
        earlier = -TRUE
        for group in groups:
            so_far = self.fresh()
            self.clauses.append([-earlier, so_far])
            for x in group:
                self.clauses += [[-x, so_far], [-guard, -earlier, -x]]
            earlier = so_far

    def no_envy(self, seen: Terms, revenue: Callable[[int], int], sole: int) -> None:
        for size in range(1, len(seen) + 1):
            for subset in itertools.combinations(seen, size):
                unless = [-x for x, _ in subset]
                values = [weight for _, weight in subset]
                self.clauses.append([*unless, sole, revenue(sum(values))])
                self.clauses.append([*unless, revenue(sum(values) - min(values))])

    def simplified(self) -> list[list[int]]:
        return [[x for x in clause if x != -TRUE] for clause in self.clauses if TRUE not in clause] + [[TRUE]]


def encode(edges: Edges, fairness: str) -> tuple[list[list[int]], list[int]]:
    """The hard clauses, and for each good the literal that donates it."""
    formula = Formula()
    donated = []
    income: dict[Any, Terms] = defaultdict(list)
    seen: dict[tuple[Any, Any], Terms] = defaultdict(list)
    held: dict[Any, dict[Any, list[int]]] = defaultdict(dict)
    for u, v, to_u, to_v in edges:
        x = formula.fresh()
        y = formula.fresh() if u != v else -TRUE
        donated.append(formula.fresh())
        formula.clauses += [[-x, -y], [x, y, donated[-1]]]
        for me, other, mine, theirs, value in ((u, v, x, y, to_u), (v, u, y, x, to_v)):
            held[me].setdefault(other, []).append(mine)
            if value:
                income[me].append((mine, value))
            if me != other:
                seen[me, other].append((theirs, value))
    sole = dict.fromkeys(held, -TRUE)
    if fairness == "efx":
        sole = {v: formula.fresh() for v in held}
        for v in held:
            formula.one_group_at_most(sole[v], held[v].values())
    revenue = {v: formula.at_least(income[v]) for v in held}
    for (me, other), goods in seen.items():
        formula.no_envy(goods, revenue[me], sole[other])
    return formula.simplified(), donated


def _child(edges: Edges, fairness: str, goal: str, kind: Any, pipe: Connection) -> None:
    start = time.perf_counter()
    clauses, donated = encode(edges, fairness)
    solver = kind()
    for clause in clauses:
        solver.add_clause(clause)
    for x in donated:
        if goal == "charity":
            solver.add_soft_unit(-x, 1)
        else:
            solver.add_clause([-x])
    cost = solver.get_cost() if solver.solve() else None
    pipe.send((cost, time.perf_counter() - start))


def solve(edges: Edges, fairness: str, goal: str, time_limit: float, solver: str) -> dict[str, Any]:
    unsolved = {"status": "timeout", "charity": None, "lower_bound": 0, "seconds": time_limit}
    if max(Counter(frozenset(edge[:2]) for edge in edges).values()) > MOST_PARALLEL:
        return unsolved
    module, name = SOLVERS[solver].split(".")
    kind = getattr(importlib.import_module(f"hermax.{module}"), name)
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_child, args=(edges, fairness, goal, kind, theirs))
    child.start()
    theirs.close()
    try:
        if not ours.poll(time_limit):
            return unsolved
        cost, seconds = ours.recv()
    except EOFError:
        return unsolved
    finally:
        child.kill()
        child.join()
    return {"status": "solved", "charity": cost, "lower_bound": 1 if cost is None else cost, "seconds": seconds}
