"""Warnings about what is valid, but probably not what the caller meant."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from solver.model.flows import Flows
from solver.model.sections import Section, closed_tracks, hops_over
from solver.model.travel import TravelTimes, coordinates, great_circle_km
from solver.notices import Notice, listing
from solver.scenario import Depot, Scenario, Station

FAR_DEPOT_MINUTES = 120
LONG_HOP_MINUTES = 60
FAR_KM = 100
SLOW_DOOR_SECONDS = 10  # for one person; paying cash takes about half of that
MOST_OF_A_KIND = 10


def probable_mistakes(
    scenario: Scenario,
    sections: Sequence[Section],
    flows: Flows,
    travel: TravelTimes,
    number: Mapping[str, int],
) -> Iterator[Notice]:
    """`number` gives a station's position in the arrays."""
    for found in (
        _demand(scenario, flows),
        _coordinates(scenario),
        _depots(scenario, travel),
        _hops(sections, travel, number),
        _shared_track(scenario, sections),
        _street(scenario),
        _idle_options(scenario),
    ):
        yield from islice(found, MOST_OF_A_KIND)


def _demand(scenario: Scenario, flows: Flows) -> Iterator[Notice]:
    if len(flows.unrouted_trips):
        trips = [scenario.demand[i] for i in flows.unrouted_trips]
        detail = (
            f"No rail route exists for {sum(trip.passengers for trip in trips):,.0f} passengers, "
            f"who are ignored: {listing((f'{t.origin} to {t.destination}' for t in trips), 5)}. "
            "Lines connect where they share a station id."
        )
        yield Notice("no_route", detail, f"/demand/{flows.unrouted_trips[0]}")
    if not len(flows):
        detail = "No passenger's trip runs over a closed section, so no bus is needed."
        if scenario.reopens_minute is not None or scenario.demand_factor < 1:
            detail += " That is after demand_factor, and up to reopens_minute."
        yield Notice("no_passengers", detail, "/demand")
        return
    reopens = np.inf if scenario.reopens_minute is None else scenario.reopens_minute
    if (last := min(flows.window_minutes.max(), reopens)) >= scenario.time_limit_minutes:
        detail = (
            f"Passengers appear until minute {last:g}, but every bus must finish by minute "
            f"{scenario.time_limit_minutes:g}."
        )
        yield Notice("demand_after_time_limit", detail, "/time_limit_minutes")


def _coordinates(scenario: Scenario) -> Iterator[Notice]:
    """Places that lie far from the network's middle."""
    points = coordinates(scenario.stations)
    points = points[~np.isnan(points).any(axis=1)]
    if not len(points):
        return
    middle = np.median(points, axis=0, keepdims=True)
    far_km = max(FAR_KM, 10 * float(np.median(great_circle_km(points, middle))))
    groups: dict[str, tuple[Station | Depot, ...]]
    groups = {"stations": scenario.stations, "depots": scenario.depots}
    for group, places in groups.items():
        points = coordinates(places)
        km = great_circle_km(points, middle)[:, 0]
        km_if_swapped = great_circle_km(points[:, ::-1], middle)[:, 0]
        for i in np.flatnonzero(km > far_km):
            detail = f"{places[i].id} lies {km[i]:,.0f} km from the middle of the network."
            if km_if_swapped[i] <= far_km:
                detail += " Its lat and lon are probably swapped."
                yield Notice("swapped_coordinates", detail, f"/{group}/{i}")
            else:
                yield Notice("far_coordinates", f"{detail} Check its lat and lon.", f"/{group}/{i}")


def _depots(scenario: Scenario, travel: TravelTimes) -> Iterator[Notice]:
    if not travel.approach.size:
        return
    limit = scenario.time_limit_minutes
    for i, depot in enumerate(scenario.depots):
        drive = travel.approach[i].min()
        if depot.buses and drive > FAR_DEPOT_MINUTES:
            detail = (
                f"Depot {depot.id} is {drive / 60:,.1f} hours from the nearest closed station. "
                "Check its position, and the units of the travel tables."
            )
            yield Notice("far_depot", detail, f"/depots/{i}")
        elif depot.buses and depot.ready_minute + drive >= limit:
            detail = (
                f"The buses of depot {depot.id} reach a closed station at minute "
                f"{depot.ready_minute + drive:.0f} at best, too late for the limit of {limit:g}."
            )
            yield Notice("late_depot", detail, f"/depots/{i}")


def _hops(
    sections: Sequence[Section], travel: TravelTimes, number: Mapping[str, int]
) -> Iterator[Notice]:
    for section in sections:
        numbers = [number[station] for station in section.stations]
        hops = travel.loaded[numbers[:-1], numbers[1:]]
        if hops[i := int(hops.argmax())] > LONG_HOP_MINUTES:
            detail = (
                f"A bus takes {hops[i]:,.0f} minutes from {section.stations[i]} to the next "
                f"station, {section.stations[i + 1]}. Check their positions, the units and speeds."
            )
            yield Notice("long_hop", detail, "/travel")


def _shared_track(scenario: Scenario, sections: Sequence[Section]) -> Iterator[Notice]:
    closed = {(section.line, hop) for section in sections for hop in section.hops}
    for i, tracks in enumerate(closed_tracks(scenario)):
        running = [
            line.id
            for line in scenario.lines
            if any((line.id, hop) not in closed for hop in hops_over(line, tracks))
        ]
        if running:
            detail = (
                f"Trains of {listing(running)} still run between stations that this closure cuts "
                "off, so trips may go by them. If they share the track, set all_lines."
            )
            yield Notice("shared_track", detail, f"/closures/{i}")


def _street(scenario: Scenario) -> Iterator[Notice]:
    travel, limit = scenario.travel, scenario.time_limit_minutes
    doors = {"board_seconds": travel.board_seconds, "alight_seconds": travel.alight_seconds}
    for name, seconds in doors.items():
        if seconds > SLOW_DOOR_SECONDS:
            detail = (
                f"{name} is for each person, so 60 people would take {seconds:g} minutes. "
                "The time for each stop is dwell_minutes."
            )
            yield Notice("slow_doors", detail, f"/travel/{name}")
    if travel.slowdowns and (first := travel.slowdowns[0].from_minute) > limit:
        detail = (
            f"The first slowdown begins at minute {first:g}, after the time limit of {limit:g}. "
            "Minutes count from the start of the response."
        )
        yield Notice("late_slowdown", detail, "/travel/slowdowns")


def _idle_options(scenario: Scenario) -> Iterator[Notice]:
    options = scenario.options
    if options.max_routes is not None and options.strategy != "routes":
        detail = f"max_routes binds only the strategy routes, not {options.strategy}."
        yield Notice("unused_option", detail, "/options/max_routes")
    if options.max_changes is not None and scenario.underway is None:
        detail = "max_changes binds only a re-plan, and no bus is under way."
        yield Notice("unused_option", detail, "/options/max_changes")
