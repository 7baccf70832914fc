"""Exact envy-free (EF) and EFX orientations of multigraphs. The names in `__all__` are the public surface."""

from fairorient.errors import FairOrientError, InputError, MethodError
from fairorient.model.decomposition import Decomposition
from fairorient.model.instance import Instance
from fairorient.model.result import Result
from fairorient.model.verifier import Envy, Verdict, verify
from fairorient.solve import solve

__version__ = "0.1.0"
__all__ = [
    "Decomposition",
    "Envy",
    "FairOrientError",
    "InputError",
    "Instance",
    "MethodError",
    "Result",
    "Verdict",
    "solve",
    "verify",
]
