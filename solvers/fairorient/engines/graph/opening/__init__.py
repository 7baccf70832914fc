"""What nearly always suffices for EF and EFX of goods, in one compiled call that also verifies the answer.

Most instances of up to a few thousand goods need less work than it takes Python to pass arrays between kernels.
"""
