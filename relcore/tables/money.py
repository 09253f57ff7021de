"""The currency that a table names. Amounts in several cannot be added, and nothing here converts them."""

import re
from collections.abc import Iterable

from relcore.errors import InputError, listed
from relcore.tables.numerals import MONEY

_NAMED = re.compile(rf"(?<![A-Za-z])(?:{MONEY})(?![A-Za-z])")
_SIGNS = {"EUR": "€", "GBP": "£", "USD": "$", "US$": "$"}


def one_currency(texts: Iterable[str | None]) -> str | None:
    """The one that these headers or units name, if any, in its shortest spelling."""
    named = ["€" if sign.lower().startswith("euro") else sign for text in texts for sign in _NAMED.findall(text or "")]
    if len(different := {_SIGNS.get(sign, sign) for sign in named}) > 1:
        raise InputError(f"The costs are in several currencies: {listed(sorted(different))}. Give them all in one.")
    return min(named, key=len, default=None)
