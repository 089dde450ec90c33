"""What the feed and the alerts both need of a plan and its scenario."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Self

from solver.model.sections import Section, find_sections
from solver.notices import Notice, ScenarioError, listing
from solver.scenario import Scenario, stations_of
from solver.signs import sign_routes

Json = Mapping[str, Any]

_FIRST_YEAR = 1971  # GTFS-Realtime counts seconds from 1970, with no sign
_LAST_MINUTE = 7 * 1440  # a plan made by hand may break any time limit
_CONTROLS = re.compile("[\x00-\x1f\x7f]")


@dataclass(frozen=True)
class Publication:
    """Each run of `buses` names its route, one of `routes`."""

    scenario: Json
    start: datetime
    sections: Sequence[Section]
    stations: Mapping[str, Json]
    lines: Mapping[str, Json]
    buses: Sequence[Json]
    routes: Sequence[Json]

    @classmethod
    def of(cls, plan: Json, scenario: Json) -> Self:
        """Raises ScenarioError with all that the scenario lacks."""
        typed = Scenario.from_dict({**scenario, "demand": ()})
        sections = find_sections(typed)
        runs = [run for bus in plan["buses"] for run in bus["runs"]]
        shown = {s for section in sections for s in section.stations}.union(*map(stations_of, runs))
        faults = list(_lacking(scenario, shown))
        if any(stop["depart_minute"] > _LAST_MINUTE for run in runs for stop in run["stops"]):
            detail = "A plan that runs for over a week cannot be published."
            faults.append(Notice("too_long", detail, "/buses"))
        if faults:
            raise ScenarioError(faults)
        buses, routes = plan["buses"], plan.get("routes")
        if not routes or not all(run.get("route") for run in runs):
            buses = [{**bus, "runs": [dict(run) for run in bus["runs"]]} for bus in buses]
            in_use = typed.underway.route_ids if typed.underway else None
            routes = sign_routes(buses, [section.stations for section in sections], in_use)
        return cls(
            scenario,
            datetime.fromisoformat(scenario["starts_at"]).astimezone(UTC),
            sections,
            {station["id"]: station for station in scenario["stations"]},
            {line["id"]: line for line in scenario["lines"]},
            buses,
            routes,
        )

    def moment(self, minute: float) -> datetime:
        """To the second, rounded as a plan's clock times are."""
        return (self.start + timedelta(minutes=minute, seconds=0.5)).replace(microsecond=0)

    def station_name(self, station: str) -> str:
        return _name(self.stations[station])

    def line_name(self, line: str) -> str:
        return _name(self.lines[line])


def replaces(route: Json, section: Section) -> bool:
    return len(set(route["stations"]) & set(section.stations)) > 1


def one_line(text: str) -> str:
    """GTFS allows no line break, tab or replacement character in a name."""
    return " ".join(_CONTROLS.sub(" ", text).replace("\ufffd", "?").split())


def _name(entry: Json) -> str:
    return one_line(entry.get("name") or "") or one_line(entry["id"]) or "?"


def _lacking(scenario: Json, shown: set[str]) -> Iterator[Notice]:
    def needs(what: str, pointer: str) -> Notice:
        return Notice("missing", f"To publish a plan, its scenario needs {what}.", pointer)

    if "starts_at" not in scenario:
        yield needs('"starts_at", the time of minute 0', "/starts_at")
    elif datetime.fromisoformat(scenario["starts_at"]).year < _FIRST_YEAR:
        yield needs(f'a "starts_at" in {_FIRST_YEAR} or later', "/starts_at")
    if "agency" not in scenario:
        yield needs('an "agency", with its "name", "url" and "timezone"', "/agency")
    else:
        for field in ("name", "url", "timezone"):
            if not one_line(scenario["agency"].get(field, "")):
                yield needs(f'the agency\'s "{field}"', f"/agency/{field}")
    unplaced = [s["id"] for s in scenario["stations"] if s["id"] in shown and "lat" not in s]
    if unplaced:
        yield needs(f'the position ("lat" and "lon") of {listing(unplaced)}', "/stations")
