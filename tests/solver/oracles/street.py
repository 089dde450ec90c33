"""Plays a plan out on the street: each person by name, each bus by looking at all the others.

It has no queue of events. At every step it asks each bus what it would do next, and when.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from tests.solver.oracles.simulator import INSTANT, Call, Replay, Simulator, share_seats

STEPS = ("leave", "reach", "board")  # their order within one instant


@dataclass
class StreetReplay(Replay):
    waits: list = field(default_factory=list)
    queued: Counter = field(default_factory=Counter)  # (station, toward) → minutes
    stays: dict = field(default_factory=lambda: defaultdict(list))  # the same → (reach, depart)

    def peak(self, stop):
        stays = [(round(reach, 6), round(depart, 6)) for reach, depart in self.stays[stop]]
        return max(sum(a <= now < b for a, b in stays) + (now == end) for now, end in stays)


@dataclass
class Visit:
    """A call of a bus, and what the street needs to know of it."""

    call: Call
    stop: tuple
    hold: float | None  # None within a run
    onward: list  # the later calls of its run


@dataclass
class Bus:
    depot: str
    visits: list
    place: str
    minute: float
    step: str | None = None  # None while it queues, and when it is done
    reached: float = 0
    aboard: list = field(default_factory=list)  # (flow, the minute at which the person appeared)


class Street(Simulator):
    """`flows` are as a plan lists them, and `sections` are lists of stations."""

    def __init__(self, scenario, flows, sections):
        super().__init__(scenario, flows)
        self.sections, self.travel = sections, scenario["travel"]
        self.underway = scenario.get("underway", {})

    def berths(self, station):
        own = next(s for s in self.scenario["stations"] if s["id"] == station).get("berths")
        return own or self.travel.get("berths")

    def arrival(self, start, a, b, speed):
        factor, since = 1, -1
        for entry in self.travel.get("slowdowns", ()):
            if since < entry["from_minute"] <= start + INSTANT:
                factor, since = entry["factor"], entry["from_minute"]
        return start + factor * self.minutes(a, b, speed)

    def play(self, orders):
        """`orders` are a plan's `buses`, each with its `leave_minute`."""
        return _Day(self, orders).result


class _Day:
    def __init__(self, street, orders):
        self.street = street
        self.result = result = StreetReplay(delays={flow: [] for flow in street.people})
        self.waiting = {flow: list(people) for flow, people in street.people.items()}
        self.leaving = sorted(street.underway.get("gave_up", ()), key=lambda row: row["minute"])
        self.at_stop = defaultdict(
            list
        )  # the buses in their order of coming; the first have berths
        buses = [self.prepare(bus) for bus in orders]
        visits = [visit for bus in buses for visit in bus.visits if visit.onward]
        self.runs_left = Counter((v.call.station, v.onward[0].station) for v in visits)
        for bus in buses:
            self.drive(bus)
        while ready := [bus for bus in buses if bus.step]:
            bus = min(ready, key=lambda bus: (round(bus.minute, 6), STEPS.index(bus.step)))
            getattr(self, bus.step)(bus, bus.visits[0])

        self.give_up(math.inf)
        result.unserved = sum(map(len, self.waiting.values()))
        for bus, given in zip(buses, orders, strict=True):
            vehicle, hours = street.vehicle(bus.depot), (bus.minute - given["leave_minute"]) / 60
            result.cost += vehicle["cost_per_dispatch"] + vehicle["cost_per_hour"] * hours
            result.finish = max(result.finish, bus.minute)

    def prepare(self, orders):
        visits, timetable = [], []
        for run in orders["runs"]:
            stations = [stop["station"] for stop in run["stops"]]
            section = next(s for s in self.street.sections if set(stations) <= set(s))
            forward = section.index(stations[0]) < section.index(stations[-1])
            calls = [Call(station, None, None) for station in stations]
            timetable.append(calls)
            for i, call in enumerate(calls):
                stop = (
                    call.station,
                    section[-1 if forward else 0],
                    self.street.sections.index(section),
                )
                hold = None if i else run.get("hold_until_minute", 0)
                visits.append(Visit(call, stop, hold, calls[i + 1 :]))
        self.result.buses.append(timetable)
        return Bus(orders["depot"], visits, orders["depot"], orders["leave_minute"])

    def drive(self, bus):
        bus.step = "reach" if bus.visits else None
        for visit in bus.visits[:1]:
            speed = "loaded_kmh" if visit.hold is None else "empty_kmh"
            there = self.street.arrival(bus.minute, bus.place, visit.call.station, speed)
            bus.minute, bus.place = max(there, visit.hold or 0), visit.call.station

    def reach(self, bus, visit):
        bus.step, bus.reached = None, bus.minute
        self.at_stop[visit.stop].append(bus)
        if len(self.at_stop[visit.stop]) <= (self.street.berths(bus.place) or math.inf):
            self.take_berth(bus, bus.minute)

    def take_berth(self, bus, minute):
        visit, travel = bus.visits[0], self.street.travel
        visit.call.arrive = max(minute, bus.minute)
        self.result.queued[visit.stop] += visit.call.arrive - bus.reached
        for flow, appeared in bus.aboard:
            if flow[1] == bus.place:
                self.result.delays[flow].append(visit.call.arrive - appeared)
                visit.call.alighting += 1
        bus.aboard = [person for person in bus.aboard if person[0][1] != bus.place]
        bus.minute = visit.call.arrive + visit.call.alighting * travel.get("alight_seconds", 0) / 60
        bus.step = "board" if visit.onward else "leave"
        bus.minute += travel.get("dwell_minutes", 0) if visit.onward else 0

    def board(self, bus, visit):
        self.give_up(bus.minute)
        flows = [(bus.place, call.station) for call in visit.onward]
        queues = [self.present(flow, bus.minute) for flow in flows]
        free = self.street.seats(bus.depot) - len(bus.aboard)
        if self.street.scenario.get("options", {}).get("boarding") == "even":
            queues = [math.ceil(queues[0] / self.runs_left[flows[0]])]
            self.runs_left[flows[0]] -= 1
        for flow, count in zip(flows, share_seats(free, queues), strict=True):
            for _ in range(count):
                appeared = self.waiting[flow].pop(0)
                bus.aboard.append((flow, appeared))
                self.result.waits.append(bus.minute - appeared)
                visit.call.board[flow[1]] = count
        seconds = sum(visit.call.board.values()) * self.street.travel.get("board_seconds", 0)
        bus.step, bus.minute = "leave", bus.minute + seconds / 60

    def leave(self, bus, visit):
        visit.call.depart = bus.minute
        self.result.stays[visit.stop].append((bus.reached, bus.minute))
        others = self.at_stop[visit.stop] = [b for b in self.at_stop[visit.stop] if b is not bus]
        if queueing := [other for other in others if other.step is None]:
            self.take_berth(queueing[0], bus.minute)
        del bus.visits[0]
        self.drive(bus)

    def present(self, flow, minute):
        return sum(appeared <= minute + INSTANT for appeared in self.waiting.get(flow, ()))

    def give_up(self, now):
        while self.leaving and self.leaving[0]["minute"] + INSTANT < now:
            row = self.leaving.pop(0)
            flow = row["from"], row["to"]
            del self.waiting.get(flow, [])[
                : min(row["passengers"], self.present(flow, row["minute"]))
            ]
