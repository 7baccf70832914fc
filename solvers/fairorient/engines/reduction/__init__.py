"""Rules that decide goods under EF without a search."""

from fairorient.engines.engine import Engine

ENGINE = Engine(name="reduction", module=f"{__name__}.driver", notions=("ef",), goals=("charity", "exists"))
