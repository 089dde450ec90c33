"""Small feeds, written from their trips."""

import csv
import io
import math

from service.gtfs import read_feed
from service.gtfs.packing import zip_files

AGENCY = {
    "agency_id": "T",
    "agency_name": "Town Transit",
    "agency_url": "https://example.org",
    "agency_timezone": "Europe/Berlin",
}


def stop(stop_id, east, north=0, name=None, parent=""):
    """At so many metres from the middle of a town at 48° north."""
    return {
        "stop_id": stop_id,
        "stop_name": stop_id if name is None else name,
        "stop_lat": f"{48 + north / 111_195:.7f}",
        "stop_lon": f"{11 + east / 111_195 / math.cos(math.radians(48)):.7f}",
        "parent_station": parent,
    }


def in_a_row(ids, east=0, north=0):
    return [stop(key, east + 1000 * at, north) for at, key in enumerate(ids)]


def tables(trips, stops=None, routes=None):
    """`trips` gives each route's trips as stop ids; "ABC" is three. `routes` overrides cells."""
    calls = [(route, trip) for route, listed in trips.items() for trip in listed]
    return {
        "agency.txt": [dict(AGENCY)],
        "routes.txt": [
            {"route_id": route, "route_short_name": route, "route_type": 1}
            | (routes or {}).get(route, {})
            for route in trips
        ],
        "trips.txt": [{"route_id": r, "trip_id": f"t{n}"} for n, (r, _) in enumerate(calls)],
        "stop_times.txt": [
            {"trip_id": f"t{n}", "stop_id": key, "stop_sequence": 5 * at}
            for n, (_, trip) in enumerate(calls)
            for at, key in enumerate(trip)
        ],
        "stops.txt": stops or in_a_row(sorted({key for _, trip in calls for key in trip})),
    }


def text_of(rows, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, list({key: 0 for row in rows for key in row}), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def zipped(files):
    """Each file is its rows, or its bytes."""
    return zip_files(
        (name, rows if isinstance(rows, bytes) else text_of(rows).encode())
        for name, rows in files.items()
    )


def read(trips, stops=None, routes=None):
    return read_feed(zipped(tables(trips, stops, routes)))


def lines_of(feed):
    return {line["id"]: "".join(line["stations"]) for line in feed.parts["lines"]}


def codes(feed):
    return [warning.code for warning in feed.warnings]
