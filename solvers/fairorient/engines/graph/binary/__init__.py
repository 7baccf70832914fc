"""EF with 0/1 values on multigraphs, in linear time."""

from fairorient.core.engine import Engine

ENGINE = Engine(name="binary", module=f"{__name__}.driver", notions=("ef",), goals=("charity", "exists"))
