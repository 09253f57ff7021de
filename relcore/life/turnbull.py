"""Turnbull's estimate of the reliability, for failures that are known only to lie in intervals."""

import warnings

import numpy as np
import pandas as pd

from relcore.errors import InputError
from relcore.life.data import LifeData

_MOST_ROWS, _CLASSES = 400, 28


def turnbull(lives: LifeData) -> pd.DataFrame:
    """``reliability`` at each end of an interval. Between two ends the data do not say where it falls."""
    from lifelines.fitters.npmle import npmle

    if lives.entry.any():
        raise InputError("Without a distribution, reliability cannot be estimated from intervals with late entry.")
    lower, upper = lives.lower, np.where(lives.failed, lives.time, np.inf)
    ages = np.unique(np.concatenate([[0.0], lower, lives.time]))
    if len(lower) > _MOST_ROWS and len(ages) > _CLASSES:  # lifelines would take minutes, so intervals are widened.
        ages = ages[np.linspace(0, len(ages) - 1, _CLASSES).astype(int)]
    # lifelines takes intervals as closed, so a lower end moves to the half step after its age.
    right = 2.0 * ages.searchsorted(upper)
    left = np.minimum(2.0 * ages.searchsorted(lower, "right") - 1, right)
    left = np.where(lower == upper, right - ~np.isin(upper, ages), left)
    rows = pd.DataFrame({"left": left, "right": right, "count": lives.count}).groupby(["left", "right"])["count"].sum()
    ends = [rows.index.get_level_values(end).to_numpy() for end in (0, 1)]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        masses, cells = npmle(*ends, weights=rows.to_numpy() / lives.n, tol=1e-11, max_iter=3000)
    masses = np.nan_to_num(masses / np.sum(masses), nan=1.0)
    later = np.array([cell.right for cell in cells]) > 2 * np.arange(len(ages))[:, None]
    columns = {"reliability": np.minimum(later @ masses, 1.0), "low": np.nan, "high": np.nan}
    return pd.DataFrame(columns, index=pd.Index(ages, name="time"))
