"""The readings as arrays, which is how the models and the replay work on them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore.arrays import Bools, Floats, Ints
from relcore.errors import InputError, finite
from relcore.units import number


class Arrays(NamedTuple):
    """A row for each unit, padded with NaN. ``marked`` is the time of a failure that the file states, or NaN.

    ``codes`` gives the unit of each reading in the frame.
    """

    time: Floats
    value: Floats
    estimate: Floats
    marked: Floats
    has_marks: bool
    removed: Bools
    codes: Ints

    @classmethod
    def of(cls, frame: pd.DataFrame, codes: Ints, removed: Bools) -> "Arrays":
        places = frame.groupby(codes).cumcount().to_numpy()
        arrays = np.full((3, len(removed), places.max() + 1), np.nan)
        arrays[:, codes, places] = frame[["time", "value", "estimate"]].to_numpy(float).T
        marked = np.full(len(removed), np.nan)
        if "failed" in frame:
            np.fmin.at(marked, codes[frame["failed"]], frame["time"][frame["failed"]].to_numpy())
        return cls(arrays[0], arrays[1], arrays[2], marked, "failed" in frame, removed, codes)

    @property
    def last(self) -> Floats:
        return np.nanmax(self.time, axis=1)

    def sign(self, threshold: float) -> float:
        """+1 if the condition rises to the threshold, and −1 if it falls to it."""
        values = pd.DataFrame(self.value)
        first, last = values.bfill(axis=1).iloc[:, 0], values.ffill(axis=1).iloc[:, -1]
        start, drift = float(first.median()), float((last - first).mean())
        if not (finite(threshold, "The threshold", "threshold") - start) * drift > 0:
            way = "rise" if drift > 0 else "fall" if drift < 0 else "do not move"
            message = (
                f"The values {way} from about {number(start)}, so they "
                f"do not approach the threshold {number(threshold)}."
            )
            raise InputError(message, "threshold")
        return float(np.sign(drift))

    def lives(self, threshold: float, sign: float) -> Floats:
        """When each unit fails, by a straight line between the two values around the threshold.

        Infinite if it never does.
        """
        if self.has_marks:
            return np.nan_to_num(self.marked, nan=np.inf)
        over = sign * (self.value - threshold)
        rows, after = np.arange(len(over)), np.argmax(over >= 0, axis=1)
        columns = np.arange(over.shape[1])
        before = np.where(np.isfinite(over) & (columns < after[:, None]), columns, -1).max(1)
        with np.errstate(invalid="ignore", divide="ignore"):
            share = np.where(before < 0, 0.0, over[rows, after] / (over[rows, after] - over[rows, before]))
        end = self.time[rows, after]
        lives = end - share * np.nan_to_num(end - self.time[rows, before])
        return np.where((over >= 0).any(1), lives, np.inf)
