"""Array types, and the conversion of a caller's numbers to them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relcore.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def floats(values: ArrayLike, field: str = "t") -> Floats:
    """Return ``values`` as floats. Dates and durations are refused: NumPy would count their ticks."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "mMc":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{field} must hold plain numbers.", field)
