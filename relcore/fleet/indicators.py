"""Where the money and the hours went."""

import numpy as np
import pandas as pd


def indicators(lives: pd.DataFrame, jobs: pd.DataFrame, by: str, hours: float, calendar: bool) -> pd.DataFrame:
    """Totals are over all jobs. Rates are over the time observed, with only the jobs that fall within it.

    ``hours`` are those in a unit of time. ``calendar`` time goes on while a unit is down, and operating time does not.
    """
    keys = ["unit"] if by == "unit" else ["unit", "item"]
    starts = lives.groupby(keys)["seen"].min().rename("since")
    jobs = jobs.join(starts, on=keys)
    jobs = jobs.assign(
        failures=jobs["event"] == "failure", planned=jobs["event"] == "preventive", other=jobs["event"] == "other"
    )
    groups, within = (
        jobs.groupby(by),
        jobs[(jobs["moment"] > jobs["since"]) | (jobs["moment"].isna() & jobs["since"].notna())].groupby(by),
    )
    if by == "unit":
        time, failures = lives.groupby(by)["until"].max() - starts, within["failures"].sum()
    else:
        lives = lives[~lives["many"]]
        time, failures = (
            (lives["count"] * each).groupby(lives[by]).sum()
            for each in (lives["time"] - lives["entry"], lives["status"])
        )
    index = time.index.union(groups.size().index)
    table = groups[["failures", "planned", "other"]].sum().reindex(index, fill_value=0)
    table = table.join(groups[["cost", "downtime"]].sum(min_count=1))
    time, rates = time.where(time > 0), within[["cost", "downtime"]].sum(min_count=1)
    lost = rates["downtime"] / (time * hours)
    return table.assign(
        time=time,
        mtbf=time / failures.replace(0, np.nan),
        mttr=jobs[jobs["failures"]].groupby(by)["downtime"].mean(),
        availability=(1 - lost).clip(lower=0) if calendar else 1 / (1 + lost),
        planned_share=table["planned"] / (table["planned"] + table["failures"]),
        cost_rate=rates["cost"] / time,
    ).sort_values(["cost", "failures"], ascending=False)
