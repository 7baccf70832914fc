"""Large neighbourhood search on the general program, for a good assignment where a proof is far off."""

import numpy as np

from fairorient.core.market import NOBODY
from fairorient.core.part import Part
from fairorient.engines.general.aims import Aim, aim_for
from fairorient.engines.general.balls import Balls, Gauge, search_balls
from fairorient.engines.general.driver import has_specialists
from fairorient.engines.general.searches import Descent
from fairorient.runtime.records import fields, single

# Each step takes time in proportion to the whole part.
_MOST_GOODS = 20_000
_FIRST_GOODS = 20


def enter(part: Part) -> "Neighbourhoods | None":
    has_start = part.takers is not None or bool(part.market.may_donate.all())
    if has_start and not has_specialists(part) and part.m <= _MOST_GOODS and part.market.arithmetic.is_compiled:
        return Neighbourhoods(aim_for(part, seed=part.attempt.seed + 1))
    return None


class Neighbourhoods(Descent):
    """Balls grow while they are searched to the end in time, and shrink when they are not. It proves nothing."""

    def __init__(self, aim: Aim) -> None:
        super().__init__(aim)
        market = aim.market
        agents = np.zeros(market.n, np.int32)
        self._balls = Balls(single(Gauge.dtype), np.zeros(market.m, np.int32), agents, agents.copy())
        fields(self._balls.gauge).goods = _FIRST_GOODS
        self._ceiling = aim.part.upper + 1

    def run(self, work: float) -> float:
        return 0 if self.formulation.counts.is_refuted else super().run(work)

    def _heed_best(self) -> None:
        """An assignment that costs as much as the best is a step too."""
        self.is_over = self.formulation.counts.is_refuted
        if self.aim.part.upper < self._ceiling:
            self._ceiling = self.aim.part.upper
            self.formulation.limit_cost(self._ceiling)
            self.formulation.forbid_debts()

    def _advance(self, until: int) -> int:
        takers = self.aim.part.takers
        if takers is None:
            takers = np.full(self.aim.market.m, NOBODY, np.int32)
        return int(self.formulation.call_on_encoding(search_balls, self._balls, takers, until))
