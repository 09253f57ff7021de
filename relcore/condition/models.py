"""Choosing a model of remaining life, by its error on units that it has not seen."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from relcore.adapters import as_paths
from relcore.arrays import Floats
from relcore.condition.degradation import DegradationModel
from relcore.condition.forecast import FEWEST, LifeModel, quantiles
from relcore.condition.paths import Paths, check_one_scenario, units_at
from relcore.condition.schedules import weibull_of
from relcore.condition.similarity import SimilarityModel
from relcore.errors import InputError, listed, quoted, whole

FORMS = ("linear", "exponential")
MODELS, BLIND = (*FORMS, "similarity", "shifted"), "no readings"
_SHARES = np.array([0.5, 0.05, 0.95])
_MOMENTS = 8  # In each unit's life, at which a forecast is judged.


def fit_degradation(
    past: Any, threshold: float, model: str | None = None, *, neighbours: int | None = None
) -> LifeModel:
    """Learn remaining life from the past units of one scenario.

    ``model`` is ``linear``, ``exponential``, ``similarity`` or ``shifted``. By default it is the form with the smaller
    held-out error.

    Parameters
    ----------
    past
        The readings of the past units, from `read_degradation`.
    threshold : float
        The value of the condition at which a unit has failed.
    model : str, optional
        ``"linear"``, ``"exponential"``, ``"similarity"`` or ``"shifted"``. By default the data choose the form.
    neighbours : int, optional
        How many past units the similarity models use.

    Returns
    -------
    LifeModel
    """
    past = as_paths(past)
    if model not in (None, *MODELS):
        raise InputError(f"The model must be one of {listed(MODELS)}, not {quoted(model)}.", "model")
    return _fitted(past, threshold, model or suggested_form(past, threshold), neighbours)


@lru_cache(maxsize=64)
def _fitted(past: Paths, threshold: float, model: str, neighbours: int | None = None) -> LifeModel:
    if model in FORMS:
        return DegradationModel(past, threshold, model == "exponential")
    return SimilarityModel(past, threshold, neighbours, model == "shifted")


@lru_cache(maxsize=64)
def suggested_form(past: Paths, threshold: float) -> str:
    """A line, unless the exponential form is clearly better.

    With too few failures to judge, by the fit to the values.
    """
    line = _fitted(past, threshold, "linear")
    assert isinstance(line, DegradationModel)
    try:
        errors = _judged(past, threshold, FORMS, 3)["rmse"].to_numpy()
    except InputError:
        bent = _fitted(past, threshold, "exponential")
        assert isinstance(bent, DegradationModel)
        errors = np.array([line.residual, bent.residual])
    return FORMS[bool(errors[1] < 0.95 * errors[0])]


def compare_models(paths: Any, threshold: float, folds: int | None = None) -> pd.DataFrame:
    """Each model's errors in remaining life, with whole units left out, beside a Weibull fit that ignores the readings.

    The columns are ``rmse``, ``bias`` (above zero is optimistic), and the ``coverage`` of the 90 % intervals. Each
    unit that failed is forecast at eight even moments of its life. By default there are up to 20 ``folds``.

    Parameters
    ----------
    paths
        The condition readings, from `read_degradation`.
    threshold : float
        The value of the condition at which a unit has failed.
    folds : int, optional
        Into how many groups the units are split, each of which is left out in turn.

    Returns
    -------
    DataFrame
    """
    paths = as_paths(paths)
    return _judged(
        paths, threshold, (*MODELS, BLIND), 20 if folds is None else whole(folds, "The folds", "folds", least=2)
    ).copy()


@lru_cache(maxsize=32)
def _judged(paths: Paths, threshold: float, models: tuple[str, ...], folds: int) -> pd.DataFrame:
    check_one_scenario(paths)
    lives, table = paths.arrays.lives(threshold, paths.arrays.sign(threshold)), paths.arrays
    failed = np.flatnonzero(np.isfinite(lives) & (lives > 0))
    if len(failed) < FEWEST or len(paths) <= FEWEST:
        message = f"To judge the models takes {FEWEST + 1} units, of which {FEWEST} have failed."
        raise InputError(f"{message} Of these {len(paths)}, {len(failed)} have.", "threshold")
    folds = len(failed) if len(failed) < 2 * FEWEST else min(len(failed), folds)
    found: dict[str, list[Floats]] = {name: [] for name in models}
    for fold in range(folds):
        held = failed[fold::folds]
        past = units_at(paths, np.setdiff1d(np.arange(len(paths)), held))
        rows = held.repeat(_MOMENTS)
        now = lives[rows] * np.tile(np.arange(1, _MOMENTS + 1) / (_MOMENTS + 1), len(held))
        for name in models:
            if name == BLIND:
                law = weibull_of(past, threshold)
                left = law.inverse_cumulative_hazard(law.cumulative_hazard(now) - np.log1p(-_SHARES[:, None])) - now
            elif name not in FORMS and len(failed) <= FEWEST:
                left = np.full((3, len(now)), np.nan)
            else:
                model = _fitted.__wrapped__(past, threshold, name)
                left = quantiles(model.remaining(table.time[rows], table.estimate[rows], now), _SHARES)
            found[name].append(np.minimum(left, 10 * lives[failed].max()) - (lives[rows] - now))
    figures = [_figures(*np.hstack(parts)) for parts in found.values()]
    return pd.DataFrame(figures, pd.Index(list(found), name="model"), ["rmse", "bias", "coverage"])


def _figures(median: Floats, low: Floats, high: Floats) -> tuple[float, float, float]:
    """From the errors of the three."""
    coverage = np.nan if np.isnan(median).any() else np.mean((low <= 0) & (high >= 0))
    return float(np.sqrt(np.mean(median**2))), float(median.mean()), float(coverage)
