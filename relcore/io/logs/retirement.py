"""Units that left service during a log of dates. Taken as running, they make every part look better than it is."""

import pandas as pd

from relcore.errors import listed
from relcore.io.life.choices import LifeChoices
from relcore.io.logs.jobs import Jobs
from relcore.io.tables.questions import Question
from relcore.units import counted, number

RETIRED = {True: "Retired after their last job", False: "Still in service"}
_BEYOND_DOUBT, _UNLIKELY = 1e-6, 1e-3
_FEW_GAPS, _MANY_GAPS = 10, 30


def retired_units(jobs: Jobs, choices: LifeChoices, ends: pd.Series) -> pd.Series:
    """The last job of each unit that is taken as retired, among those that would be observed up to ``ends``.

    Units whose silence is beyond doubt are retired at once. Those whose silence is only unlikely need the user's word.
    """
    if choices.retired is False or ends.empty:
        return ends[:0]
    days = jobs.frame.loc[~jobs.frame["aside"], ["unit", "clock"]].drop_duplicates().sort_values("clock")
    days = days.astype({"unit": object})
    own = days.assign(gap=days.groupby("unit")["clock"].diff()).groupby("unit")
    first, last, longest = own["clock"].min(), own["clock"].max(), own["gap"].max()
    silence = ends.reindex(last.index) - last
    # The chance that all of a unit's jobs after its first fall before the silence, had they come at random.
    chance = ((last - first) / (last - first + silence)) ** (own.size() - 1)
    is_unusual = silence > 2 * longest
    certain = last[is_unusual & (chance < _BEYOND_DOUBT)]
    limit = _longest_silence(jobs, longest, own["gap"].count())
    likely = last[(is_unusual & (chance < _UNLIKELY)) | (silence > limit)]
    if choices.retired:
        if len(likely):
            jobs.note(
                f"Taken as retired after their last job: {counted(len(likely), 'unit')}, {listed(likely.index, 6)}."
            )
        return likely
    if len(certain):
        jobs.warn(
            f"The jobs on {listed(certain.index, 6)} stop long before the CMMS export does, so each is "
            "taken as out of service "
            "since its last job. If it still runs, say so, or add an end row with today's date."
        )
    if len(likely):
        evidence = (
            f"No job is logged for {listed(likely.index, 5)} in the last {number(silence[likely.index].min())} days or "
            "more, which is far longer than is usual."
        )
        text = f"What became of the {counted(len(likely), 'unit')} whose jobs stop early?"
        question = Question(("retired",), text, RETIRED, True, evidence)
        jobs.readings[0].questions.append(question)
        if len(others := likely.index.difference(certain.index)):
            jobs.warn(
                f"No job is logged for {listed(others, 5)} in far longer than is usual. If such units are retired, say "
                "so: the parts otherwise look better than they are."
            )
    return certain


def _longest_silence(jobs: Jobs, longest: pd.Series, gaps: pd.Series) -> pd.Series:
    """For each unit, a time that no unit of its class is likely to pass without a job."""
    if gaps.sum() < _FEW_GAPS:
        return longest * float("nan")
    overall = longest.max() * (1.25 if gaps.sum() >= _MANY_GAPS else 2)
    classes = jobs.classes.reindex(longest.index).fillna("")
    within = 1.25 * longest.groupby(classes).transform("max")
    return within.where(gaps.groupby(classes).transform("sum") >= _MANY_GAPS, overall)
