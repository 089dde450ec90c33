"""An agency's files into a scenario: first its feed, then the tables, which may use its ids."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any

from service.gtfs import read_feed
from service.schemas.partial import read_feed_reading
from service.spreadsheets import UnreadFiles, Upload, read_files
from solver.notices import Notice, ScenarioError, listing

Json = dict[str, Any]


@dataclass(frozen=True)
class Feed:
    name: str
    content: bytes | IO[bytes]


@dataclass(frozen=True)
class Imported:
    """`readings` says, for each kind of file, how it was read."""

    scenario: Json
    warnings: list[Notice]
    readings: dict[str, Json]


def import_files(
    draft: Mapping[str, Any],
    tables: Mapping[str, Upload],
    told: Mapping[str, Any],
    feed: Feed | None = None,
) -> Imported:
    """`told` has the caller's `KIND_reading`, by kind. Raises `ScenarioError`."""
    first = _with_feed(dict(draft), feed, told)
    try:
        read = read_files(first.scenario, tables, {k: v for k, v in told.items() if k != "gtfs"})
    except UnreadFiles as error:
        error.readings = first.readings | error.readings
        raise
    return Imported(read.scenario, first.warnings + read.warnings, first.readings | read.readings)


def _with_feed(draft: Json, feed: Feed | None, told: Mapping[str, Any]) -> Imported:
    if feed is None:
        if "gtfs" in told:
            detail = "There is a gtfs_reading, but no feed. Send it as gtfs."
            raise ScenarioError([Notice("missing", detail, "/gtfs")])
        return Imported(draft, [], {})
    read = read_feed(feed.content, feed.name, read_feed_reading(told.get("gtfs", {})))
    scenario, warnings = draft | read.parts, list(read.warnings)
    # What a feed cannot say outlasts the import of next season's.
    berths = _known(draft, "stations", "berths")
    for station in scenario["stations"]:
        if station["id"] in berths:
            station["berths"] = berths[station["id"]]
    turnbacks = _known(draft, "lines", "turnbacks")
    for line in scenario["lines"]:
        if isinstance(given := turnbacks.get(line["id"]), list):
            line["turnbacks"] = [s for s in map(str, given) if s in line["stations"]]
            if gone := [s for s in map(str, given) if s not in line["stations"]]:
                detail = f"{feed.name}: line {line['id']} lacks its turnbacks {listing(gone)}."
                warnings.append(Notice("turnbacks_dropped", f"{detail} Check the rest.", "/gtfs"))
    if "agency" in read.parts and isinstance(draft.get("agency"), dict):
        scenario["agency"] = draft["agency"] | read.parts["agency"]
    return Imported(scenario, warnings, {"gtfs": read.reading})


def _known(draft: Json, part: str, key: str) -> Json:
    """One key of a part's rows, by their ids. A draft is unchecked, and may hold anything."""
    rows = draft[part] if isinstance(draft.get(part), list) else []
    return {
        str(row.get("id")): row[key]
        for row in rows
        if isinstance(row, dict) and row.get(key) is not None
    }
