"""Invented CMMS exports with known lives. ``python -m tests.plan.synthetic_export`` writes the example in data/."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tests.support import DATA

START = pd.Timestamp("2018-01-08")
_DONE = "TECO CNF  PRC  SETC", "CLSD CNF  GMPS PRC  SETC", "TECO CNF  NMAT PRC"
_FAILURE_TEXTS = "REPLACE {}", "{} FAILED", "C/OUT {} - U/S", "{} broken, replaced", "Change out {}"
_PLANNED_TEXTS = "REPLACE {} (PLANNED)", "Scheduled change {}"
_REPAIR_TEXTS = "INSPECT {} FOR NOISE", "Adjust {}", "Clean {}"
_SERVICE_TEXTS = "500 HR SERVICE", "PERIODIC SERVICE", "OIL SAMPLE ENGINE", "GREASE AND WASHDOWN"


class Part(NamedTuple):
    """``names`` are the ways in which fitters write it. Times are in days, and a unit has ``items`` of it."""

    names: tuple[str, ...]
    beta: float
    eta: float
    preventive_cost: float
    failure_cost: float
    changed_at: float = math.inf
    items: int = 1


_BELT = "FAN BELT", "belt fan", "FAN BELTS"
_HOSE = Part(("HYD HOSE", "HYDRAULIC HOSE", "hyd. hose"), 1.0, 2500, 150, 700, items=25)
CLASSES = {
    "TR": (
        Part(_BELT, 3.5, 260, 150, 1500),
        Part(("WATER PUMP", "water pmp", "PUMP WATER"), 2.8, 520, 700, 4500, changed_at=600),
        Part(("ALTERNATOR", "ALT", "alternater"), 1.0, 700, 800, 2400),
        Part(("TURBO", "TURBOCHARGER", "BLOWER"), 3.0, 640, 2900, 14_000),
        _HOSE,
    ),
    "LD": (
        Part(_BELT, 3.5, 480, 150, 1500),
        Part(("LIFT CYLINDER", "LIFT CYL", "lift ram"), 3.2, 560, 2400, 11_000),
        Part(("STARTER MOTOR", "STARTING MOTOR", "starter"), 1.0, 600, 650, 2000),
        _HOSE,
    ),
}


class Job(NamedTuple):
    """``part`` is None for a job that renews nothing. ``event`` is what its order type says."""

    unit: str
    day: int
    event: str
    text: str
    cost: float
    part: str | None = None
    status: str = ""


class Export(NamedTuple):
    """The raw ``orders``, and the ``clean`` log of the renewals in them, with an end row for each unit."""

    orders: pd.DataFrame
    clean: pd.DataFrame


def synthetic_export(
    classes: Mapping[str, Sequence[Part]] = CLASSES,
    units: int = 12,
    days: int = 2190,
    seed: int = 0,
    follow_ups: float = 0.25,
    retired: int = 2,
) -> Export:
    """``units`` of each class, which are in mid-life when the log starts. ``retired`` of them leave half-way.

    A share of the failures gets ``follow_ups`` a few days later. Services, cancelled orders, open orders and one
    mistyped date come among the renewals.
    """
    random, jobs, ends = np.random.default_rng(seed), list[Job](), {}
    for prefix, parts in classes.items():
        for number in range(units):
            unit = f"{prefix}-{101 + number}"
            ends[unit] = int(days * random.uniform(0.4, 0.7)) if number >= units - retired else days
            jobs += _services(random, unit, ends[unit], days)
            for part in parts:
                jobs += _jobs_on(random, unit, part, ends[unit], follow_ups)
    table = pd.DataFrame(jobs).sort_values(["day", "unit"], kind="stable", ignore_index=True)
    return Export(_as_exported(random, table, days), _clean(table, ends))


def _services(random: np.random.Generator, unit: str, end: int, days: int) -> Iterator[Job]:
    for day in range(end, 0, -45):
        yield Job(unit, day, "preventive", random.choice(_SERVICE_TEXTS), 350)
    if end == days:
        yield Job(unit, days + 45, "preventive", _SERVICE_TEXTS[0], 0, status="CRTD NMAT PRC")
        yield Job(unit, days + 400, "preventive", "ANNUAL INSPECTION", 0, status="REL  NMAT PRC")


def _jobs_on(random: np.random.Generator, unit: str, part: Part, end: int, follow_ups: float) -> Iterator[Job]:
    def text(forms: Sequence[str]) -> str:
        words = str(random.choice(forms)).format(random.choice(part.names))
        return f"{unit} {words}" if random.random() < 0.3 else words

    name = part.names[0].lower()
    for _ in range(part.items):
        day = -int(random.uniform(0, 3 * part.eta))
        while True:
            life = math.ceil(part.eta * random.weibull(part.beta))
            if (day := day + int(min(life, part.changed_at))) > end:
                break
            if day > 0 and life >= part.changed_at:
                yield Job(unit, day, "preventive", text(_PLANNED_TEXTS), part.preventive_cost, name)
            elif day > 0:
                has_follow_up = random.random() < follow_ups and day + 7 <= end
                share = 0.7 if has_follow_up else 1.0
                yield Job(unit, day, "failure", text(_FAILURE_TEXTS), share * part.failure_cost, name)
                if has_follow_up:
                    later = day + int(random.integers(2, 8))
                    yield Job(unit, later, "failure", text(_FAILURE_TEXTS), (1 - share) * part.failure_cost)
    for day in random.integers(1, end, random.poisson(end / 900)):
        yield Job(unit, day, "failure", text(_REPAIR_TEXTS), 0.05 * part.failure_cost)
    for day in random.integers(1, end, random.poisson(end / 1500)):
        yield Job(unit, day, "failure", text(_FAILURE_TEXTS[:1]), 0, status="CLSD NCMP NMAT PRC")


def _as_exported(random: np.random.Generator, jobs: pd.DataFrame, days: int) -> pd.DataFrame:
    count = len(jobs)

    def dates(offsets: Any) -> pd.Series:
        return (START + pd.to_timedelta(offsets, unit="D")).dt.strftime("%d.%m.%Y")

    is_done = jobs["status"] == ""
    finished = jobs["day"].copy()
    finished[jobs.index[is_done & jobs["text"].isin(_SERVICE_TEXTS)][count // 10]] += 60 * 365  # A mistyped year.
    return pd.DataFrame(
        {
            "Order": 4_000_001 + np.arange(count),
            "Order Type": jobs["event"].map({"failure": "PM01", "preventive": "PM02"}),
            "Equipment": jobs["unit"],
            "Description": jobs["text"],
            "Created On": dates((jobs["day"] - random.integers(0, 15, count)).clip(upper=days)),
            "Basic start date": dates(jobs["day"] - random.integers(0, 4, count)),
            "Actual finish date": dates(finished).where(is_done, ""),
            "System status": jobs["status"].where(~is_done, random.choice(_DONE, count)),
            "Total actual costs": (jobs["cost"] * random.lognormal(-0.02, 0.2, count)).round().astype(int),
        }
    )


def _clean(jobs: pd.DataFrame, ends: Mapping[str, int]) -> pd.DataFrame:
    closing = pd.DataFrame({"unit": list(ends), "day": list(ends.values()), "event": "end", "part": ""})
    log = pd.concat([jobs.loc[jobs["part"].notna(), list(closing)], closing], ignore_index=True)
    log = log.assign(date=START + pd.to_timedelta(log["day"], unit="D"), **{"class": log["unit"].str.split("-").str[0]})
    return log.drop(columns="day")


if __name__ == "__main__":
    synthetic_export(seed=1).orders.to_csv(DATA / "invented_export.csv", index=False, lineterminator="\n")
