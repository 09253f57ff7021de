"""Slips of spelling. There is no dictionary at hand, so only the slips that seldom make another word are mended."""

import re
from collections import defaultdict
from collections.abc import Iterable

from rapidfuzz import process
from rapidfuzz.distance import OSA

_SHORTEST = 4
_LONG = 6


def _undoubled(word: str) -> str:
    return re.sub(r"(.)\1+", r"\1", word)


def _consonants(word: str) -> str:
    return _undoubled(re.sub("[aeiouy]", "", word))


def is_slip(written: str, meant: str) -> bool:
    """Whether one word is a misspelling of another. A house is no hose, and a filler is no filter."""
    distance = OSA.distance(written, meant)
    if distance == 1 and len(written) > _SHORTEST:
        swapped = sorted(written) == sorted(meant)
        doubled = _undoubled(written) == _undoubled(meant)
        if swapped or doubled:
            return True
    if len(meant) < _LONG:
        return False
    if distance == 1 and len(written) != len(meant):
        return True
    same_start = distance == 1 or written[:3] == meant[:3]
    return distance <= 2 and same_start and len(written) >= _LONG and _consonants(written) == _consonants(meant)


class Speller:
    """Finds the word that was meant, among some words. Of two that are equally near, the earlier one wins."""

    def __init__(self, words: Iterable[str]) -> None:
        self._by_initial: dict[str, list[str]] = defaultdict(list)
        for word in words:
            if len(word) >= _SHORTEST and word.isalpha():
                self._by_initial[word[0]].append(word)

    def meant(self, written: str) -> str | None:
        if len(written) <= _SHORTEST:
            return None
        near = process.extract(written, self._by_initial.get(written[0], []), scorer=OSA.distance, score_cutoff=2)
        return next((word for word, _, _ in near if word != written and is_slip(written, word)), None)
