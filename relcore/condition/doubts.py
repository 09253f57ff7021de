"""Signs in the readings that the table does not mean what it is taken to mean."""

import numpy as np
import pandas as pd

from relcore.errors import quoted
from relcore.units import counted, number


def about_readings(frame: pd.DataFrame) -> list[str]:
    """``frame`` has each unit's readings together, in order of time."""
    seen = frame.dropna(subset="value")
    own, notes = seen.groupby(["scenario", "unit"], sort=False), []
    if len(seen) < 10:
        return []
    rise, fall = own["value"].diff(), own["value"].diff(-1)
    reach, usual = (own["value"].last() - own["value"].first()).abs().quantile(0.75), rise.abs().median()
    slips = (rise * fall > 0) & (np.minimum(rise.abs(), fall.abs()) > max(reach / 2, 8 * usual))
    onward = (rise * np.sign(rise.median())).mask(slips | slips.shift(fill_value=False))
    extent, noise = (own["value"].max() - own["value"].min()).median(), (rise + fall).abs().median()
    renewals = -onward > max(extent / 2, 6 * noise)
    leaps = onward > max(reach / 4, 8 * usual, 3 * rise.abs().quantile(0.95))
    for found, event, remedy in (
        (
            slips,
            "jumps to {} and comes back",
            "If that is a slip, delete it: it can count as a failure, and it distorts every forecast.",
        ),
        (
            leaps,
            "leaps to {}",
            "If that is no measurement, leave it blank: it can count as a failure, and it distorts every forecast.",
        ),
        (
            renewals,
            "goes back to {}, as if renewed",
            "Give each new part a name and ages of its own: it otherwise gets no forecast, or two lives count as one.",
        ),
    ):
        if found.any():
            first, more = seen[found].iloc[0], int(found.sum()) - 1
            what = event.format(f"{number(first['value'])} at {number(first['time'], 6)}")
            others = f", with {counted(more, 'more such reading')}" * bool(more)
            notes.append(f"Unit {quoted(first['unit'])} {what}{others}. {remedy}")
    starts, spans = own["time"].first(), own["time"].last() - own["time"].first()
    if starts.max() - starts.min() > spans.max() and starts.median() > spans.median():
        notes.append(
            "The units' readings begin at very different times. If those are a machine's hours, give each unit's own "
            "age instead: the results are otherwise wrong."
        )
    return notes
