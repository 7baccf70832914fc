from fairorient.methods.cpsat import run

__all__ = ["run"]
