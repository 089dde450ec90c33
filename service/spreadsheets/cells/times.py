"""Hours, times of day and spans of them, as tables spell them. All are minutes from midnight."""

import re
from functools import lru_cache
from typing import NamedTuple

from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.sheet import Cell, label
from service.spreadsheets.words import folded

DAY_MINUTES = 24 * 60
LAST_MINUTE = 30 * 60

_TIME = re.compile(
    r"(?:(?P<hour>\d\d?)(?:(?P<sign>[:h时時点시.]) ?(?P<minute>\d\d)?[分분]?"
    r"(?::(?P<second>\d\d)(?:\.\d+)?)?)?|(?P<packed>\d{3,4}))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr|hrs?|대|台)? ?(?P<zone>z|utc|[-+]\d\d(?::?\d\d)?)?"
)
_THROUGH = re.compile(r" ?(?:[-–—~〜至]|to|bis) ?")
_IN_BRACKETS = re.compile(r"[^\d()]*\((.*)\)")
_LONGEST = 60


class Span(NamedTuple):
    """`end` is None for a moment. A `bare` one is just numbers, such as 8, 0815 or 7-9."""

    start: int
    end: int | None = None
    bare: bool = False
    in_utc: bool = False


@lru_cache(maxsize=20_000)
def span_in(cell: Cell) -> Span | None:
    """As in 8, "8 AM", "08:15", "07:00-07:59", "AM peak (7-10)" or "2030-01-07 08:15"."""
    if len(str(cell)) > _LONGEST:
        return None
    dates, text = dates_in(cell)
    if not dates:
        text = folded(label(cell))
    if named := _IN_BRACKETS.fullmatch(text):
        text = named[1]
    ends = _THROUGH.split(text)
    # After a date and a time with seconds, "-05:00" is a zone.
    if len(ends) != 2 or (dates and (ends[0].count(":") == 2 or "t" in folded(str(cell)))):
        return _moment(text, may_have_zone=bool(dates))
    first, last = _moment(ends[0]), _moment(ends[1])
    if first is None or last is None:
        return None
    start, end = first.start, last.start + (last.start % 5 == 4)
    # In "4-7pm", both are in the afternoon.
    if "p" in ends[1] and "m" not in ends[0] and start + 720 < end:
        start += 720
    return Span(start, end if end > start else end + DAY_MINUTES, first.bare and last.bare)


def _moment(text: str, *, may_have_zone: bool = False) -> Span | None:
    found = _TIME.fullmatch(text)
    if not found or (found["zone"] and not may_have_zone):
        return None
    if found["packed"]:
        hour, minute = divmod(int(found["packed"]), 100)
    else:
        hour, minute = int(found["hour"]), int(found["minute"] or 0)
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    if minute >= 60 or 60 * hour + minute > LAST_MINUTE:
        return None
    bare = found["sign"] in (None, ".") and not found["half"]
    return Span(60 * hour + minute, None, bare, found["zone"] in ("z", "utc", "+00", "+00:00"))


@lru_cache(maxsize=2_000)
def clock_text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
