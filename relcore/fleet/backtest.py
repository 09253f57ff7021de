"""A check of the forecast: the last months of a log, foretold from what came before them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import InputError, positive
from relcore.fleet import service
from relcore.fleet.evidence import FEWEST
from relcore.fleet.fleet import Fleet, fit_fleet, fleet_of
from relcore.fleet.listing import NO_PART
from relcore.fleet.machines import Machines
from relcore.fleet.playing import played_failures
from relcore.fleet.repairs import rarity_discount
from relcore.io.logs.cutting import Cut
from relcore.io.logs.log import EventLog
from relcore.io.tables.dates import DAYS_A_MONTH, timestamps
from relcore.life.repairable.fit import count_interval
from relcore.progress import Progress
from relcore.units import counted, number, percent

NEW_PARTS = "(parts with no earlier job)"
MANY_FAILURES = 10  # From this many expected failures on, an interval on a count can hold near 90 %.
_DRAWS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Displayed):
    """``table`` has a row for each part, and ``total`` the same for all of them.

    Each has the ``forecast`` of the failures with its 90 % interval from ``low`` to ``high``, the ``actual`` failures,
    the ``plain`` forecast that they are as in the months before, and whether the interval ``holds``. ``left_out``
    counts the failures on units that were not in service at the ``cut``.
    """

    months: float
    cut: pd.Timestamp | None
    table: pd.DataFrame
    total: pd.Series
    left_out: int

    @property
    def judged(self) -> pd.DataFrame:
        """The parts with ten expected failures or more or, if there are under five of those, with two or more."""
        known = self.table.drop(NEW_PARTS, errors="ignore")
        many = known[known["forecast"] >= MANY_FAILURES]
        return many if len(many) >= 5 else known[known["forecast"] >= 2]

    @property
    def errors(self) -> pd.Series:
        """The mean absolute error for a part, of the ``forecast`` and of the ``plain`` one."""
        known = self.table.drop(NEW_PARTS, errors="ignore")
        return known[["forecast", "plain"]].sub(known["actual"], axis=0).abs().mean()

    def _facts(self) -> list[tuple[str, str]]:
        facts = [("Failures", f"{self.total['actual']:,.0f}, forecast as {number(self.total['forecast'])}")]
        if len(self.judged):
            facts.append(("Coverage", f"{percent(self.judged['holds'].mean())} of {counted(len(self.judged), 'part')}"))
        return facts


def check_forecast(
    fleet: Any, months: float = 12, *, usage: float | None = None, progress: Progress | None = None
) -> Backtest:
    """Cut a log some months before its end, forecast those months from what came before, and compare.

    The forecast is under the planned work that the log shows, so it tests the model of the failures, and no saving.

    Parameters
    ----------
    fleet : Fleet, EventLog, path or DataFrame
        The result of `fit_fleet`, or what that takes.
    months : float, default 12
        How much to hold back. The log must be at least twice as long.
    usage : float, optional
        The operating time in a month, for a log with meter readings and no dates.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.

    Returns
    -------
    Backtest
        With ``table``, ``total`` and ``errors``.

    Notes
    -----
    The records are read again up to the cut, so the parts, the classes and the retired units are all judged without
    the later orders. Only your answers to the import step and the spelling of names come from the whole file. The
    records must be twice as long as what is held back, and need dates or end rows.

    A part with lives is played forward from its items' ages, under the planned work that its log shows. Any other goes
    by the repairable model. Where descriptions name the parts, a share of the rare ones' failures goes to parts that
    have not been seen yet (Good and Turing). Units that arrive after the cut are left out.
    """
    fleet = fleet if isinstance(fleet, Fleet) else fit_fleet(fleet)
    months = positive(months, "The number of months", "months")
    if (months, usage) not in fleet.checks:
        fleet.checks[months, usage] = _checked(fleet, months, fleet.usage or usage, progress or (lambda share: None))
    return fleet.checks[months, usage]


def _checked(fleet: Fleet, months: float, usage: float | None, advance: Progress) -> Backtest:
    log = fleet.log
    cut, span = _cut(log, months, usage)
    assert log.detail.read_again
    earlier_log = log.detail.read_again({}, cut, lambda share: advance(0.2 * share))
    earlier = fleet_of(earlier_log, fleet.records.known, lambda share: advance(0.2 + 0.1 * share))
    units = service.units_of(earlier_log).query("running")
    horizons = pd.Series(span, units.index)
    if cut.day is not None:
        horizons = months * service.usage_by_unit(earlier_log).reindex(units.index)
    records, random = earlier.records, np.random.default_rng(0)
    posteriors = records.weighed(lambda share: advance(0.3 + 0.4 * share))
    items = records.lives[records.lives["running"] & records.lives["unit"].isin(units.index)]
    places, draws, on_lives = items.groupby("part").indices, dict[str, Floats](), {}
    discount, newcomers = rarity_discount(records.repairs.totals["orders"], earlier.from_text), 0.0
    for done, row in enumerate(records.rows.join(records.repairs.totals).itertuples()):
        advance(0.7 + 0.3 * done / len(records.rows))
        evidence, part = records.evidence[row.Index], posteriors.get(row.Index)
        # Lives foretell only the failures that end them, and not the repairs in between.
        has_lives = evidence.failures >= FEWEST and row.Index in places and row.orders <= 1.05 * row.failures_jobs
        if part and has_lives and row.Index not in records.partly_renewed:
            own, lives = items.iloc[places[row.Index]], records.lives_by_part[row.Index]
            source = evidence.law if part.is_too_tight and evidence.law else part.pooled
            counts = played_failures(source, records.lives.iloc[lives], own, own["unit"].map(horizons), random)
            draws[row.Index], on_lives[row.Index] = random.permutation(np.resize(counts, _DRAWS)), own["unit"].unique()
        else:
            draws[row.Index] = _by_rate(earlier, row, discount, horizons.mean() * row.coverage, horizons, random)
            newcomers += discount * horizons.mean() * row.coverage * (0 < row.orders < FEWEST)
    if newcomers:
        seen = int((records.repairs.totals["orders"] == 1).sum())
        draws[NEW_PARTS] = random.poisson(random.gamma(seen, newcomers / seen, _DRAWS)).astype(float)
    failures = _failures(fleet, earlier, cut, span)
    is_known = failures["unit"].isin(units.index)
    aged = pd.MultiIndex.from_tuples([("", ""), *((row, unit) for row, own in on_lives.items() for unit in own)])
    is_known &= ~failures["row"].isin(on_lives) | pd.MultiIndex.from_frame(failures[["row", "unit"]]).isin(aged)
    after, before = (failures.loc[is_known & (failures["period"] == n), "row"].value_counts() for n in (0, -1))
    table = pd.DataFrame(map(_summary, draws.values()), list(draws), ["forecast", "low", "high"])
    if NEW_PARTS in after and not newcomers:
        table.loc[NEW_PARTS] = 0.0, math.nan, math.nan
    table = _compared(table.assign(actual=after, plain=before).fillna({"actual": 0, "plain": 0}))
    table = table[table[["forecast", "actual", "plain"]].any(axis=1)].sort_values("forecast", ascending=False)
    total = pd.DataFrame([_summary(np.sum(list(draws.values()), axis=0))], columns=["forecast", "low", "high"])
    total = _compared(total.assign(actual=table["actual"].sum(), plain=table["plain"].sum())).iloc[0]
    day = None if cut.day is None else pd.Timestamp(timestamps(np.array([cut.day]))[0])
    return Backtest(months, day, table.rename_axis("part"), total, int((~is_known & (failures["period"] == 0)).sum()))


def _cut(log: EventLog, months: float, usage: float | None) -> tuple[Cut, float]:
    """The cut, and the length of what it holds back: in days, or else on the meter."""
    frame = log.detail.jobs.frame[~log.detail.jobs.frame["aside"]]
    failures = frame[frame["corrective"]]
    if failures.empty:
        raise InputError("The CMMS export has no failures, so there is no forecast to check.", "months")
    if "date" in log.events:
        end, span = frame["date"].max(), months * DAYS_A_MONTH
        start = frame["date"].min() if log.detail.failures_from is None else failures["date"].min()
        length, cut = (end - start) / DAYS_A_MONTH, Cut(math.floor(end - span) + 1 - 1e-6)
        span = end - math.floor(end - span)
    elif usage:
        span, ends = months * usage, frame["unit"].astype(object).map(log.detail.window["end"])
        held_back = frame[frame["corrective"] & (frame["clock"] > ends - span)]
        if (held_back["clock"] >= ends[held_back.index]).sum() > 0.03 * len(held_back):
            raise InputError(
                "With no dates and no end rows, each unit's records end on a job, so the last months would always "
                "look worse than the forecast. Add end rows with today's readings.",
                "months",
            )
        earlier = frame[frame["clock"] <= ends - span]
        last = earlier["clock"].groupby(earlier["unit"].astype(object)).max()
        since = log.detail.window["end"].reindex(last.index) - span - last
        starts = log.detail.window["origin"].fillna(frame["clock"].groupby(frame["unit"].astype(object)).min())
        length = (log.detail.window["end"] - starts).max() / usage
        cut = Cut(None, pd.MultiIndex.from_frame(earlier[["file", "row"]]), since)
    else:
        raise InputError("The CMMS export has no dates. Give the use in a month, to say where to cut it.", "usage")
    if length < 1.95 * months:
        fewer = f" Hold back {counted(int(length / 2), 'month')} or less." if length >= 2 else ""
        raise InputError(
            f"The CMMS export is too short for this check. It covers {number(length, 2)} months, and holding back "
            f"{number(months)} needs {number(2 * months)}.{fewer}",
            "months",
        )
    return cut, span


def _by_rate(
    earlier: Fleet, row: Any, discount: float, ratio: float, horizons: pd.Series, random: np.random.Generator
) -> Floats:
    """Draws of a row's corrective orders: from the repairable model or, for a few orders, at their mean rate."""
    if row.orders >= FEWEST and (fit := earlier.records.repairs.fit(row.Index)):
        return fit.rates.coming(horizons.reindex(fit.histories.names).fillna(0.0).to_numpy())[1][:_DRAWS]
    if not row.orders:
        return np.zeros(_DRAWS)
    return random.poisson(random.gamma(row.orders - discount, ratio, _DRAWS)).astype(float)


def _failures(fleet: Fleet, earlier: Fleet, cut: Cut, span: float) -> pd.DataFrame:
    """Each failure on a named part, with its ``row`` in the earlier plan. Its ``period`` is 0 if it was held back."""
    log = fleet.log
    found = Machines(log).failures
    found = found[found["part"].isin(fleet.records.repairs.rows.index) & (found["part"] != NO_PART)]
    if "date" in log.events or log.parts:
        found = found.drop_duplicates(
            ["unit", "part", "moment", "position"] if not fleet.from_text else ["unit", "part", "moment"]
        )
    if cut.day is None:
        since = found["moment"] - (found["unit"].map(log.detail.window["end"]) - span)
    else:
        since = (log.events["date"][found.index] - pd.Timestamp(0)) / pd.Timedelta(days=1) - cut.day
    # The same part may have another label in the shorter log, where fewer classes have it.
    labels, rows = earlier.log.detail.jobs.labels, earlier.records.repairs.rows
    known = {(labels["part"].get(label, ""), labels["class"].get(label, "")): row for label, row in rows.items()}
    names = found["part"].map(log.detail.jobs.labels["part"]).fillna("")
    classes = found["unit"].map(earlier.log.detail.jobs.classes).fillna("")
    own = [known.get(key, NEW_PARTS) for key in zip(names, classes, strict=True)]
    return found.assign(row=own, period=(np.ceil(since / span) - 1).clip(upper=0))


def _summary(draws: Floats) -> tuple[float, float, float]:
    return float(draws.mean()), *count_interval(draws, 0.9)


def _compared(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(holds=(table["low"] <= table["actual"]) & (table["actual"] <= table["high"]))
