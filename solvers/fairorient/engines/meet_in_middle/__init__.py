"""EF for large pairs between few agents, as in Partition, by meeting in the middle."""

from fairorient.engines.engine import Engine

ENGINE = Engine(name="bundles", module=f"{__name__}.driver", notions=("ef",), goals=("charity", "exists"))
