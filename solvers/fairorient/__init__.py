"""Exact envy-free (EF) and EFX orientations of multigraphs. The names in `__all__` are the public surface."""

from fairorient.decomposition import Decomposition
from fairorient.errors import FairOrientError, InputError, MethodError
from fairorient.instance import Instance
from fairorient.result import Result
from fairorient.solving import solve
from fairorient.verifier import Envy, Verdict, verify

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
