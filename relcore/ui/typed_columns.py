"""From a table of text as a page shows it to one that a spreadsheet can compute with."""

import re

import pandas as pd

_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
# As ``relcore.units`` writes an amount: a sign, a currency, the digits, a power of ten, and a unit.
_AMOUNT = re.compile(
    r"([-−]?)([€$£¥]?)((?:0|[1-9]\d{0,2}(?:,\d{3})*)(?:\.\d+)?)(?: × 10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?(?: ([^\d\s]+))?"
)


def with_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """A column of amounts in one unit becomes numbers, with the unit in its header. Names stay text."""
    typed, headers = frame.copy(), list(frame.columns)
    for place, (name, column) in enumerate(frame.items()):
        texts = [str(cell).replace("\xa0", " ") for cell in column]
        found = [_AMOUNT.fullmatch(text) for text in texts]
        units = {f"{each[2]}{each[5] or ''}" for each in found if each}
        whole = all(each or text in ("", "–") for each, text in zip(found, texts, strict=True))
        if (
            place
            and name not in frame.attrs.get("prose", ())
            and column.dtype.kind == "O"
            and whole
            and len(units) == 1
        ):
            typed.isetitem(place, [each and _value(each) for each in found])
            headers[place] = f"{name} ({unit})" if (unit := units.pop()) else name
    return typed.set_axis(headers, axis=1)


def _value(amount: re.Match[str]) -> float:
    return float(f"{'-' * bool(amount[1])}{amount[3].replace(',', '')}e{(amount[4] or '0').translate(_LOWERED)}")
