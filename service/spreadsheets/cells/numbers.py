"""Numbers as people type them, read only where one reading is sure."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from service.spreadsheets.sheet import Cell
from service.spreadsheets.upload import Report, quoted

_NO_VALUE = frozenset(("", "-", "--", "–", "—", "/", "\\"))
_LONGEST = 40
# The commonest spelling with one reading, which spares a large file the full patterns.
_PLAIN_DECIMAL = re.compile(r"\d+\.(?:\d\d?|\d{4,})", re.ASCII)
# Only full-width forms and the minus sign: Unicode's own folding would turn "10²" into 102.
_PLAIN_FORMS = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}
_FOR_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    by_three = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    as_in_india = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    whole_and_part = rf"(?:{by_three}|{as_in_india}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{whole_and_part})(?:[eE][-+]?\d+)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


@dataclass(frozen=True)
class Quantity:
    """What a column holds. A `small` one seldom reaches 1000, so 1.250 is likelier a decimal."""

    name: str
    least: float = 0
    most: float = math.inf
    whole: bool = False
    small: bool = False


def is_blank(cell: Cell) -> bool:
    return cell in _NO_VALUE


@lru_cache(maxsize=20_000)
def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if not isinstance(cell, str):
        return dict.fromkeys(_SPELLINGS, cell) if abs(cell) < 1e300 else {}
    if len(cell) > _LONGEST:
        return {}
    if _PLAIN_DECIMAL.fullmatch(cell):
        return {".": float(cell)}
    text = cell.translate(_PLAIN_FORMS)
    values = {
        mark: float(text.translate(_FOR_PYTHON[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


class Numbers:
    """Reads one table's numbers. Those with one reading settle the mark for the others."""

    def __init__(self, cells: Iterable[Cell], separator: str | None, report: Report) -> None:
        marked = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
        self._marks = {next(iter(found)) for found in map(readings, marked) if len(found) == 1}
        self._comma_separated = separator == ","
        self._report = report

    def read(self, cell: Cell, quantity: Quantity, row: int) -> float | None:
        """The value; or None, with a fault reported."""
        found = readings(cell)
        if not found:
            self._report.fault("not_a_number", _why_no_number(cell, quantity), row)
            return None
        value = self._choose(cell, found, quantity, row)
        if value is None:
            return None
        if not quantity.least <= value <= quantity.most or (quantity.whole and value % 1):
            cause = f"{quantity.name} is {quoted(cell)}, but must be {_allowed(quantity)}."
            self._report.fault("out_of_range", cause, row)
            return None
        return int(value) if value % 1 == 0 and abs(value) < 1e15 else value

    def _choose(
        self, cell: Cell, found: dict[str, float], quantity: Quantity, row: int
    ) -> float | None:
        if len(found) == 1 or found["."] == found[","]:
            return next(iter(found.values()))
        fraction, thousands = sorted(found.values(), key=abs)
        if abs(thousands) > quantity.most:
            return fraction
        if quantity.whole and fraction % 1:
            return thousands
        if self._comma_separated and found["."] == thousands:
            if "," in self._marks:
                cause = f"{quoted(cell)} was read as {thousands:.0f}, though the file also has"
                self._report.warn("mixed_marks", f"{cause} decimal commas.", row)
            return thousands
        if len(self._marks) == 1:
            return found[next(iter(self._marks))]
        if quantity.small:
            return fraction
        if self._comma_separated and not self._marks:
            cause = f"{quantity.name} {quoted(cell)} was read as a decimal, not as {thousands:.0f}."
            self._report.warn("decimal_guessed", cause, row)
            return fraction
        self._report.fault(
            "ambiguous_number",
            f"{quantity.name} {quoted(cell)} is ambiguous: it may mean {thousands:.0f}, with a "
            f"thousands separator, or the decimal {fraction:g}. Write it without a thousands "
            "separator, or with other than three decimals.",
            row,
        )
        return None


def _why_no_number(cell: Cell, quantity: Quantity) -> str:
    cause = f"{quantity.name} is {quoted(cell)}, which is not a number."
    if str(cell).startswith("="):
        return f"{cause} The formula has no saved result: open the file and save it again."
    if re.fullmatch(r"\d+:\d\d(:\d\d)?", str(cell)):
        return f"{cause} Give minutes, not a clock time."
    return cause


def _allowed(quantity: Quantity) -> str:
    kind = "a whole number" if quantity.whole else "a number"
    if quantity.most == math.inf:
        return f"{kind} of {quantity.least:g} or more"
    return f"{kind} from {quantity.least:g} to {quantity.most:g}"
