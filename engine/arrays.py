"""The array types that the engine passes around, and two helpers for them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Dates = NDArray[np.datetime64]
Curve = Callable[[Floats], Floats]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def charged(price: ArrayLike, amount: ArrayLike) -> Floats:
    """Price times amount, where any amount of something free costs nothing."""
    return floats(price) * np.where(floats(price) > 0, amount, 0.0)
