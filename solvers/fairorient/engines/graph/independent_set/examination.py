"""Finding the nogoods that an independent set breaks, by clause learning under its claims."""

import random

import numpy as np

from fairorient.core.edge_ends import good_of
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.independent_set.nogoods import HOLDS, PLACED, TAKEN, Claim, Form, Nogood, Nogoods
from fairorient.engines.graph.independent_set.options import NO_OWNER, Options
from fairorient.engines.graph.learning.literals import negated, negative, positive, takes
from fairorient.engines.graph.learning.minimal_cores import core_among
from fairorient.engines.graph.learning.search import search_on_draft
from fairorient.engines.graph.local_search.driver import new_draft, setup_work
from fairorient.runtime.jit import Flags
from fairorient.runtime.records import fields

_MOST_CORES = 12
_WORK_PER_CORE = 50_000
_CALL = 2000
# A nogood of more owners slows the branch and bound by more than it is likely to bring.
_FEW_OWNERS = 3


class Examination:
    """Of some sets in one form. `conclude` then adds the most useful of the nogoods that were met."""

    def __init__(self, subproblem: Subproblem, options: Options, nogoods: Nogoods, form: Form, seed: int) -> None:
        p = subproblem.problem
        self._subproblem = subproblem
        self._options = options
        self._nogoods = nogoods
        self._form = form
        self._random = random.Random(seed)
        self._search = search_on_draft(new_draft(subproblem), False)
        self._agents: list[list[int]] = p.agent.reshape(-1, 2).tolist()
        self._cheap: list[int] = np.flatnonzero(p.open.reshape(-1, 2).any(axis=1) & (options.precious == 0)).tolist()
        self._precious_at: list[list[int]] = [[] for _ in range(p.n)]
        for good in np.flatnonzero(options.precious).tolist():
            for agent in self._agents[good]:
                self._precious_at[agent].append(good)
        #: Each nogood, with the owners that had a vertex in the set that broke it.
        self._met: dict[Nogood, set[int]] = {}
        self._calls = 0

    @property
    def work(self) -> int:
        return int(fields(self._search.counts).work) + self._calls * _CALL + 4 * setup_work(self._subproblem)

    def examine(self, chosen: Flags) -> None:
        """A set that breaks no nogood gives an orientation that donates one good for each owner that it leaves out."""
        options = np.flatnonzero(chosen[: len(self._options.taker)]).tolist()
        present = {good_of(int(self._options.taker[option])) for option in options}
        present |= {good for good, vertex in self._form.vertex_of.items() if chosen[vertex]}
        goods = [good for good in self._cheap if good in present or good not in self._form.vertex_of]
        covered = [good for good in goods if self._is_covered(good, present)]
        if not self._find_nogoods(self._claims(covered, options), present):
            self._find_nogoods(self._claims(goods, options), present)
        if fields(self._search.counts).upper < self._subproblem.upper:
            self._subproblem.propose(self._search.best)

    def _candidates(self, good: int) -> list[int]:
        """Who owns a good, or could."""
        if (owner := int(self._nogoods.owner[good])) != NO_OWNER:
            return [owner]
        u, v = self._agents[good]
        return self._precious_at[u] + self._precious_at[v]

    def _is_covered(self, good: int, present: set[int]) -> bool:
        """Whether the set has not already paid for donating it."""
        candidates = self._candidates(good)
        return not candidates or not present.isdisjoint(candidates)

    def _claims(self, goods: list[int], options: list[int]) -> dict[int, Claim]:
        """By their literals. An option whose other agent is compensated stands for a taker that is not sole."""
        search = self._search
        claims = {negative(search.first_donated + good): Claim(PLACED, good) for good in goods}
        for option in options:
            taker = int(self._options.taker[option])
            claims[takes(taker)] = Claim(TAKEN, option)
            if search.efx:
                sole = positive(search.first_sole + int(self._options.p.agent[taker]))
                claims[sole if self._options.is_sole[option] else negated(sole)] = Claim(HOLDS, option)
        return claims

    def _find_nogoods(self, claims: dict[int, Claim], present: set[int]) -> bool:
        """Give up one claim of each, to get on to the next. False if there was none."""
        for found in range(_MOST_CORES):
            self._subproblem.attempt.budget.poll()
            self._calls += 1
            core = core_among(self._search, np.fromiter(claims, np.int32), _WORK_PER_CORE).tolist()
            if not core:
                return found > 0
            self._met[frozenset(claims[literal] for literal in core)] = present
            del claims[self._random.choice(core)]
        return True

    def _owners(self, nogood: Nogood, present: set[int]) -> dict[Claim, int]:
        """As few as may be. A good owns itself if the set left out all that could own it."""
        owners = {claim: self._nogoods.owner_of(claim) for claim in nogood if claim.kind != PLACED}
        for claim in sorted(nogood - owners.keys()):
            candidates = [owner for owner in self._candidates(claim.about) if owner in present]
            owners[claim] = max(candidates, key=list(owners.values()).count, default=claim.about)
        return owners

    def conclude(self) -> bool:
        """Add the nogoods that have few owners, or failing those the smallest. False if that changes nothing."""
        known = len(self._nogoods.learnt)
        owners_before = self._nogoods.owner.copy()
        sizes = {nogood: len(set(self._owners(nogood, present).values())) for nogood, present in self._met.items()}
        most = max(_FEW_OWNERS, min(sizes.values(), default=0))
        for nogood in sorted(sizes, key=sizes.__getitem__):
            owners = self._owners(nogood, self._met[nogood])
            if len(set(owners.values())) > most:
                continue
            for claim, owner in owners.items():
                if claim.kind == PLACED:
                    self._nogoods.owner[claim.about] = owner
            if nogood not in self._nogoods.learnt:
                self._nogoods.learnt.append(nogood)
        return len(self._nogoods.learnt) > known or not np.array_equal(self._nogoods.owner, owners_before)
