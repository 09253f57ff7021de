"""From the bytes of a text file to UTF-8 with one kind of line end."""

import codecs
import re

import charset_normalizer

from relcore.errors import InputError, quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_OTHER_KINDS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "a compressed archive",
    rb"\{\\rtf": "a word-processor document",
    rb"(?i)\s*<(\?xml|!doctype|html|table|meta|head)": "a web page or an XML document",
    rb"\s*(\[\s*[{\[]|\{\s*\")": "a JSON document",
}
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")
_WESTERN = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÁÂÃÄÅÇÈÉÊÌÍÎÑÒÓÔÖØÙÚÜ€£°ºª²³µ±×·–—‘’“”«»¿¡\xa0")
_COMMON = set("àáäçèéìíñòóöùúü")
LEGACY_PAGES = {
    "cp1252": "Western European (Windows)",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp949": "Korean",
}
ENCODINGS = {"utf-8": "UTF-8", **LEGACY_PAGES}


def decode(content: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """Return the text as UTF-8, and the code page if one had to be guessed."""
    _refuse_other_kinds(content)
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    guessed = None
    if encoding is None and not _is_utf8(content):
        _refuse_binary(content)
        encoding = guessed = "utf-8" if _mostly_utf8(content) else _legacy_page(content)
    if encoding is not None:
        content = _transcode(content, encoding, "replace" if guessed else "strict")
    content = content.rstrip(b"\x1a")
    _refuse_other_kinds(content)
    _refuse_binary(content)
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content, guessed


def _transcode(content: bytes, encoding: str, errors: str) -> bytes:
    try:
        return content.decode(encoding, errors).replace("\ufeff", "").encode()
    except UnicodeError:
        message = f"The file is not whole {encoding} text. It is damaged, cut off or in another encoding."
        raise InputError(message, "encoding") from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known encoding. Try cp1252.", "encoding") from None


def _refuse_other_kinds(content: bytes) -> None:
    for pattern, kind in _OTHER_KINDS.items():
        if re.match(pattern, content[:1000]):
            raise InputError(f"This file is {kind}, whatever its name says. Save the table as CSV or XLSX.")


def _refuse_binary(content: bytes) -> None:
    start = content[:20_000]
    if b"\x00" in content or len(_CONTROLS.findall(start)) > max(2, len(start) // 500):
        raise InputError("This file is neither text nor a workbook. Save the table as CSV or XLSX.")


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False


def _mostly_utf8(content: bytes) -> bool:
    """A stray byte must not turn every accent of a UTF-8 file into two wrong characters."""
    text = content[:2_000_000].decode(errors="replace")
    return 5 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore"))


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0:2000:2], content[1:2000:2]
    for name, high, low in ("utf-16-le", odd, even), ("utf-16-be", even, odd):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return name
    return None


def _legacy_page(content: bytes) -> str:
    """A few accents among digits are too little for a statistical guess, so Western pages are tried first."""
    lines = (line for line in content[:2_000_000].splitlines() if not line.isascii())
    sample = b"\n".join(list(dict.fromkeys(lines))[:300])
    if not re.search(rb"[\x80-\xff]{4}", sample):
        texts = {page: sample.decode(page, "replace") for page in ("cp1252", "cp850", "mac_roman")}
        # In the wrong page, an accent turns into a sign, a capital in the middle of a word, or a rarer accent.
        misplaced = re.compile(r"[a-z][À-Þ]|[a-z][^\w\x00-\x7f’\xa0°][a-z]")
        likely = [p for p, text in texts.items() if not misplaced.search(text) and _accents(text) <= _WESTERN]
        if likely:
            return likely[0] if likely[0] == "cp1252" else max(likely, key=lambda p: len(_accents(texts[p]) & _COMMON))
    best = charset_normalizer.from_bytes(sample, cp_isolation=list(LEGACY_PAGES)).best()
    return best.encoding if best else "cp1252"


def _accents(text: str) -> set[str]:
    return {character for character in text if not character.isascii()}
