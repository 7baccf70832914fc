"""Seeded random numbers for kernels, from a state that the caller keeps."""

from fairorient.runtime.jit import inline

# Knuth's linear congruential generator for 64 bits.
_MULTIPLIER = 6364136223846793005
_INCREMENT = 1442695040888963407


@inline
def next_state(state: int) -> int:
    return state * _MULTIPLIER + _INCREMENT


@inline
def below(state: int, bound: int) -> int:
    """A number from 0 to `bound` - 1, taken from the state's high bits. The bound is at most 2^31."""
    return (((state >> 33) & 0x7FFFFFFF) * bound) >> 31
