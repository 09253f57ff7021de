"""Signs, in the lives derived from a log, that it does not mean what it was taken to mean."""

import pandas as pd

from relcore.errors import listed
from relcore.io.life.choices import UNKNOWN, LifeChoices
from relcore.io.logs.jobs import Jobs
from relcore.units import counted, number


def check_lives(jobs: Jobs, lives: pd.DataFrame, choices: LifeChoices) -> None:
    lengths = lives["stop"] - lives["start"]
    ended = lives["ended"] != "end"
    if ended.sum() < 3:
        return
    by_meter, typical = "meter" in jobs.roles, float(lengths[ended].median())
    brief = typical / 1000 if by_meter else min(1.0, typical / 20)
    if (twice := int((lengths[ended] < brief).sum())) and choices.merge_days is None:
        remedy = "merge jobs within a day" if "date" in jobs.roles else "remove the second"
        jobs.warn(
            f"{counted(twice, 'life', 'lives')} ended almost at once, which can hide wear-out. If a job was booked "
            f"twice, {remedy}."
        )
    first, later = lengths[ended & (lives["start"] == 0)], lengths[ended & (lives["start"] > 0)]
    if by_meter and len(first) and len(later) > 2 and first.median() > max(4 * later.median(), later.max()):
        jobs.warn(
            f"Counted from meter reading 0, first lives are about {number(first.median())}, and later ones "
            f"{number(later.median())}. If the log starts in mid-life, give the commissioning as {UNKNOWN}."
        )
    if not by_meter and choices.end is None and ended.sum() >= 10 and "unit" in jobs.roles:
        last_job = jobs.frame.groupby("unit", observed=True)["clock"].max().to_dict()
        silence = lives["stop"] - lives["unit"].map(last_job)
        if len(silent := lives.loc[silence > 2 * lengths[ended].max(), "unit"].unique()):
            jobs.warn(
                f"No job is logged for {listed(silent, 5)} in over twice the longest life. If out of service, add an "
                "end row: the part otherwise looks better than it is."
            )
