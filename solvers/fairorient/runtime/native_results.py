"""A pipeline for kernels, whose results become Python's objects without any Python code being run.

Numba's own way calls a Python function for each array and each named tuple. That is slow, and a Ctrl-C that is
handled within one crashes the process.
"""

import functools
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, compiler, types
from numba.core.pythonapi import PythonAPI


class _Boxing(PythonAPI):
    def from_native_value(self, kind: Any, value: Any, env_manager: Any = None) -> Any:
        self._constants = env_manager
        if not isinstance(kind, types.BaseNamedTuple):
            return super().from_native_value(kind, value, env_manager)
        items = super().from_native_value(types.BaseTuple.from_types(list(kind)), value, env_manager)
        arguments = [self._constant(kind.instance_class), items]
        named = self.call_function_objargs(self._constant(tuple.__new__), arguments)
        self.decref(items)
        return named

    def nrt_adapt_ndarray_to_python(self, kind: Any, array: Any, dtype: Any) -> Any:
        number = functools.partial(self.context.get_constant, types.int32)
        address = self.builder.bitcast(cgutils.alloca_once_value(self.builder, array), self.voidptr)
        arguments = [address, self._constant(np.ndarray), number(kind.ndim), number(int(kind.mutable)), dtype]
        signature = ir.FunctionType(self.pyobj, [argument.type for argument in arguments])
        return self.builder.call(self._get_function(signature, "NRT_adapt_ndarray_to_python_acqref"), arguments)

    def _constant(self, thing: object) -> Any:
        """A borrowed reference to an object that is loaded with the kernel."""
        return self._constants.read_const(self._constants.add_const(thing))


class NativeBoxing(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx.subtarget()
        context.get_python_api = functools.partial(_Boxing, context)
        self.state.targetctx = context
        return super().compile_extra(function)
