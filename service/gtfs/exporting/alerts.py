"""A plan's closures as GTFS-Realtime Service Alerts, in the ids of the agency's own feed."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.transit.gtfs_realtime_pb2 import FeedMessage

from service.gtfs.exporting.publication import Json, Publication, replaces
from solver.model.sections import Section

Call = tuple[str, str]  # a GTFS route's id, and a station's


def alerts_pb(plan: Json, scenario: Json, now: datetime | None = None) -> bytes:
    """A FeedMessage, stamped `now`. Raises ScenarioError with all that the scenario lacks."""
    return _message(plan, scenario, now).SerializeToString()


def alerts_json(plan: Json, scenario: Json, now: datetime | None = None) -> dict[str, Any]:
    """The same in protobuf's JSON form, with the specification's field names."""
    return MessageToDict(_message(plan, scenario, now), preserving_proto_field_name=True)


def _message(plan: Json, scenario: Json, now: datetime | None) -> FeedMessage:
    published = Publication.of(plan, scenario)
    header = {
        "gtfs_realtime_version": "2.0",
        "incrementality": "FULL_DATASET",
        "timestamp": int((now or datetime.now(UTC)).timestamp()),
    }
    return FeedMessage(header=header, entity=list(_entities(published)))


def _entities(published: Publication) -> Iterator[Json]:
    running, period = _calls_still_made(published), _period(published)
    for section in published.sections:
        routes = _gtfs_routes(published.lines[section.line])
        calls = [(route, station) for station in section.stations for route in routes]
        lost = [call for call in calls if call not in running]
        turning = [call for call in calls if call in running]
        headline, description = _texts(published, section, lost)
        for effect, affected in (("NO_SERVICE", lost), ("MODIFIED_SERVICE", turning)):
            if not affected:
                continue
            # A re-plan's alerts have the same ids, and so replace these.
            name = (period["start"], section.line, section.stations[0], effect.lower())
            alert = {
                "active_period": [period],  # deprecated, but all that older consumers read
                "impact_period": [period],
                "informed_entity": list(_selectors(published, affected)),
                "cause": "UNKNOWN_CAUSE",
                "effect": effect,
                "severity_level": "SEVERE",
                "header_text": _english(headline),
                "description_text": _english(description),
            }
            yield {"id": ":".join(map(str, name)), "alert": alert}


def _gtfs_routes(line: Json) -> Sequence[str]:
    return list(dict.fromkeys(line.get("gtfs_routes") or [line["id"]]))


def _calls_still_made(published: Publication) -> set[Call]:
    """A route's branches are several lines, and a junction keeps its trains while one is open."""
    closed = {(section.line, hop) for section in published.sections for hop in section.hops}
    affected = {r for s in published.sections for r in _gtfs_routes(published.lines[s.line])}
    return {
        (route, station)
        for line in published.lines.values()
        for route in affected.intersection(_gtfs_routes(line))
        for hop, ends in enumerate(pairwise(line["stations"]))
        if (line["id"], hop) not in closed
        for station in ends
    }


def _selectors(published: Publication, calls: Sequence[Call]) -> Iterator[Json]:
    """Always a pair. Alone, a route would close the whole line, and a stop its other lines."""
    for route, station in calls:
        for stop in dict.fromkeys(published.stations[station].get("gtfs_stops") or [station]):
            yield {"route_id": route, "stop_id": stop}


def _period(published: Publication) -> dict[str, int]:
    """Until trains return; else for the incident's duration, and while buses run; else open."""
    scenario = published.scenario
    period = {"start": int(published.moment(0).timestamp())}
    last = scenario.get("reopens_minute")
    if last is None and "duration_minutes" in scenario:
        last = max([scenario["duration_minutes"], *(r["last_minute"] for r in published.routes)])
        if last <= _now_minute(published):
            last = None  # the incident has outlasted its guess
    if last is not None:
        period["end"] = max(int(published.moment(last).timestamp()), period["start"] + 1)
    return period


def _now_minute(published: Publication) -> float:
    return published.scenario.get("underway", {}).get("now_minute", 0)


def _texts(published: Publication, section: Section, lost: Sequence[Call]) -> tuple[str, str]:
    name = published.station_name
    line = published.line_name(section.line)
    if len(section.hops) == len(section.stations):
        headline = f"{line}: no trains on the whole ring"
    else:
        first, last = name(section.stations[0]), name(section.stations[-1])
        headline = f"{line}: no trains between {first} and {last}"
    sentences = []
    if closed := dict.fromkeys(station for _, station in lost):
        sentences.append(f"No train of this line calls at {_and(list(map(name, closed)))}.")
    buses = [
        f"Replacement bus {route['id']} calls at {_and(list(map(name, route['stations'])))}."
        for route in published.routes
        if replaces(route, section) and route["last_minute"] >= _now_minute(published)
    ]
    return headline, "\n".join(sentences + (buses or ["No replacement bus is planned."]))


def _and(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _english(text: str) -> Json:
    return {"translation": [{"text": text, "language": "en"}]}
