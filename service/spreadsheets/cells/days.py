"""Dates, weekdays and types of day, as tables spell them. Monday is 0."""

import re
from datetime import date
from functools import lru_cache

from service.spreadsheets.cells import headers
from service.spreadsheets.sheet import Cell, label
from service.spreadsheets.words import folded

Days = frozenset[int]

DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
EVERY_DAY: Days = frozenset(range(7))
_WEEKDAYS = (
    "monday mon mo montag lundi lunes segunda lunedi maandag 星期一 周一 週一 月曜日 月 월요일 월",
    "tuesday tue tues tu dienstag di mardi martes terca martedi dinsdag 星期二 周二 週二 火曜日 火 "
    "화요일 화",
    "wednesday wed weds we mittwoch mi mercredi miercoles quarta mercoledi woensdag 星期三 周三 "
    "週三 水曜日 水 수요일 수",
    "thursday thu thur thurs th donnerstag do jeudi jueves quinta giovedi donderdag 星期四 周四 "
    "週四 木曜日 木 목요일 목",
    "friday fri fr freitag vendredi viernes sexta venerdi vrijdag 星期五 周五 週五 金曜日 金 "
    "금요일 금",
    "saturday sat sa samstag samedi sabado sabato zaterdag 星期六 周六 週六 土曜日 土曜 土 "
    "토요일 토",
    "sunday sun su sonntag so dimanche domingo domenica zondag 星期日 星期天 周日 週日 日曜日 日曜 "
    "日 일요일 일",
)
_DAY_TYPES = {
    "weekday workday workingday businessday wkdy wd mf werktag laborable semaine 工作日 平日 평일 "
    "주중": range(5),
    "weekend wknd wochenende findesemana 周末 週末 休息日 土休日 주말": range(5, 7),
    "mtt": range(4),
    "twt": range(1, 4),
    "all allday daily everyday": range(7),
    # A holiday falls on no day of the week in particular.
    "holiday feiertag festivo ferie 节假日 假日 祝日 休日 공휴일 휴일": range(0),
}
_DAYS = {word: Days([day]) for day, listed in enumerate(_WEEKDAYS) for word in listed.split()} | {
    word: Days(days) for listed, days in _DAY_TYPES.items() for word in listed.split()
}
_FILLERS = frozenset(("average", "avg", "typical", "public", "bank", "and", "or", "feira"))
_THROUGH = re.compile(r"[-–—~至]|\b(?:to|through|thru|bis)\b")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(
    r"((?:19|20)\d\d)(?:[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[日일.]?|(\d\d)(\d\d))(?!\d)"
)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2((?:19|20)?\d\d)(?![\d:])")
_MONTH_NAMED = re.compile(
    r"(?:(\d\d?)(?:st|nd|rd|th)?[- ]([a-z]{3,9})|([a-z]{3,9}) (\d\d?)),?[- ]((?:19|20)?\d\d)(?!\d)"
)
_WEEKDAY_BESIDE = re.compile(r"^[a-z]{3,9},? (?=\w+[-/. ]\w+[-/., ]+\d)| ?\([^\W\d]+\)")
_MONTH = re.compile(r"((?:19|20)\d\d)[-/]?(0[1-9]|1[0-2])")
_LONGEST = 60


@lru_cache(maxsize=2_000)
def days_in(cell: Cell) -> Days | None:
    """As in "Monday", "Mon-Fri", "Sat, Sun" or "Weekends/Holiday"."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    if (days := _listed_days(cell)) is not None and not _THROUGH.search(folded(cell)):
        return days
    ends = [_listed_days(end) for end in _THROUGH.split(folded(cell))]
    if len(ends) == 2 and all(end and len(end) == 1 for end in ends):
        first, last = (min(end) for end in ends if end)
        return Days((first + step) % 7 for step in range((last - first) % 7 + 1))
    # "Mon-Wed, Fri" has a range within a list, which is not read.
    return days if any(not end for end in ends) and "to" not in headers.tokens(cell) else None


def _listed_days(text: str) -> Days | None:
    parts = [word for word in headers.tokens(text) if word not in _FILLERS]
    for spelling in (["".join(parts)], parts):
        found = [_DAYS.get(word, _DAYS.get(word.removesuffix("s"))) for word in spelling]
        if found and None not in found:
            return Days(day for days in found for day in days or ())
    return None


@lru_cache(maxsize=20_000)
def dates_in(cell: Cell) -> tuple[dict[str, date], str]:
    """The date under each order of day and month that makes it one, and the text after it."""
    text = _WEEKDAY_BESIDE.sub("", folded(label(cell))) if len(str(cell)) <= _LONGEST else ""
    if found := _YEAR_FIRST.match(text):
        year, month, day = (int(part) for part in found.groups() if part)
        orders = dict.fromkeys(("day_first", "month_first"), (month, day))
    elif found := _YEAR_LAST.match(text):
        year, first, second = int(found[4]), int(found[1]), int(found[3])
        # Nobody who writes 01.02.2030 means January.
        other = (second, first) if found[2] == "." else (first, second)
        orders = {"day_first": (second, first), "month_first": other}
    elif (found := _MONTH_NAMED.match(text)) and (name := (found[2] or found[3])[:3]) in _MONTHS:
        year, month, day = int(found[5]), _MONTHS.index(name) + 1, int(found[1] or found[4])
        orders = dict.fromkeys(("day_first", "month_first"), (month, day))
    else:
        return {}, ""
    dates = {}
    for order, (month, day) in orders.items():
        try:
            dates[order] = date(year + 2000 * (year < 100), month, day)
        except ValueError:
            continue
    return dates, text[found.end() :].lstrip(" t,")


def month_in(cell: Cell) -> tuple[int, int] | None:
    """The year and the month of 2030-01."""
    found = _MONTH.fullmatch(label(cell))
    return (int(found[1]), int(found[2])) if found else None
