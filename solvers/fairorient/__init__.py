"""Exact envy-free (EF) and EFX orientations of multigraphs. The names in `__all__` are the public surface."""

from fairorient.enumeration import orientations
from fairorient.errors import FairOrientError, InputError, LimitError, MethodError, RefutedError
from fairorient.model.decomposition import Decomposition
from fairorient.model.envies import Envy
from fairorient.model.instance import Instance
from fairorient.model.result import Result
from fairorient.model.verifier import Verdict, verify
from fairorient.notebook import solve_many
from fairorient.proofs.certificate import Certificate, Check, check, prove
from fairorient.proofs.obstruction import Obstruction, explain
from fairorient.solve import solve

__version__ = "0.1.0"
__all__ = [
    "Certificate",
    "Check",
    "Decomposition",
    "Envy",
    "FairOrientError",
    "InputError",
    "Instance",
    "LimitError",
    "MethodError",
    "Obstruction",
    "RefutedError",
    "Result",
    "Verdict",
    "check",
    "explain",
    "orientations",
    "prove",
    "solve",
    "solve_many",
    "verify",
]
