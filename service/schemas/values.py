"""Fields for single values. Each reads what callers really send, and says what it expects."""

import numbers
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from marshmallow import ValidationError, fields

from service.schemas import limits
from service.schemas.faults import shown

_DECIMAL = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,4})?", re.ASCII)
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?")
# PostgreSQL cannot store NUL, and UTF-8 cannot hold half of a surrogate pair.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_FLAGS: dict[object, bool] = {1: True, "1": True, "true": True} | dict.fromkeys(
    (0, "0", "false"), False
)


class Value(fields.Field[Any]):
    """`expected` ends the sentence "Expected …"; `openapi` is the value's JSON Schema."""

    def __init__(
        self, expected: str, openapi: dict[str, Any], doc: str | None = None, **options: Any
    ) -> None:
        super().__init__(metadata=openapi | ({"description": doc} if doc else {}), **options)
        self.expected = expected

    def read(self, value: Any) -> Any:
        """The clean form of `value`, or a ValidationError."""
        raise NotImplementedError

    def refusal(self, value: Any, advice: str = "") -> ValidationError:
        return ValidationError(f"Expected {self.expected}, not {shown(value)}.{advice}")

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.read(value)


class Number(Value):
    """A number in a range, also in quotes. 1564.0 is read as 1564."""

    def __init__(
        self,
        least: float,
        most: float,
        doc: str | None = None,
        *,
        whole: bool = False,
        above: bool = False,
        **options: Any,
    ) -> None:
        self.least, self.most, self.whole, self.above = least, most, whole, above
        span = f"above {least:,} and at most {most:,}" if above else f"from {least:,} to {most:,}"
        openapi = {"type": "integer" if whole else "number", "minimum": least, "maximum": most}
        if above:
            openapi["exclusiveMinimum"] = True
        super().__init__(f"a {'whole ' if whole else ''}number {span}", openapi, doc, **options)

    def read(self, value: Any) -> float:
        number = value if type(value) in (int, float) else self._convert(value)
        if not self.least <= number <= self.most or (self.above and number == self.least):
            raise self.refusal(value)
        if number == (integer := int(number)):
            return integer
        if self.whole:
            raise self.refusal(value)
        return number

    def _convert(self, value: Any) -> float:
        if isinstance(value, str) and _DECIMAL.fullmatch(value.strip()):
            return float(value.strip())
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return float(value)
        if isinstance(value, str) and "," in value:
            raise self.refusal(value, " Write it with a decimal point and no separators.")
        if isinstance(value, str) and _CLOCK.fullmatch(value.strip()):
            raise self.refusal(value, " Times are minutes from the start, not clock times.")
        raise self.refusal(value)


class Latitude(Number):
    """Most of Asia, Australia and western America has longitudes that no latitude can be."""

    def __init__(self) -> None:
        super().__init__(-90, 90)

    def refusal(self, value: Any, advice: str = "") -> ValidationError:
        with suppress(TypeError, ValueError, OverflowError):
            if 90 < abs(float(value)) <= 180:
                advice = ' Are "lat" and "lon" swapped?'
        return super().refusal(value, advice)


class Text(Value):
    """Free text, kept as it is. A number is read as its digits."""

    def __init__(self, doc: str | None = None, most: int = limits.NAME_LENGTH, **options: Any):
        self.most = most
        openapi = {"type": "string", "maxLength": most}
        super().__init__(f"text of at most {most:,} characters", openapi, doc, **options)

    def read(self, value: Any) -> str:
        text = str(value) if type(value) in (int, float) and abs(value) < 10**30 else value
        if not isinstance(text, str) or len(text) > self.most:
            raise self.refusal(value)
        return _storable(text)


class Id(Value):
    """Text without the spaces around it, or a whole number read as its digits."""

    def __init__(self, doc: str | None = None, most: int = limits.ID_LENGTH, **options: Any):
        self.most = most
        expected = f"an id (text of 1 to {most} characters, or a whole number)"
        openapi = {"type": "string", "minLength": 1, "maxLength": most}
        super().__init__(expected, openapi, doc, **options)

    def read(self, value: Any) -> str:
        if isinstance(value, str):
            text = value.strip()
            if 0 < len(text) <= self.most:
                return text if text.isprintable() else _storable(text)
        elif _is_whole(value):
            return str(int(value))
        raise self.refusal(value)


class Choice(Value):
    """One of a few words, in any case."""

    def __init__(self, words: Sequence[str], doc: str | None = None, **options: Any) -> None:
        self.words = words
        openapi = {"type": "string", "enum": list(words)}
        super().__init__(f"one of {', '.join(words)}", openapi, doc, **options)

    def read(self, value: Any) -> str:
        if isinstance(value, str):
            word = value.strip().lower().replace("-", "_").replace(" ", "_")
            if word in self.words:
                return word
        raise self.refusal(value)


class Flag(Value):
    """True or false, also in quotes or as 1 or 0."""

    def __init__(self, doc: str | None = None) -> None:
        super().__init__("true or false", {"type": "boolean"}, doc)

    def read(self, value: Any) -> bool:
        word = value.strip().lower() if isinstance(value, str) else value
        if isinstance(word, str | int | float) and word in _FLAGS:
            return _FLAGS[word]
        raise self.refusal(value)


class ClockTime(Value):
    """An ISO 8601 time with its offset, kept as the caller wrote it."""

    def __init__(self, doc: str | None = None, **options: Any) -> None:
        expected = "an ISO 8601 time with an offset, such as 2026-03-02T08:15:00+08:00"
        super().__init__(expected, {"type": "string", "format": "date-time"}, doc, **options)

    def read(self, value: Any) -> str:
        text = value.isoformat() if isinstance(value, datetime) else value
        moment = _moment(text)
        offset = moment.utcoffset() if moment else None
        if offset is None or offset % timedelta(minutes=1):
            raise self.refusal(value)
        return text.strip().upper()


class Moment(Value):
    """A time or a date in a query, read as a UTC datetime. Without an offset it is in UTC.

    A date alone stands for `time_of_day` on it.
    """

    def __init__(self, doc: str | None = None, time_of_day: time = time.min) -> None:
        self.time_of_day = time_of_day
        expected = "an ISO 8601 time or date, such as 2026-03-02T08:15:00Z"
        super().__init__(expected, {"type": "string", "format": "date-time"}, doc)

    def read(self, value: Any) -> datetime:
        with suppress(ValueError):
            return datetime.combine(date.fromisoformat(value.strip()), self.time_of_day, UTC)
        # The + of an offset arrives as a space unless the caller escaped it.
        moment = _moment(re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", value))
        if moment is None:
            raise self.refusal(value)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _moment(text: Any) -> datetime | None:
    if not isinstance(text, str) or len(text) > 64 or not text.strip().isprintable():
        return None
    try:
        moment = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        return None
    # The first and last years overflow when an offset or a plan's minutes are added.
    return moment if 1 < moment.year < 9999 else None


def _is_whole(value: Any) -> bool:
    if isinstance(value, float):
        return value.is_integer() and abs(value) <= limits.SEED
    is_integer = isinstance(value, int | numbers.Integral) and not isinstance(value, bool)
    return is_integer and abs(value) < 10**30


def _storable(text: str) -> str:
    if found := _UNSTORABLE.search(text):
        raise ValidationError(f"Text cannot hold the character U+{ord(found[0]):04X}. Remove it.")
    return text
