"""What a plan means on the street, for a terminal: its routes, its waits and whom to call."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from rich.table import Table

from busbridge.cli.terminal import printable, table

Json = Mapping[str, Any]

# More routes than this cannot be signed, and are only counted.
MOST_ROUTES = 12


class Names:
    """What to call a scenario's places. A feed's ids mean nothing to a person."""

    def __init__(self, scenario: Json) -> None:
        self.stations, self.depots = (
            {place["id"]: printable(place.get("name") or place["id"]) for place in scenario[key]}
            for key in ("stations", "depots")
        )

    def of_station(self, station: str) -> str:
        return self.stations.get(station) or printable(station)

    def with_id(self, place: str, *, is_depot: bool = False) -> str:
        name = (self.depots if is_depot else self.stations).get(place)
        return printable(place if name in (None, place) else f"{place} {name}")

    def of_starts(self, sent: Counter[str]) -> str:
        return ", ".join(
            f"{self.of_station(place)} ×{buses}" for place, buses in sent.most_common()
        )


def routes_table(plan: Json, names: Names) -> Table:
    routes = table(
        "Routes", "Route", "Calls at", "Buses>", "Every (min)>", "Passengers>", "Minutes>"
    )
    for route in plan["routes"]:
        headway = _headway(plan, route["id"])
        routes.add_row(
            printable(route["id"]),
            " – ".join(map(names.of_station, route["stations"])),
            str(route["buses"]),
            "-" if headway is None else f"{headway:.1f}",
            f"{route['passengers']:,}",
            f"{route['first_minute']:.0f} to {route['last_minute']:.0f}",
        )
    return routes


def duties_table(plan: Json, names: Names) -> Table:
    """Where each depot sends its buses, for a plan whose buses keep to their routes."""
    starts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for bus in plan["buses"]:
        for run in bus["runs"][:1]:
            starts[bus["depot"], run["route"]][run["stops"][0]["station"]] += 1
    duties = table("Orders", "Depot", "Route", "Buses>", "Sent first to")
    for (depot, route), sent in sorted(starts.items()):
        cells = printable(route), str(sent.total()), names.of_starts(sent)
        duties.add_row(names.with_id(depot, is_depot=True), *cells)
    return duties


def calls_table(plan: Json, scenario: Json, names: Names) -> Table:
    from service.spreadsheets.orders import changed_buses

    calls = table("Buses to call", "Bus", "Further runs, with the minute that each leaves")
    for bus in changed_buses(plan, scenario):
        further = " | ".join(_run_text(run, names) for run in bus["runs"][bus["fixed_runs"] :])
        nothing = "none" if bus["runs"] else "none: stay at the depot"
        calls.add_row(printable(bus["id"]), printable(further) or nothing)
    return calls


def street_lines(plan: Json, scenario: Json, names: Names) -> list[str]:
    lines = []
    if len(plan.get("routes") or ()) > MOST_ROUTES:
        lines.append(f"Its buses run {len(plan['routes'])} routes. --max-routes keeps to a few.")
    if plan["served"] and (longest := plan.get("longest_wait_minutes")) is not None:
        most, late = scenario.get("options", {}).get("max_wait_minutes"), plan["waited_too_long"]
        over = f" {late:,} wait longer than {most:g} min." if late and most is not None else ""
        lines.append(f"The longest wait is {longest:.1f} min.{over}")
    if stops := plan.get("stops"):
        stop = max(stops, key=lambda each: (each["berth_wait_minutes"] or 0, each["peak_buses"]))
        place = f"{names.of_station(stop['station'])}, toward {names.of_station(stop['toward'])}"
        buses = f"up to {stop['peak_buses']} bus{'es' * (stop['peak_buses'] != 1)} at once"
        if berths := stop["berths"]:
            buses += f" for {berths} berth{'s' * (berths != 1)}"
        if queued := stop["berth_wait_minutes"]:
            buses += f", which queue for {queued:.1f} min in all"
        lines.append(f"The busiest stop is {place}: {buses}.")
    return lines


def _headway(plan: Json, route: str) -> float | None:
    """The mean time between departures, in the direction that has the most."""
    departures = defaultdict(list)
    for bus in plan["buses"]:
        for run in bus["runs"]:
            if run.get("route") == route:
                departures[run["stops"][0]["station"]].append(run["stops"][0]["depart_minute"])
    times = max(departures.values(), key=len, default=[])
    return (max(times) - min(times)) / (len(times) - 1) if len(times) > 1 else None


def _run_text(run: Json, names: Names) -> str:
    calls = "→".join(names.of_station(stop["station"]) for stop in run["stops"])
    start = "".join(f" at {stop['depart_minute']:.0f}" for stop in run["stops"][:1])
    return f"{run.get('route', '')}: {calls}{start}"
