"""A pipeline for functions that only kernels call.

Numba optimises each function together with all that it calls, and makes machine code of it. In a deep call tree
that is the same work many times over. Here a function is only lowered to LLVM, and the kernel that links it in
does the rest, once.
"""

from typing import Any

from numba.core import codegen, compiler


class _NoMachineCode:
    """Stands in for the code generator where numba would point machine code to its Python environment."""

    def __init__(self, real: Any) -> None:
        self._real = real

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _ForLinking(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class LinkOnly(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        generator = _NoMachineCode(self.state.targetctx.codegen())
        self.state.library = _ForLinking(generator, function.__qualname__)
        return super().compile_extra(function)
