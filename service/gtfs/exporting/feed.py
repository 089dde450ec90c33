"""A plan's buses as a GTFS feed."""

import csv
import io
from collections.abc import Iterator, Sequence
from functools import cache
from urllib.parse import quote
from zoneinfo import ZoneInfo

from service.gtfs.exporting.publication import Json, Publication, one_line, replaces
from service.gtfs.exporting.service_day import ServiceDay
from service.gtfs.packing import zip_files
from solver.notices import Notice, ScenarioError

BUS = 3
SERVICE = "replacement"

Row = dict[str, object]
Trip = tuple[str, Json, Json]  # its id, its bus and its run


def plan_feed(plan: Json, scenario: Json) -> bytes:
    """A zip with a route for each of the plan's routes, a trip for each run and a block for each
    bus. Raises ScenarioError with all that the scenario lacks."""
    published = Publication.of(plan, scenario)
    trips = [
        (f"{_id(bus['id'])}-{number}", bus, run)
        for bus in published.buses
        for number, run in enumerate(bus["runs"], start=1)
        if len(run["stops"]) > 1
    ]
    if not trips:
        detail = "This plan runs no bus, and a feed needs a trip. Its alerts can be published."
        raise ScenarioError([Notice("no_trips", detail, "/buses")])
    agency = scenario["agency"]
    day = ServiceDay.holding(published.start, ZoneInfo(agency["timezone"]))
    tables = {
        "agency.txt": [_agency(agency)],
        "calendar_dates.txt": [{"service_id": SERVICE, "date": day.written, "exception_type": 1}],
        "feed_info.txt": [_feed_info(agency, plan, day)],
        "routes.txt": list(_routes(published)),
        "stop_times.txt": list(_stop_times(published, trips, day)),
        "stops.txt": list(_stops(published, trips)),
        "trips.txt": list(_trips(published, trips)),
    }
    return zip_files((name, _csv(rows)) for name, rows in tables.items())


def _agency(agency: Json) -> Row:
    return {
        "agency_id": _agency_id(agency),
        "agency_name": one_line(agency["name"]),
        "agency_url": _url(agency),
        "agency_timezone": agency["timezone"],
    } | ({"agency_lang": agency["lang"]} if "lang" in agency else {})


def _feed_info(agency: Json, plan: Json, day: ServiceDay) -> Row:
    return {
        "feed_publisher_name": one_line(agency["name"]),
        "feed_publisher_url": _url(agency),
        "feed_lang": agency.get("lang", "mul"),
        "feed_start_date": day.written,
        "feed_end_date": day.written,
        "feed_version": one_line(str(plan.get("id") or day.written)),
        "feed_contact_url": _url(agency),
    }


def _routes(published: Publication) -> Iterator[Row]:
    for route in published.routes:
        first, last = (published.station_name(route["stations"][end]) for end in (0, -1))
        lines = (published.line_name(s.line) for s in published.sections if replaces(route, s))
        replaced = ", ".join(dict.fromkeys(lines))
        yield {
            "route_id": _id(route["id"]),
            "agency_id": _agency_id(published.scenario["agency"]),
            "route_short_name": one_line(route["id"]),
            "route_long_name": f"{first} – {last}",
            "route_desc": f"Replacement bus for {replaced}" if replaced else "Replacement bus",
            "route_type": BUS,
        }


def _trips(published: Publication, trips: Sequence[Trip]) -> Iterator[Row]:
    order = {route["id"]: route["stations"] for route in published.routes}
    for trip_id, bus, run in trips:
        first, last = run["stops"][0]["station"], run["stops"][-1]["station"]
        stations = order[run["route"]]
        yield {
            "route_id": _id(run["route"]),
            "service_id": SERVICE,
            "trip_id": trip_id,
            "trip_headsign": published.station_name(last),
            "direction_id": int(stations.index(first) > stations.index(last)),
            "block_id": _id(bus["id"]),
        }


def _stop_times(published: Publication, trips: Sequence[Trip], day: ServiceDay) -> Iterator[Row]:
    @cache
    def clock(minute: float) -> str:
        return day.clock(published.moment(minute))

    for trip_id, _, run in trips:
        for sequence, stop in enumerate(run["stops"], start=1):
            yield {
                "trip_id": trip_id,
                "arrival_time": clock(stop["arrive_minute"]),
                "departure_time": clock(stop["depart_minute"]),
                "stop_id": _id(stop["station"]),
                "stop_sequence": sequence,
                "pickup_type": int(sequence == len(run["stops"])),  # 1 is none
                "drop_off_type": int(sequence == 1),
                "timepoint": 0,  # approximate: a bus goes when it is ready
            }


def _stops(published: Publication, trips: Sequence[Trip]) -> Iterator[Row]:
    called_at = {stop["station"] for _, _, run in trips for stop in run["stops"]}
    for key, station in published.stations.items():
        if key in called_at:
            yield {
                "stop_id": _id(key),
                "stop_name": published.station_name(key),
                "stop_lat": f"{station['lat']:.7f}",
                "stop_lon": f"{station['lon']:.7f}",
            }


def _agency_id(agency: Json) -> str:
    return _id(agency.get("id", SERVICE))


def _url(agency: Json) -> str:
    return quote(agency["url"], safe="%/:?#[]@!$&'()*+,;=")


def _id(text: str) -> str:
    """As it is, or percent-encoded if GTFS cannot hold it, so that two ids stay two."""
    return text if text.isprintable() and "\ufffd" not in text else quote(text)


def _csv(rows: Sequence[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0])
    writer.writerows(row.values() for row in rows)
    return text.getvalue().encode()
