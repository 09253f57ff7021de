"""What to print for a sign that the output's encoding lacks, as a Windows pipe lacks β."""

import codecs
import unicodedata

SPELLED_OUT = "relcore_spelled_out"
_SIGNS = {"−": "-", "≥": ">=", "≤": "<=", "≈": "about", "∞": "infinity", "→": "->", "×": "x", "€": "EUR", "λ": "lambda"}
_SIGNS |= {"–": "-", "—": "-", "…": "...", "·": ".", "±": "+/-", "⁻": "^-", "“": '"', "”": '"', "’": "'"}


def _spelled(sign: str) -> str:
    if sign in _SIGNS:
        return _SIGNS[sign]
    name = unicodedata.name(sign, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower()
    # A letter loses its accent. What has no such form keeps its number, so that two names never print alike.
    plain = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return plain or sign.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


codecs.register_error(SPELLED_OUT, _spell_out)
