"""With every index checked, the general search takes many minutes to compile. Such a run leaves it out unless asked."""

import os

from fairorient.engines import table
from fairorient.runtime.jit import CHECKED

if CHECKED and not os.environ.get("CHECK_GENERAL_SEARCH"):
    table.ENGINES = tuple(engine for engine in table.ENGINES if not engine.is_general)
