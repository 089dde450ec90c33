"""Fields for text of a set form: times of day, weekdays, colours, addresses and time zones."""

import re
import zoneinfo
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from service.schemas import limits
from service.schemas.faults import nearest, shown
from service.schemas.values import Id, Value

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_COLOR = re.compile(r"#?([0-9A-F]{6})")
_LANGUAGE = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,4}")


def seconds_of(time_of_day: str) -> int:
    """Seconds since midnight, of a time of day in its clean form."""
    return 3600 * int(time_of_day[:2]) + 60 * int(time_of_day[3:5]) + int(time_of_day[6:] or 0)


class TimeOfDay(Value):
    """`8:00` and `08:00:00` are read as `08:00`."""

    def __init__(self, doc: str) -> None:
        expected = f'a time of day from "00:00" to "{limits.SERVICE_DAY_HOURS}:00"'
        openapi = {"type": "string", "pattern": r"^\d\d?:[0-5]\d(:[0-5]\d)?$"}
        super().__init__(expected, openapi, doc)
        # A week of ridership repeats a few dozen times of day in 250,000 rows.
        self._known: dict[str, str] = {}

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise self.refusal(value)
        if value in self._known:
            return self._known[value]
        if not (parts := _TIME_OF_DAY.fullmatch(value.strip())):
            raise self.refusal(value)
        hours, minutes, seconds = parts.groups("00")
        clean = f"{hours:0>2}:{minutes}" + ("" if seconds == "00" else f":{seconds}")
        if seconds_of(clean) > 3600 * limits.SERVICE_DAY_HOURS:
            raise self.refusal(value)
        return self._known.setdefault(clean, clean)


class Weekday(Value):
    """`Mon` and `Monday` are read as `mon`."""

    def __init__(self) -> None:
        super().__init__(f"one of {', '.join(DAYS)}", {"type": "string", "enum": list(DAYS)})
        self._days = dict(zip(DAYS + _DAY_NAMES, DAYS * 2, strict=True))

    def read(self, value: Any) -> str:
        if isinstance(value, str) and (day := self._days.get(value.strip().lower())):
            return day
        raise self.refusal(value)


class Color(Value):
    """GTFS leaves the # out, and CSS needs it."""

    def __init__(self) -> None:
        openapi = {"type": "string", "pattern": "^#?[0-9A-Fa-f]{6}$"}
        super().__init__('a colour in six hexadecimal digits, such as "#00A650"', openapi)

    def read(self, value: Any) -> str:
        if isinstance(value, str) and (digits := _COLOR.fullmatch(value.strip().upper())):
            return f"#{digits[1]}"
        raise self.refusal(value)


class WebAddress(Value):
    def __init__(self) -> None:
        openapi = {"type": "string", "format": "uri", "maxLength": limits.NAME_LENGTH}
        super().__init__("a web address that starts with https:// or http://", openapi)

    def read(self, value: Any) -> str:
        text = value.strip() if isinstance(value, str) else ""
        try:
            address = urlsplit(text)
        except ValueError:
            raise self.refusal(value) from None
        is_plain = text.isprintable() and " " not in text and len(text) <= limits.NAME_LENGTH
        if address.scheme in ("http", "https") and address.hostname and is_plain:
            return text
        raise self.refusal(value)


class TimeZone(Value):
    def __init__(self) -> None:
        expected = 'the IANA name of a time zone, such as "Asia/Kolkata"'
        super().__init__(expected, {"type": "string"}, "Its IANA name, such as `Asia/Kolkata`.")

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise self.refusal(value)
        if zone := _zones().get(value.strip().casefold()):
            return zone
        match = nearest(value, _zones().values())
        raise self.refusal(value, f" Did you mean {shown(match)}?" if match else "")


class Language(Value):
    def __init__(self) -> None:
        openapi = {"type": "string", "pattern": f"^{_LANGUAGE.pattern}$"}
        super().__init__('a BCP 47 language tag, such as "en" or "pt-BR"', openapi)

    def read(self, value: Any) -> str:
        if isinstance(value, str) and _LANGUAGE.fullmatch(value.strip()):
            return value.strip()
        raise self.refusal(value)


class NetworkName(Id):
    """It is the last step of a path, so a browser or a proxy must have no reason to rewrite it."""

    def read(self, value: Any) -> str:
        name = super().read(value)
        if not name.isprintable() or "/" in name or "\\" in name or name in (".", ".."):
            raise self.refusal(value, ' A name has no slash or control character, and is not ".".')
        return name


@cache
def _zones() -> dict[str, str]:
    zones = zoneinfo.available_timezones() - {"localtime", "Factory"}
    return {zone.casefold(): zone for zone in zones}
