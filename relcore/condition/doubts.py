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
    reach = (own["value"].last() - own["value"].first()).abs().quantile(0.75)
    jump = np.minimum(rise.abs(), fall.abs())
    slips = seen[(rise * fall > 0) & (jump > max(reach / 2, 8 * rise.abs().median()))]
    if len(slips):
        first, others = slips.iloc[0], f", as do {counted(len(slips) - 1, 'other reading')}" * (len(slips) > 1)
        notes.append(
            f"Unit {quoted(first['unit'])} jumps to {number(first['value'])} at {number(first['time'], 6)} and comes "
            f"back{others}. If that is a slip, delete it: it can count as a failure, and it distorts every forecast."
        )
    starts, spans = own["time"].first(), own["time"].last() - own["time"].first()
    if starts.max() - starts.min() > spans.max() and starts.median() > spans.median():
        notes.append(
            "The units' readings begin at very different times. If those are a machine's hours, give each unit's own "
            "age instead: the results are otherwise wrong."
        )
    return notes
