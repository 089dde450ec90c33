"""The cells of an xlsx sheet, in one pass over its XML.

openpyxl's own reader is several times slower, needs a second pass to tell an empty cell from a
formula with no result, and does not give merged cells when it streams.
"""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple
from openpyxl.utils.datetime import from_excel

from service.spreadsheets.sheet import Cell, Merged, tidy

_CHUNK_BYTES = 1 << 14


def refuse_doctype(*_: object) -> None:
    raise ValueError("A workbook has no document type, and so no entities to expand.")


@lru_cache(maxsize=100)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


class _TextParser:
    """Gathers the text of values and strings, without a string's guide to pronunciation."""

    def __init__(self) -> None:
        self._text = ""
        self._is_text = self._is_phonetic = False
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _local(tag)
        if tag in ("v", "t", "f"):
            self._is_text = not self._is_phonetic
        elif tag == "rPh":
            self._is_phonetic = True
        else:
            self._open(tag, attributes)

    def _characters(self, text: str) -> None:
        if self._is_text:
            self._text += text

    def _end(self, tag: str) -> None:
        tag = _local(tag)
        self._is_text = False
        if tag == "rPh":
            self._is_phonetic = False
        elif tag not in ("v", "t"):
            self._close(tag)

    def _take(self) -> str:
        text, self._text = self._text, ""
        return text

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def _close(self, tag: str) -> None:
        pass


def _string(text: str) -> str:
    """Excel spells a carriage return as _x000D_."""
    return tidy(text.replace("_x000D_", " "))


class SharedStrings(_TextParser):
    def __init__(self) -> None:
        super().__init__()
        self._strings: list[str] = []

    def read(self, source: IO[bytes]) -> list[str]:
        self._parser.ParseFile(source)
        return self._strings

    def _close(self, tag: str) -> None:
        if tag == "si":
            self._strings.append(_string(self._take()))


class Worksheet(_TextParser):
    """`merged` is complete once `rows` has been read to its end."""

    def __init__(
        self, strings: Sequence[str], date_styles: Collection[int], epoch: datetime
    ) -> None:
        super().__init__()
        self._epoch = epoch
        self.merged: Merged = {}
        self._strings = strings
        self._date_styles = set(map(str, date_styles))
        self._ready: list[tuple[int, dict[int, Cell]]] = []
        self._cells: dict[int, Cell] = {}
        self._row = self._column = 0
        self._attributes: dict[str, str] = {}
        self._formula = ""

    def rows(self, source: IO[bytes]) -> Iterator[list[Cell]]:
        """Every row from the first, empty ones too."""
        given = 0
        while chunk := source.read(_CHUNK_BYTES):
            self._parser.Parse(chunk)
            for number, cells in self._ready:
                if number <= given:
                    raise ValueError("The rows are out of order.")
                yield from ([] for _ in range(given + 1, number))
                yield [cells.get(column, "") for column in range(1, max(cells, default=0) + 1)]
                given = number
            self._ready.clear()
        self._parser.Parse(b"", True)

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) if letters else self._column + 1
            self._attributes, self._formula, self._text = attributes, "", ""
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column, self._cells = 0, {}
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            (top, left), (bottom, _) = map(coordinate_to_tuple, attributes["ref"].split(":"))
            self.merged[top, left - 1] = bottom

    def _close(self, tag: str) -> None:
        if tag == "c":
            if (cell := self._value(self._take())) != "":
                self._cells[self._column] = cell
        elif tag == "f":
            self._formula = f"={self._take()}"
        elif tag == "row":
            self._ready.append((self._row, self._cells))

    def _value(self, text: str) -> Cell:
        """A formula gives its saved result, or its own text if none was saved."""
        kind = self._attributes.get("t", "n")
        if not text:
            return "" if kind == "str" else self._formula
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return str(text != "0")
        if kind == "d":
            return _iso_date(text)
        if kind != "n":
            return _string(text)
        number = int(text) if text.lstrip("-").isdigit() else float(text)
        return (
            _date(number, self._epoch) if self._attributes.get("s") in self._date_styles else number
        )


def _date(number: float, epoch: datetime) -> str:
    """A time of day is a fraction of a day, and 25:00 a little more than one."""
    try:
        if 0 <= number < 2:
            minutes, seconds = divmod(round(timedelta(number).total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        return str(from_excel(number, epoch))
    except (OverflowError, ValueError):
        return "#VALUE!"


def _iso_date(text: str) -> str:
    """As a Strict workbook has dates. Its 08:00 may be 07:59:59.99999999999680."""
    day, _, time = text.removesuffix("Z").rpartition("T") if ":" in text else (text, "", "")
    try:
        hours, minutes, seconds = map(float, (time or "0:0:0").split(":"))
        since = timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
        # A time alone may come with the day that the calendar starts on.
        if not day or day[:4] in ("1899", "1900", "1904"):
            later = day in ("1900-01-01", "1904-01-02")
            return _date(since / timedelta(days=1) + later, datetime.min)
        return str(datetime.fromisoformat(day) + since)
    except (OverflowError, ValueError):
        return _string(text)
