"""Whether a simple graph has an EF orientation, in 2^k steps for k goods worth more than 1."""

from fairorient.core.engine import Engine

ENGINE = Engine(name="heavy", module=f"{__name__}.driver", notions=("ef",), goals=("exists",))
