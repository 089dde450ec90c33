"""Finds a scenario's stations and depots by id or by name."""

import difflib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from service.spreadsheets.sheet import Cell, label, tidy
from service.spreadsheets.upload import Report, quoted
from service.spreadsheets.words import folded
from solver.notices import listing

Entry = dict[str, Any]


def entries(scenario: Mapping[str, Any], key: str) -> dict[str, Entry]:
    """A list of the scenario by id. The scenario is unchecked, so anything else is passed over."""
    listed = scenario.get(key)
    return {
        label(entry["id"]): entry
        for entry in (listed if isinstance(listed, list) else ())
        if isinstance(entry, dict) and isinstance(entry.get("id"), str | int | float)
    }


@lru_cache(maxsize=20_000)
def _loose(text: str) -> str:
    """Without case, spaces or a number's leading zeros, which spreadsheet programs drop."""
    text = "".join(folded(text).split()).replace("’", "'")
    return (text.lstrip("0") or "0") if text.isdigit() else text


class Places:
    """An exact id comes first, then a stop id of the feed, then a name; then any, in any case."""

    def __init__(self, noun: str, places: Iterable[tuple[str, Entry]]) -> None:
        self.noun = noun
        self._ids: dict[str, list[str]] = {}
        self._names: dict[str, list[str]] = {}
        self._stops: dict[str, list[str]] = {}
        self._loosely: dict[str, list[str]] = {}
        self._found: dict[Cell, list[str]] = {}
        self._reported: set[Cell] = set()
        for place_id, place in places:
            _index(self._ids, tidy(place_id), place_id)
            _index(self._loosely, _loose(tidy(place_id)), place_id)
            if isinstance(place.get("name"), str | int) and (name := tidy(str(place["name"]))):
                _index(self._names, name, place_id)
                _index(self._loosely, _loose(name), place_id)
            stops = place.get("gtfs_stops")
            for stop in stops if isinstance(stops, list) else ():
                if isinstance(stop, str | int):
                    _index(self._stops, tidy(str(stop)), place_id)
                    _index(self._loosely, _loose(tidy(str(stop))), place_id)

    def __bool__(self) -> bool:
        return bool(self._ids)

    def matches(self, cell: Cell) -> list[str]:
        if exact := self._ids.get(str(cell)) or self._found.get(cell):
            return exact
        text = label(cell)
        exact = self._ids.get(text) or self._stops.get(text) or self._names.get(text)
        if found := exact or self._loosely.get(_loose(text), []):
            self._found[cell] = found
        return found

    def platform(self, cell: Cell) -> str | None:
        """The feed's id, where the cell names only a part of a station."""
        text = label(cell)
        return text if text in self._stops and text not in self._ids else None

    def find(self, cell: Cell, row: int, report: Report) -> str | None:
        """The place's id; or None, with a fault reported at the first row that spells it so.

        While the scenario has no places at all, the cell is taken as an id.
        """
        found = self.matches(cell) if self._ids else [label(cell)]
        if len(found) == 1:
            return found[0]
        if cell not in self._reported:
            self._reported.add(cell)
            if found:
                cause = f"{quoted(cell)} is ambiguous: it names {listing(found)}. Use the id."
                report.fault("ambiguous_station", cause, row)
            else:
                report.fault("unknown_station", self._why_unknown(label(cell)), row)
        return None

    def _why_unknown(self, text: str) -> str:
        cause = f"{quoted(text)} is not the id or name of any {self.noun}."
        near = difflib.get_close_matches(text[:80], [*self._names, *self._ids], n=1)
        return f"{cause} Did you mean {quoted(near[0])}?" if near else cause


def _index(index: dict[str, list[str]], key: str, place_id: str) -> None:
    found = index.setdefault(key, [])
    # Ten are enough to show that a name is ambiguous.
    if len(found) < 10 and place_id not in found:
        found.append(place_id)
