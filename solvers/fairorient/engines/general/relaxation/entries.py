"""What Python calls of branch and cut."""

from fairorient.engines.general.relaxation import branching, lines
from fairorient.engines.general.relaxation.state import Lp
from fairorient.engines.general.search.state import Search
from fairorient.runtime.jit import kernel
from fairorient.runtime.refs import ref


@kernel
def begin_lp(search: Search, relaxation: Lp, cost: int, unit: float) -> None:
    lines.begin_lp(ref(search), ref(relaxation), cost, unit)
    ref(relaxation).gauges.rounds_left = branching.FIRST_ROUNDS


@kernel
def branch_and_cut(search: Search, relaxation: Lp, until: int) -> int:
    return branching.branch_and_cut(ref(search), ref(relaxation), until)
