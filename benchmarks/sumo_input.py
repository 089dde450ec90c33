"""A plan as SUMO's input: a plain road, its bus stops, the buses and the people.

Each section is a road with two lanes each way, and no junctions, signals or other traffic. A stop
is in the kerb lane, and as long as its berths. Each empty drive has a side road of its own.
"""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement

import numpy as np

from solver.plan import Plan
from solver.scenario import BusOrders

BUS_METRES, GAP_METRES = 12, 2.5
TURN_METRES = 30  # the shortest empty drive: round to the other side of the road
MANY_BERTHS = 8  # where the scenario sets no limit

Place = tuple[int, int]  # a lane, and a position along it


def write_input(plan: Plan, folder: Path, driving: dict[str, int]) -> None:
    road = _Road(plan)
    road.add_people()
    for number, bus in sorted(enumerate(plan.orders), key=lambda pair: pair[1].leave_minute or 0):
        road.add_bus(f"bus{number}", bus, driving)
    for name, root in road.files.items():
        ElementTree(root).write(folder / f"{name}.xml")


def _add(parent: Element, tag: str, **attributes: Any) -> Element:
    return SubElement(parent, tag, {k.rstrip("_"): str(v) for k, v in attributes.items()})


def _stop(place: Place) -> str:
    return "stop{}.{}".format(*place)


class _Road:
    def __init__(self, plan: Plan) -> None:
        self.problem, self.travel = plan.problem, plan.problem.scenario.travel
        self.files = {
            "road.nod": Element("nodes"),
            "road.edg": Element("edges"),
            "road.con": Element("connections"),
            "stops.add": Element("additional"),
            "buses.rou": Element("routes"),
            "people.rou": Element("routes"),
        }
        self.lanes: dict[str, int] = {}  # of each edge
        self.joined: set[tuple[str, str]] = set()
        for lane in range(len(self.problem.lanes)):
            self._add_lane(lane)

    def add_people(self) -> None:
        """Those who appear at one moment queue in proportion to their flows."""
        flows, queue = self.problem.flows, []
        for flow, (first, end) in enumerate(pairwise(flows.crowd.first.tolist())):
            origin, destination = self._places([flows.origin[flow], flows.destination[flow]])
            shares = (np.arange(end - first) + 0.5) / (end - first)
            minutes = flows.crowd.minutes[first:end]
            queue += [(*turn, origin, destination) for turn in zip(minutes, shares, strict=True)]
        for number, (minute, _, origin, destination) in enumerate(sorted(queue)):
            person = _add(
                self.files["people.rou"], "person", id=number, depart=f"{minute * 60:.2f}"
            )
            _add(person, "stop", busStop=_stop(origin), duration=0)
            _add(person, "ride", busStop=_stop(destination), lines="ANY")

    def add_bus(self, name: str, bus: BusOrders, driving: dict[str, int]) -> None:
        problem, routes = self.problem, self.files["buses.rou"]
        depot = problem.depot_number[bus.depot]
        kind = {"vClass": "bus", "length": BUS_METRES, "minGap": GAP_METRES, "speedDev": 0}
        seats = {"personCapacity": problem.fleet.seats[depot]}
        boarding = {"boardingDuration": self.travel.board_seconds}
        _add(routes, "vType", id=name, **kind, **seats, **boarding, **driving)
        vehicle = _add(routes, "vehicle", id=name, type=name, depart=(bus.leave_minute or 0) * 60)
        route, edges = _add(vehicle, "route"), []
        start, minutes_from = name, problem.travel.approach[depot]
        _add(self.files["road.nod"], "node", id=name, x=-500, y=-20 * len(routes))
        holds = defaultdict(float, enumerate(bus.holds))
        for number, run in enumerate(bus.runs):
            stations = [problem.station_number[station] for station in run]
            places, minutes = self._places(stations), minutes_from[stations[0]]
            edges.append(self._add_side_road(start, _stop(places[0]), minutes))
            if hold := holds[number]:
                until = max(hold - minutes, 0) * 60
                _add(vehicle, "stop", edge=edges[-1], endPos=BUS_METRES, until=until, parking=True)
            (lane, first), (_, last) = places[0], places[-1]
            for position in range(first, last + 1):
                edges += [_stop((lane, position)), f"hop{lane}.{position}"]
            edges.pop()
            for place in places:
                dwell = self.travel.dwell_minutes * 60 if place != places[-1] else 0
                _add(vehicle, "stop", busStop=_stop(place), duration=dwell)
            start, minutes_from = f"{edges[-1]}.out", problem.travel.empty[stations[-1]]
        route.set("edges", " ".join(edges))
        for pair in pairwise(edges):
            self._join(*pair)

    def _places(self, stations: list[int]) -> list[Place]:
        """On the first lane that has them in this order."""
        for number, lane in enumerate(self.problem.lanes):
            positions = [lane.index(s) if s in lane else -1 for s in stations]
            if positions[0] >= 0 and positions == sorted(positions):
                return [(number, position) for position in positions]
        raise ValueError(f"No section holds the stations {stations}.")

    def _add_lane(self, lane: int) -> None:
        problem, kmh, x = self.problem, self.travel.loaded_kmh, 0.0
        own = {station.id: station.berths for station in problem.scenario.stations}
        stations, way = problem.lanes[lane], -1 if lane % 2 else 1
        for position, station in enumerate(stations):
            stop = _stop((lane, position))
            berths = own[problem.stations[station]] or self.travel.berths or MANY_BERTHS
            metres = berths * (BUS_METRES + GAP_METRES)
            for end, at in (("in", x), ("out", x + metres)):
                _add(self.files["road.nod"], "node", id=f"{stop}.{end}", x=way * at, y=100 * lane)
            self._add_edge(stop, f"{stop}.in", f"{stop}.out", metres, kmh, 2)
            room = {"personCapacity": problem.passengers, "endPos": metres}
            _add(self.files["stops.add"], "busStop", id=stop, lane=f"{stop}_0", **room)
            for onward in stations[position + 1 : position + 2]:
                hop = problem.travel.loaded[station, onward] * kmh / 0.06
                following = f"{_stop((lane, position + 1))}.in"
                name = f"hop{lane}.{position}"
                self._add_edge(name, f"{stop}.out", following, hop - metres, kmh, 2)
                x += hop

    def _add_side_road(self, start: str, stop: str, minutes: float) -> str:
        name, kmh = f"{start}-{stop}", self.travel.empty_kmh
        if name not in self.lanes:
            metres = max(minutes * kmh / 0.06 - TURN_METRES, TURN_METRES)  # less the stop itself
            self._add_edge(name, start, f"{stop}.in", metres, kmh, 1)
        return name

    def _add_edge(self, name: str, a: str, b: str, metres: float, kmh: float, lanes: int) -> None:
        self.lanes[name] = lanes
        size = {"length": metres, "speed": kmh / 3.6, "numLanes": lanes}
        _add(self.files["road.edg"], "edge", id=name, from_=a, to=b, **size)

    def _join(self, a: str, b: str) -> None:
        """A side road meets the kerb lane."""
        if (a, b) not in self.joined:
            self.joined.add((a, b))
            for lane in range(min(self.lanes[a], self.lanes[b])):
                ends = {"from_": a, "to": b, "fromLane": lane, "toLane": lane}
                _add(self.files["road.con"], "connection", **ends)
