"""A log as it stood some time before its end."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.io.vocabulary.logs import END


@dataclass(frozen=True, eq=False)
class Cut:
    """The jobs up to a ``day``, counted from 1970. A log with no dates is cut at each unit's own reading.

    Then ``kept`` names the file and the row of its earlier jobs, and ``since`` says how far each unit had run after
    the last of them.
    """

    day: float | None = None
    kept: pd.MultiIndex | None = None
    since: pd.Series | None = None

    @property
    def end(self) -> pd.Timestamp | float:
        """The end of observation, as a user would choose it. With no dates, the end rows come before it."""
        return 1e300 if self.day is None else pd.Timestamp(0) + pd.Timedelta(days=self.day).ceil("s")

    def applied(self, frame: pd.DataFrame, by_meter: bool) -> pd.DataFrame:
        """On a meter, each unit gets an end row. By dates, the reading there follows from its use so far."""
        if self.day is None:
            frame = frame[pd.MultiIndex.from_frame(frame[["file", "row"]]).isin(self.kept)]
        else:
            frame = frame[frame["date"] <= self.day]
        if not by_meter:
            return frame.reset_index(drop=True)
        read = frame.dropna(subset="meter").sort_values("meter" if self.day is None else ["date", "meter"])
        last = read.drop_duplicates("unit", keep="last")
        last = last[(last["kind"] != END) | (last["part"] != "") | (last["position"] != "")]
        if self.day is None:
            further = last["unit"].astype(object).map(self.since)
        else:
            steps = read[["meter", "date"]].groupby(read["unit"], observed=True).diff()
            steps = steps[steps["meter"] >= 0]
            sums = steps.groupby(read["unit"].astype(object)).sum()
            own = (sums["meter"] / sums["date"]).where(sums["date"] >= 30)
            overall = steps["meter"].sum() / max(steps["date"].sum(), 1.0)
            further = last["unit"].astype(object).map(own).astype(float).fillna(overall) * (self.day - last["date"])
        ends = last.assign(kind=END, meter=last["meter"] + further, date=self.day or np.nan, part="", position="")
        ends = ends.assign(cost=np.nan, downtime=np.nan, quantity=np.nan)
        whole = pd.concat([frame.astype({"part": object, "position": object}), ends], ignore_index=True)
        return whole.astype({"part": "category", "position": "category", "kind": frame["kind"].dtype})
