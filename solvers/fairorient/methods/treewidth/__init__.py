"""Method `treewidth`: a DP over a tree decomposition, for EF and EFX. `kernels.dp.rows` defines its tables."""

from fairorient.methods.treewidth.method import run

__all__ = ["run"]
