"""Lower bounds that count: agents who together need more than their goods can give (Hall's condition), by flow."""

from fairorient.core.engine import Engine

ENGINE = Engine(name="hall", module=f"{__name__}.driver", notions=("ef",), goals=("charity", "exists"))
