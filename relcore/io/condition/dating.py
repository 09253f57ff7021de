"""The dates of the readings, where a sheet has them. They serve only to put the rows in order."""

import re

import numpy as np
import pandas as pd
from pandas.core.groupby import SeriesGroupBy

from relcore.arrays import Floats
from relcore.condition.paths import KEYS
from relcore.io.tables.dates import Dates, is_written_date
from relcore.io.tables.records import Records

_MONTH_FIRST = re.compile(r"([^\W\d_]{3,10})\.?[-/ ](\d{4}|\d\d)|(\d\d?)[-/](\d{4})")
_YEAR_FIRST = re.compile(r"\d{4}[-/]\d\d?")


def dates_of(records: Records, frame: pd.DataFrame) -> Floats | None:
    """Of the columns that date most rows, the one with the most different dates. NaN is a row with none.

    Where day and month could swap, the order is the one in which fewer ages go back.
    """
    found = []
    for place in records.unused:
        codes, cells = pd.factorize(pd.Series(records.unused_cells(place)))
        texts = [_with_day(cell.strip()) for cell in cells]
        if 2 * np.array(list(map(is_written_date, texts)))[codes].sum() > len(codes):
            found += [days[codes] for days in map(Dates(texts).values, (True, False))]

    def merit(days: Floats) -> tuple[int, int]:
        steps = ages_by_date(frame, days).diff()
        return len(np.unique(days[np.isfinite(days)])), -int((steps < 0).sum())

    return max((days for days in found if 2 * np.isfinite(days).sum() > len(days)), key=merit, default=None)


def ages_by_date(frame: pd.DataFrame, days: Floats) -> SeriesGroupBy:
    """Each unit's ages in order of date. Within a day they rise, and a blank comes last."""
    return frame.iloc[np.lexsort([frame["time"], days])].groupby(KEYS)["time"]


def _with_day(text: str) -> str:
    """A month, such as "Mar 2021", as its first day."""
    if month := _MONTH_FIRST.fullmatch(text):
        return f"1 {month[1]} {month[2]}" if month[1] else f"{month[4]}-{month[3]}-1"
    return f"{text}-1" if _YEAR_FIRST.fullmatch(text) else text
