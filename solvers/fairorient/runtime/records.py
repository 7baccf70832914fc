"""Mutable records with named fields, for kernels.

    class Agent(Record):
        revenue: int
        demand: int

    AGENT = Agent.dtype

`np.zeros(n, AGENT)` is a `Records[Agent]`, with `agents[v].revenue`. `single(AGENT)` is one zeroed `Agent`.
As a field of a named tuple, a kernel reaches that through `ref`, as in `ref(state).agent.revenue`, and Python
through `fields(state.agent).revenue`.
"""

from typing import Annotated, Any, ClassVar, Generic, Protocol, TypeVar, cast, get_type_hints

import numpy as np
from numba.extending import register_jitable

#: Narrow fields, for records of which there are millions. A kernel reads them as integers.
Int32 = Annotated[int, np.int32]
Int8 = Annotated[int, np.int8]

_WIDTHS = {int: np.int64, bool: np.bool_, float: np.float64, Int32: np.int32, Int8: np.int8}


class Record:
    dtype: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        hints = get_type_hints(cls, include_extras=True)
        columns = [(name, _WIDTHS[hint]) for name, hint in hints.items() if name != "dtype"]
        cls.dtype = np.dtype((np.record, np.dtype(columns, align=True)))


One = TypeVar("One", bound=Record, covariant=True)


class Records(Protocol, Generic[One]):
    """A NumPy array of records."""

    def __getitem__(self, index: Any) -> One: ...

    def __len__(self) -> int: ...


Single = TypeVar("Single", bound=Record)


@register_jitable
def single(dtype: Any) -> Any:
    return np.zeros((), dtype)


class _Fields:
    def __init__(self, record: Any) -> None:
        object.__setattr__(self, "_record", record[()])

    def __getattr__(self, name: str) -> Any:
        return self._record[name].item()

    def __setattr__(self, name: str, value: Any) -> None:
        self._record[name] = value


def fields(record: Single) -> Single:
    """Its fields by name, as Python's numbers. Writing one changes the record."""
    return cast(Single, _Fields(record))
