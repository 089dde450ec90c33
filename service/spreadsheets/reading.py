"""How a file is to be read, as its sender says; and the account of how it was read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from service.schemas.faults import Faults, Path, choice, encodable, shown
from service.spreadsheets import words

Json = dict[str, Any]
# A column's header, or its position from 1.
ColumnName = str | int

MOST_KEYS = 20
MOST_ITEMS = 400
FIRST_ROWS = 5
_ONE_OF: dict[str, tuple[object, ...]] = {
    "rows_are": ("origins", "destinations"),
    "one_per_row": (True, False),
    "repeats": ("add", "average"),
    "dates_are": ("day_first", "month_first"),
    "monday_is": (0, 1, 2),
    "counts_per": ("day", "month"),
}
_OTHER_NAMES = {"hour": "from_time", "time": "from_time", "day": "days", "weekday": "days"}


@dataclass(frozen=True)
class Reading:
    """Whatever it leaves open, the reader works out. A field with no column is not to be read."""

    sheet: str | None = None
    columns: Mapping[str, list[ColumnName]] = field(default_factory=dict)
    where: Mapping[str, list[str | float]] = field(default_factory=dict)
    rows_are: str | None = None
    one_per_row: bool = False
    repeats: str | None = None
    dates_are: str | None = None
    monday_is: int | None = None
    slot_minutes: int | None = None
    counts_per: str | None = None

    def changed(self, change: Json) -> Json:
        """This reading's JSON, with the change laid over it."""
        said = {key: v for key, v in vars(self).items() if v is not None and v is not False}
        for key in ("columns", "where"):
            own = {k: v[0] if len(v) == 1 else v or None for k, v in said[key].items()}
            said[key] = own | change.get(key, {})
        said |= {key: v for key, v in change.items() if key not in ("columns", "where")}
        return {key: value for key, value in said.items() if value != {}}


@dataclass
class Account:
    """An entry of the import's `readings`. It is filled in as far as the reading gets."""

    file: str
    fields: list[str]
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    layout: str | None = None
    header_row: int | None = None
    headers: list[ColumnName] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    values: dict[str, list[str]] = field(default_factory=dict)
    columns: dict[str, ColumnName | list[ColumnName]] = field(default_factory=dict)
    unused: list[ColumnName] = field(default_factory=list)
    rows_are: str | None = None
    rows: int | None = None
    total: float | None = None
    preview: list[Json] = field(default_factory=list)
    choices: list[Json] = field(default_factory=list)


def check_reading(
    given: Any, part: str, keys: Collection[str], vocabulary: words.Vocabulary, faults: Faults
) -> Reading:
    """The reading in the JSON of the form's `part`, which may have the `keys`."""
    if not isinstance(given, dict):
        detail = f'It must be an object such as {{"sheet": "Monday"}}, not {shown(given)}.'
        faults.add((part,), "wrong_type", detail)
        return Reading()
    clean: Json = {}
    for key, value in given.items():
        at = (part, key)
        if key not in keys:
            if (value is not None and value is not False) or key not in vars(Reading()):
                faults.unknown(at, "key", key, keys)
        elif value is None:
            continue
        elif key in ("columns", "where"):
            listed = _lists(value, at, faults)
            clean[key] = _columns(listed, at, vocabulary, faults) if key == "columns" else listed
        elif (wanted := _wanted(key, value)) is not None:
            faults.add(at, "invalid_value", f"It must be {wanted}, not {shown(value)}.")
        else:
            clean[key] = encodable(str(value)) if key == "sheet" else value
    clean["where"] = {header: values for header, values in clean.get("where", {}).items() if values}
    reading = Reading(**clean)
    if reading.one_per_row and reading.columns.get("passengers"):
        detail = "Give either one_per_row or a column of passengers."
        faults.add((part, "one_per_row"), "invalid_value", detail)
    return reading


def _wanted(key: str, value: Any) -> str | None:
    """What the value should be, unless it is right."""
    if key == "sheet":
        return None if type(value) in (str, int) else "a sheet's title"
    if key == "slot_minutes":
        return None if type(value) is int and 1 <= value <= 1440 else "a whole number to 1,440"
    if any(type(value) is type(each) and value == each for each in _ONE_OF[key]):
        return None
    return f"one of {choice([shown(each) for each in _ONE_OF[key]])}"


def _lists(given: Any, at: Path, faults: Faults) -> dict[str, list[Any]]:
    """An object whose values are texts or numbers, or lists of them."""
    if not isinstance(given, dict) or len(given) > MOST_KEYS:
        faults.add(at, "wrong_type", f"It must be an object of at most {MOST_KEYS} keys.")
        return {}
    lists = {}
    for key, value in given.items():
        items = value if isinstance(value, list) else [] if value is None else [value]
        if len(items) > MOST_ITEMS or not all(isinstance(v, str | int | float) for v in items):
            detail = f"It must be a text, a number, or a list of at most {MOST_ITEMS} of them."
            faults.add((*at, key), "wrong_type", detail)
        else:
            lists[encodable(key)] = [encodable(v) if isinstance(v, str) else v for v in items]
    return lists


def _columns(
    given: dict[str, list[Any]], at: Path, vocabulary: words.Vocabulary, faults: Faults
) -> dict[str, list[ColumnName]]:
    """A field may go by any word for it: `origin` is `from`."""
    columns: dict[str, list[ColumnName]] = {}
    for key, names in given.items():
        found = words.match(key, vocabulary)
        name = key if key in vocabulary else _OTHER_NAMES.get(key) or (found and found[1])
        if name not in vocabulary or name == "place":
            faults.unknown((*at, key), "field", key, fields_of(vocabulary))
        elif name in columns:
            faults.add((*at, key), "repeated_key", f"The field {shown(name)} is given twice.")
        elif len(names) > 1 and name != "passengers":
            faults.add((*at, key), "wrong_type", "Only passengers may have several columns.")
        elif not all(type(n) is str or (type(n) is int and n > 0) for n in names):
            faults.add((*at, key), "wrong_type", "It must be a header, or a position from 1.")
        else:
            columns[str(name)] = names
    return columns


def fields_of(vocabulary: words.Vocabulary) -> list[str]:
    return [name for name in vocabulary if name != "place"]
