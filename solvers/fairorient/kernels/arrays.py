"""New arrays for kernels that may meet millions of goods."""

import numpy as np

from fairorient.kernels.jit import Ids, Ints, inner
from fairorient.kernels.memory import roomy


@inner
def zero_ids(size: int) -> Ids:
    array = roomy(np.empty(size, np.int32))
    for i in range(size):
        array[i] = 0
    return array


@inner
def zero_ints(size: int) -> Ints:
    array = roomy(np.empty(size, np.int64))
    for i in range(size):
        array[i] = 0
    return array
