"""The verifier's compiled twin for a small table of agents by goods. It shares no logic with the engines."""

from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.runtime.jit import Ids, Rows, hot, inline


@inline
def _accepts(values: Rows, owners: Ids, judge: int, holder: int, rule: int) -> bool:
    envy = 0
    for good in range(len(owners)):
        envy += values[good, judge] * (int(owners[good] == holder) - int(owners[good] == judge))
    if envy <= 0:
        return True
    is_ended_by_some = False
    is_ended_by_all = True
    for good in range(len(owners)):
        value = values[good, judge]
        is_theirs = owners[good] == holder and (value > 0 or (value == 0 and rule & OTHERS_ZERO != 0))
        is_own = owners[good] == judge and (value < 0 or (value == 0 and rule & OWN_ZERO != 0))
        if is_theirs or is_own:
            is_ended_by_some |= envy <= abs(value)
            is_ended_by_all &= envy <= abs(value)
    return (rule & UP_TO_ONE != 0 and is_ended_by_some) or (rule & UP_TO_ANY != 0 and is_ended_by_all)


@hot
def is_fair_table(values: Rows, n: int, owners: Ids, rule: int) -> bool:
    """`values` has a row for each good, and in its first n columns the agents' values. An owner of -1 is charity."""
    for judge in range(n):
        for holder in range(n):
            if judge != holder and not _accepts(values, owners, judge, holder, rule):
                return False
    return True
