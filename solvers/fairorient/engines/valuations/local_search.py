"""Drives `climb`, from one charity to the next."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fairorient.engines.valuations.climb import Climb, Walk, climb_values
from fairorient.engines.valuations.oracle import Oracle
from fairorient.engines.valuations.shape import Valuation
from fairorient.runtime.jit import unchecked
from fairorient.runtime.records import single

# In place of all real values.
_WHOLE_VALUES = range(128)
_NODES_BETWEEN_POLLS = 100_000


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(climb_values)


class LocalSearch:
    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        shape = oracle.shape
        values = [value for value in shape.domain.values or _WHOLE_VALUES if abs(value) <= oracle.widest]
        self._applies = bool(values) and shape.m > 0
        self._state = Climb(
            walk=single(Walk.dtype),
            values=np.array(values, np.int64),
            digit=np.zeros(shape.slot_count, np.int64),
            earlier_digit=np.zeros(shape.slot_count, np.int64),
            valuation=np.zeros(shape.slot_count, np.int64),
        )

    def climb(self, charity: int, nodes: int) -> Iterator[tuple[int, Valuation]]:
        """Ever greater charities above this one, each with its valuation, within about so many nodes."""
        oracle = self._oracle
        while self._applies and nodes > 0 and charity < oracle.most_charity:
            oracle.poll()
            if _kernel()(oracle.market, self._state, charity, min(nodes, _NODES_BETWEEN_POLLS)):
                valuation = self._state.valuation.tolist()
                charity = oracle.charity(valuation, least=charity + 1)
                yield charity, valuation
            else:
                nodes -= _NODES_BETWEEN_POLLS
