"""The base of searches that start afresh in each turn, and so can run anywhere with any seed."""

from fairorient.core.part import Part

# Far enough apart that two processes never come to the same seed, and odd for those who alternate by it.
_STRIDE = 1_000_003


class Restarts:
    def __init__(self, part: Part) -> None:
        self._seed = part.attempt.seed % 2**40

    def _next_seed(self) -> int:
        self._seed += 1
        return self._seed

    def pieces(self, most: int) -> list[bytes]:
        return [b"%d" % (self._seed + piece * _STRIDE) for piece in range(most)]

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        self._seed = max(map(int, pieces))
