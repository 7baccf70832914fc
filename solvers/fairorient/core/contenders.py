"""The engines that take turns on a subproblem, and what each is owed."""

from typing import NamedTuple

from fairorient.core.engine import Engine
from fairorient.engines.general import cpsat, sat
from fairorient.engines.graph import (
    bundles,
    chores,
    hall,
    heavy,
    independent_set,
    learning,
    local_search,
    tiny,
    treewidth,
)


class Terms(NamedTuple):
    engine: Engine
    #: Of the work, against the others' shares.
    share: float
    #: It joins as if it had done this much work already, which is about what it costs to set up.
    setup: float = 0
    setup_per_good: float = 0
    #: Whether it falls to a small share while it moves no bound.
    fades: bool = False
    #: Whether it is quick on a subproblem of many components, so that those need not be taken apart first.
    opens: bool = False
    #: Whether a turn that is cut short is lost.
    needs_whole_turns: bool = False
    #: The goals for which its pieces are parts of one search. Otherwise they only differ in their seeds.
    divides: tuple[str, ...] = ()


#: Of those that are owed as much, the first goes first.
CONTENDERS = (
    Terms(chores.ENGINE, share=1, opens=True),
    Terms(tiny.COMPONENTS, share=1, opens=True),
    Terms(bundles.ENGINE, share=3),
    Terms(hall.ENGINE, share=2),
    Terms(independent_set.ENGINE, share=2.5, divides=("charity", "exists")),
    Terms(learning.ENGINE, share=1, setup=20_000, setup_per_good=40, opens=True, divides=("exists",)),
    Terms(local_search.WALK, share=0.5, setup=20_000, setup_per_good=20, fades=True, opens=True),
    Terms(learning.NEIGHBOURHOODS, share=0.5, setup=30_000, setup_per_good=40, fades=True),
    Terms(local_search.ANNEALING, share=0.5, setup=60_000, setup_per_good=100, fades=True),
    Terms(treewidth.ENGINE, share=1, setup=60_000, setup_per_good=100),
    Terms(independent_set.CLUSTERS, share=2, setup=200_000, setup_per_good=200),
    Terms(heavy.ENGINE, share=0.5, setup=100_000, setup_per_good=1000),
    Terms(sat.ENGINE, share=1.5, setup=150_000, setup_per_good=1500, fades=True),
    Terms(cpsat.ENGINE, share=0.6, setup=4e6, setup_per_good=5000, needs_whole_turns=True),
)
