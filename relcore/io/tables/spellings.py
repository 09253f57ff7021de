"""Names that are spelt in more than one way."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from relcore.errors import quoted

_PADDING = re.compile(r"^0+(?=\d)|(?<=[a-z])[-_ ]?0*(?=\d)")


def same_name(name: str) -> str:
    """What is left of a name without its case, spacing, padding, invisible characters and closing full stop."""
    if not name.isascii():
        name = "".join(
            c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf" and c != "\ufffd"
        )
    # A spreadsheet drops the zeros that a maintenance system puts in front, and P-101 is P101.
    return _PADDING.sub("", " ".join(name.casefold().split()).removesuffix("."))


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the first of those that are the same."""
    first: dict[str, str] = {}
    return {name: first.setdefault(same_name(name), name) for name in dict.fromkeys(names)}


def merging_notes(kept: Mapping[str, str], noun: str) -> list[str]:
    """On a result of ``first_spellings``."""
    pairs = [" and ".join(map(quoted, pair)) for pair in kept.items() if pair[0] != pair[1]]
    return [
        f"Names of a {noun} that differ only in case, spacing or zeros, as {pair} do, are one name."
        for pair in pairs[:1]
    ]
