"""Bytes to text: by the byte-order mark, else by known names, else by what looks like writing."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from service.spreadsheets.sheet import tidy
from service.spreadsheets.upload import Report, quoted

CODE_PAGES = {"GBK": "gb18030", "CP949": "cp949", "Windows-1252": "cp1252"}
REMEDY = "Save the file as CSV UTF-8, or as xlsx."

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 500_000
_FIELD = re.compile(r'"([^"\r\n]*)"|([^,;|\t"\r\n]+)')
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")
_WESTERN_SIGNS = "\xa0‘’“”„–—…•·°€£«»´"
# Hangul's bytes also spell Chinese characters, but only six in ten of the common ones. This
# many different syllables, and nothing else, is not Chinese by chance.
_SURELY_KOREAN = 12


@dataclass(frozen=True)
class Decoded:
    """`doubt` holds the code pages in question when neither a mark nor a known name settled it.

    One means a fair guess; several, that the text cannot be trusted beyond its ASCII.
    """

    text: str
    doubt: tuple[str, ...] = ()


def decode(content: bytes, knows: Callable[[str], bool], report: Report) -> Decoded:
    if marked := _marked_encoding(content):
        try:
            return Decoded(content.decode(marked))
        except UnicodeDecodeError:
            _refuse_damage(content, marked, report)
    if content.isascii():
        return Decoded(content.decode("ascii"))

    readings = _readings(content)
    hits = {name: _known_words(text, knows) for name, text in readings.items()}
    most = max(hits.values(), default=0)
    best = [name for name in readings if hits[name] == most]
    if "UTF-8" in best:
        return Decoded(readings["UTF-8"])
    if most and len(best) == 1 and best != ["Windows-1252"]:
        return Decoded(readings[best[0]])

    likely = [name for name in best if _LOOKS_LIKE[name](readings[name][:_SAMPLE])]
    if not best or (_is_mostly_utf8(content) and not likely):
        _refuse_damage(content, "utf-8", report)
    if most and len(best) == 1:
        return Decoded(readings[best[0]])
    if "CP949" in likely and len(_foreign(readings["CP949"][:_SAMPLE])) >= _SURELY_KOREAN:
        likely = ["CP949"]
    return Decoded(readings[(likely or best)[0]], tuple(likely or CODE_PAGES))


def report_doubt(doubt: tuple[str, ...], kept: str, row: int, report: Report) -> None:
    """For a file in doubt, from which the non-ASCII text `kept` would enter the scenario."""
    if len(doubt) == 1:
        cause = f"the file was read as {doubt[0]}, which gives {quoted(kept)}. If that is wrong:"
        report.warn("encoding_guessed", f"{cause} {REMEDY}", row)
    else:
        cause = f"the encoding may be {' or '.join(doubt)}, and no known name settles it."
        report.refuse("ambiguous_encoding", f"{cause} {REMEDY}", row)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of every separator and digit.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _readings(content: bytes) -> dict[str, str]:
    readings = {}
    for name, encoding in ({"UTF-8": "utf-8"} | CODE_PAGES).items():
        try:
            readings[name] = content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return readings


def _known_words(text: str, knows: Callable[[str], bool]) -> int:
    fields = {inside or bare for inside, bare in _FIELD.findall(text[:_SAMPLE])}
    return sum(knows(tidy(field)) for field in fields if not field.isascii())


def _is_mostly_utf8(content: bytes) -> bool:
    text = "".join(_FOREIGN_RUN.findall(content.decode("utf-8", "replace")))
    return text.count("\ufffd") * 2 <= len(text)


def _refuse_damage(content: bytes, encoding: str, report: Report) -> NoReturn:
    before = content.decode(encoding, "replace").partition("\ufffd")[0]
    cause = "the text is damaged, or in an encoding other than UTF-8, UTF-16, "
    row = len((before + ".").splitlines())
    report.refuse("unreadable_encoding", f"{cause}{', '.join(CODE_PAGES)}. {REMEDY}", row)


def _foreign(text: str) -> set[str]:
    return set("".join(_FOREIGN_RUN.findall(text)))


def _share_of_common(text: str, encoding: str, last_row: int) -> float:
    """The share of characters in a national standard's rows of punctuation and everyday script."""
    codes = [character.encode(encoding, "replace") for character in _foreign(text)]
    common = [c for c in codes if len(c) == 2 and (c[0] <= 0xA3 or 0xB0 <= c[0] <= last_row)]
    return len(common) / max(len(codes), 1)


def _looks_western(text: str) -> bool:
    runs = _FOREIGN_RUN.findall(text)
    letters = all(c.isalpha() or c in _WESTERN_SIGNS for c in _foreign(text))
    return letters and max(map(len, runs), default=0) <= 3


_LOOKS_LIKE: dict[str, Callable[[str], bool]] = {
    "GBK": lambda text: _share_of_common(text, "gb2312", 0xD7) >= 0.75,
    "CP949": lambda text: _share_of_common(text, "euc_kr", 0xC8) == 1,
    "Windows-1252": _looks_western,
}
