"""The families compared on one data set."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError
from relcore.laws.base import Law
from relcore.life.data import LifeData
from relcore.life.fits.families import FAMILIES, family_named
from relcore.life.fits.fitting import fit
from relcore.life.fits.results import Fit
from relcore.life.nonparametric import kaplan_meier

TIE = 2.0


@dataclass(frozen=True, eq=False)
class Ranking(Displayed):
    """Maximum-likelihood ``fits`` from the best AIC down, and the reason for each family that has none.

    ``table`` has each fit's ``aic``, its ``delta`` from the best, and its ``distance``: the largest gap in R from the
    Kaplan-Meier estimate.
    """

    fits: dict[str, Fit] = field(repr=False)
    table: pd.DataFrame = field(repr=False)
    unfitted: dict[str, str]

    @property
    def verdict(self) -> str:
        if not self.fits:
            return "No family can be fitted to these data."
        close = [FAMILIES[name].label for name in self.table.index[self.table["delta"] < TIE]]
        if len(self.fits) == 1:
            return f"Only one family can be fitted to these data: {close[0]}."
        if len(close) == 1:
            return f"Of these, {close[0]} fits best: every other is at least 2 behind in AIC."
        return f"The data do not decide between these, whose AIC is within 2 of the best: {'; '.join(close)}."

    def _facts(self) -> list[tuple[str, str]]:
        return [("Verdict", self.verdict), *((f"AIC {one.aic:,.1f}", str(one.law)) for one in self.fits.values())]


def distance(law: Law, data: LifeData, estimate: pd.DataFrame) -> float:
    """A step counts at its top and its bottom. With intervals, only their ends are known."""
    ages, found = estimate.index.to_numpy(), estimate["reliability"].to_numpy()
    gaps = np.exp(law.cumulative_hazard(ages[0]) - law.cumulative_hazard(ages)) - [found, np.append(1, found[:-1])]
    return float(np.abs(gaps[0] if data.has_intervals else gaps).max())


def compare_families(data: LifeData, families: Iterable[str] = tuple(FAMILIES)) -> Ranking:
    """Fit each family by maximum likelihood, and rank them by AIC."""
    fits, unfitted = {}, {}
    for name in [family_named(family).name for family in families]:
        try:
            if not data.failures:  # The exponential law would give a bound, which is no fit.
                raise InputError("The data hold no failure.")
            fits[name] = fit(data, name)
        except InputError as error:
            unfitted[name] = str(error)
    fits = dict(sorted(fits.items(), key=lambda item: item[1].aic))
    estimate = None if data.has_intervals and data.entry.any() else kaplan_meier(data)
    table = pd.DataFrame({"aic": [one.aic for one in fits.values()]}, pd.Index(list(fits), name="family"))
    table["delta"] = table["aic"] - table["aic"].min()
    table["distance"] = [np.nan if estimate is None else distance(one.law, data, estimate) for one in fits.values()]
    return Ranking(fits, table, unfitted)
