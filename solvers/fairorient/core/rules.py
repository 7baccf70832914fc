"""A notion as kernels know it: its *rule*, a set of bits. A notion that is not listed here has no compiled code."""

from fairorient.runtime.jit import inline

EF = 0
#: An envy must vanish on dropping some one item, or on dropping any one.
UP_TO_ONE = 1
UP_TO_ANY = 2
#: Items worth 0 to the envier count among those: the other's, and the envier's own.
OTHERS_ZERO = 4
OWN_ZERO = 8

EFX = UP_TO_ANY | OTHERS_ZERO
RULES = {
    "ef": EF,
    "ef1": UP_TO_ONE,
    "efx": EFX,
    "efx-plus": UP_TO_ANY,
    "efx-chores": UP_TO_ANY | OWN_ZERO,
    "efx-all": UP_TO_ANY | OTHERS_ZERO | OWN_ZERO,
}

_UNLIMITED = 1 << 62


@inline
def no_relief(rule: int) -> int:
    """The relief while no item may be dropped. `model.fairness` says what a relief is."""
    return _UNLIMITED if rule & UP_TO_ANY else 0


@inline
def joint_relief(rule: int, first: int, second: int) -> int:
    """The relief granted by two sets of items together."""
    if rule & UP_TO_ANY:
        return min(first, second)
    return max(first, second) if rule & UP_TO_ONE else 0


@inline
def with_others_item(rule: int, relief: int, value: int) -> int:
    """The relief once the envied bundle also has an item of this value to the envier."""
    if value > 0 or (value == 0 and rule & OTHERS_ZERO):
        return joint_relief(rule, relief, value)
    return relief


@inline
def with_own_item(rule: int, relief: int, value: int) -> int:
    if value < 0 or (value == 0 and rule & OWN_ZERO):
        return joint_relief(rule, relief, -value)
    return relief
