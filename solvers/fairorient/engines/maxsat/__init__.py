"""A direct encoding in clauses, solved by PySAT."""

from fairorient.engines.engine import Engine

ENGINE = Engine(name="sat", module=f"{__name__}.driver", notions=("ef", "efx"), goals=("charity", "exists"))
