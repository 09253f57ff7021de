"""What to do next about each row of a plan, and the page that works it out."""

import math
from typing import Any, NamedTuple

import pandas as pd

from relcore.errors import listed, quoted
from relcore.fleet.evidence import FEWEST
from relcore.fleet.records import FleetRecords
from relcore.fleet.verdicts import EARLY, FEW, MANY, NO_FIT, ONLY_REPAIRED, PARTLY, PROMISING, REPAIRED, SCHEDULE
from relcore.policies.inspection import DelayTimeInspection
from relcore.units import Units, counted, number, percent

_DEAR = 0.8  # The dear rows are those that together hold this share of the corrective cost.
_WORTH_A_STUDY = 10  # An order is worth an analysis of its root cause from this many times the usual order's cost.
# What is assumed of an inspection where the table of parts does not say. Its cost is a share of a planned repair's.
_INSPECTION_COST, _DETECTION = 0.05, 0.9


class Step(NamedTuple):
    text: str
    page: str = ""


def inspections(table: pd.DataFrame, records: FleetRecords, ratio: float, period: float) -> dict[str, Any]:
    """The model for each row that has failures, a P-F interval and no schedule. It is for one item, or one unit."""
    given = records.listed.dropna(subset="pf_interval")
    models = {}
    for row in table[table["verdict"] != SCHEDULE].join(given, how="inner").join(records.repairs.totals).itertuples():
        repair_cost, failure_cost = row.preventive_cost, row.failure_cost
        if math.isnan(failure_cost):  # It is never replaced, so its costs are those of its repairs.
            failure_cost = _first_known(row.failure, row.orders_cost / max(row.orders, 1), row.preventive * ratio)
            repair_cost = _first_known(row.preventive, failure_cost / ratio)
        if row.failure_rate > 0 and row.in_service and failure_cost > 0:
            models[row.Index] = DelayTimeInspection(
                row.failure_rate / period / row.in_service,
                row.pf_interval,
                _first_known(row.inspection_cost, _INSPECTION_COST * repair_cost),
                repair_cost,
                failure_cost,
                _first_known(row.detection, _DETECTION),
            )
    return models


def _first_known(*values: float) -> float:
    return next((value for value in values if not math.isnan(value)), math.nan)


def with_next_steps(
    table: pd.DataFrame, records: FleetRecords, models: dict[str, DelayTimeInspection], units: Units, period: float
) -> pd.DataFrame:
    """The table with ``inspection_interval``, ``inspection_saving``, ``next_step`` and ``next_page``."""
    best = {name: model.optimum() for name, model in models.items()}
    gains = {name: best[name].saving * each.defect_rate * each.failure_cost for name, each in models.items()}
    table = table.assign(
        inspection_interval=pd.Series({name: plan.interval for name, plan in best.items()}, dtype=float),
        inspection_saving=pd.Series(gains, dtype=float).reindex(table.index) * period * table["in_service"],
    )
    facts = table.join(records.repairs.totals).join(records.listed[["inspection_cost", "detection"]])
    sizes = facts["orders_cost"] if facts["orders_cost"].sum() > 0 else facts["orders"]
    sizes = sizes.fillna(0).clip(lower=0).sort_values(ascending=False, kind="stable")
    facts["is_dear"] = sizes.cumsum() - sizes < _DEAR * sizes.sum()
    spent = facts["logged_cost"].fillna(0).clip(lower=0).sort_values(ascending=False, kind="stable")
    is_large = (spent.cumsum() - spent < _DEAR * spent.sum()).reindex(facts.index)
    facts["is_mostly_planned"] = is_large & (facts["orders_cost"].fillna(0) < 0.2 * facts["logged_cost"])
    facts["running_units"] = records.rows["units"]
    wording = _Wording(records, models, units, units.long_period(period)[1])
    steps = [wording.step(row) for row in facts.itertuples()]
    return table.assign(next_step=[step.text for step in steps], next_page=[step.page for step in steps])


class _Wording(NamedTuple):
    records: FleetRecords
    models: dict[str, DelayTimeInspection]
    units: Units
    per: str

    def step(self, row: Any) -> Step:
        """The first that applies, from the surest gain down."""
        if not row.in_service and row.running_units and row.verdict == PROMISING:
            return Step("Find out the age of those in service, and set up a PM if they are the same.", "replacement")
        if not row.in_service:
            return Step("Nothing is needed, as the units that had it have left service.")
        if row.verdict == SCHEDULE:
            return self._schedule(row)
        if row.Index in self.models:
            return self._inspection(row)
        if row.wasted > 0:
            return Step("Stretch its PM in steps, and drop it if the failures do not rise.", "replacement")
        if row.is_mostly_planned and self.records.detail.jobs.parts_from_text and row.verdict in (FEW, REPAIRED):
            return self._planned_work(row)
        if step := self._pattern(row):
            return step
        if row.verdict == ONLY_REPAIRED:
            return Step("Price a true replacement or an overhaul, and work out the age at which it pays.", "repairable")
        if row.verdict == EARLY:
            return Step("Review the installation and the spares of the parts that failed soonest.", "life_data")
        if row.verdict == PROMISING:
            return Step("Examine the next parts that come off for wear. If they show it, try the age.", "replacement")
        if row.verdict == NO_FIT:
            return Step("Check its orders for planned jobs that were logged as failures.", "life_data")
        return self._dear(row) if row.is_dear else self._minor(row)

    def _schedule(self, row: Any) -> Step:
        age = self.units.duration(row.interval)
        if row.is_fixed:
            return Step(f"Replace it at {age}, as the rule demands.", "replacement" if row.failures > 1 else "")
        if row.renewal_share < 1:
            return Step(
                (
                    f"Replace it at {age} since it was last new. A repair does not reset that. "
                    "(The link counts only the failures that renew it, each with the cost of the repairs before it.)"
                ),
                "replacement",
            )
        if row.is_step:
            return Step(f"Move its PM to {age}, and keep a record of the condition of what comes off.", "replacement")
        return Step(f"{'Move its PM to' if row.planned >= FEWEST else 'Set up a PM at'} {age}.", "replacement")

    def _inspection(self, row: Any) -> Step:
        model, units, assumed = self.models[row.Index], self.units, []
        if math.isnan(row.inspection_cost):
            assumed.append(f"costs {units.money(model.inspection_cost)}")
        if math.isnan(row.detection):
            assumed.append(f"finds {percent(model.detection)} of the defects")
        basis = f" That assumes that an inspection {' and '.join(assumed)}." if assumed else ""
        if math.isinf(row.inspection_interval):
            return Step(f"Inspections do not pay, so keep a spare and repair it as it fails.{basis}", "inspection")
        saving = f"{units.money(row.inspection_saving)} {self.per}"
        return Step(
            f"Inspect it every {units.duration(row.inspection_interval)}, which could save {saving}.{basis}",
            "inspection",
        )

    def _planned_work(self, row: Any) -> Step:
        if row.verdict == REPAIRED:
            return Step(
                "Ask what its planned orders do, as they make most of its cost. If they replace it, enter their word "
                'for that under "How it was read".',
                self._page(row),
            )
        return Step(
            "Examine the next parts that come off, as planned work makes most of its cost. If they have life left, "
            "lengthen the interval in steps.",
            "replacement",
        )

    def _is_worth_a_study(self, row: Any) -> bool:
        return bool(row.dearest_order >= _WORTH_A_STUDY * self.records.repairs.usual_cost)

    def _pattern(self, row: Any) -> Step | None:
        """Something in the failures that calls for a search for their cause."""
        if row.is_dear and row.orders > 1 and row.dearest_order > row.orders_cost / 2 and self._is_worth_a_study(row):
            where = f" on {quoted(row.dearest_unit)}" if row.dearest_unit else ""
            return Step(
                f"Find the root cause of its failure{where} that cost {self.units.money(row.dearest_order)}, over half "
                "of its corrective cost.",
                "repairable",
            )
        fit = self.records.repairs.fit(row.Index) if row.trend else None
        if fit and fit.bad_actors:
            worst = fit.units.loc[fit.bad_actors]
            return Step(
                f"Find out what differs on {listed(worst.index, 3)}: {counted(worst['failures'].sum(), 'failure')} "
                f"came there, against {number(worst['expected'].sum(), 2)} expected.",
                "repairable",
            )
        if row.trend == "rising" and row.verdict != ONLY_REPAIRED:
            return Step("Find out why its failures are rising: age, duty, supplier or recording.", "repairable")
        return None

    def _dear(self, row: Any) -> Step:
        if row.orders < FEWEST and self._is_worth_a_study(row):
            where = f" on {quoted(row.dearest_unit)}" if row.dearest_unit else ""
            cause = f"Find the root cause of its failure{where} that cost {self.units.money(row.dearest_order)}."
            if row.verdict == FEW and row.failures:
                return Step(f"{cause} Ask the supplier for its typical life, to work out an age.", "replacement")
            return Step(f"{cause} If it gave warning, work out an inspection interval.", "inspection")
        if row.verdict == FEW and row.failures:
            return Step("Ask the supplier or the fitters for its typical life, to work out an age.", "replacement")
        positions = " Record the position in its orders, so that wear can be tested." if row.verdict == MANY else ""
        return Step(
            "Ask the fitters how long before a failure its defects show, and enter that P-F interval in the table of "
            f"parts.{positions}",
            "inspection",
        )

    def _minor(self, row: Any) -> Step:
        if row.policy == "as_today":
            page = "replacement" if row.failures >= FEWEST and not row.trend else ""
            return Step("Keep today's planned work, and look again with next year's orders.", page or self._page(row))
        if row.verdict == FEW:
            return Step("Repair it as it fails, and look again when it has more failures.", self._page(row))
        is_rated = row.verdict in (MANY, REPAIRED, PARTLY)
        return Step("Keep a spare, and repair it as it fails.", self._page(row) if is_rated else "replacement")

    def _page(self, row: Any) -> str:
        if row.orders > 1:
            return "repairable"
        return "replacement" if row.verdict == FEW and row.failures + row.suspensions else "inspection"
