"""Warnings about what is valid, but probably not what the caller meant."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from solver.model.flows import Flows
from solver.model.sections import Section
from solver.model.travel import TravelTimes, coordinates, great_circle_km
from solver.notices import Notice, listing
from solver.scenario import Depot, Scenario, Station

FAR_DEPOT_MINUTES = 120
LONG_HOP_MINUTES = 60
FAR_KM = 100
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
        yield Notice("no_passengers", detail, "/demand")
    elif (last := flows.window_minutes.max()) >= scenario.time_limit_minutes:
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
