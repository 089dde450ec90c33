"""Plays a plan out one passenger at a time."""

import math
from collections import Counter
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from functools import cache, partial

from tests.solver.oracles.travel import minutes_between

INSTANT = 1e-6


@dataclass
class Call:
    station: str
    arrive: float
    depart: float
    board: dict = field(default_factory=dict)
    alighting: int = 0


@dataclass
class Replay:
    cost: float = 0
    finish: float = 0
    unserved: int = 0
    buses: list = field(default_factory=list)  # [bus][run][stop] → Call
    delays: dict = field(default_factory=dict)  # (from, to) → one delay per served passenger

    @property
    def delay(self):
        delays = [delay for flow in self.delays.values() for delay in flow]
        return math.fsum(delays) / len(delays) if delays else 0


class Simulator:
    """`flows` are as a plan lists them. A bus is (depot, runs, leave minute or None)."""

    def __init__(self, scenario, flows):
        self.scenario = scenario
        self.depots = {depot["id"]: depot for depot in scenario["depots"]}
        self.minutes = cache(partial(minutes_between, scenario))
        self.limit = scenario.get("time_limit_minutes", 180) + INSTANT
        self.people = {(flow["from"], flow["to"]): _appearances(flow) for flow in flows}

    def vehicle(self, depot):
        return self.scenario["bus"] | self.depots[depot].get("bus", {})

    def seats(self, depot):
        vehicle = self.vehicle(depot)
        return int(vehicle["capacity"] * Decimal(str(vehicle.get("load_factor", 1))))

    def ready(self, depot):
        minute = Decimal(str(self.depots[depot].get("ready_minute", 0)))
        return float(minute.quantize(Decimal("0.01"), ROUND_CEILING))

    def drive(self, depot, runs, leave):
        now, here, timetable = leave, depot, []
        for run in runs:
            timetable.append([])
            for i, station in enumerate(run):
                now += self.minutes(here, station, "loaded_kmh" if i else "empty_kmh")
                dwell = self.scenario["travel"].get("dwell_minutes", 0) if i + 1 < len(run) else 0
                timetable[-1].append(Call(station, now, now + dwell))
                now, here = now + dwell, station
        return timetable

    def replay(self, buses):
        result, departures = Replay(delays={flow: [] for flow in self.people}), []
        for depot, runs, leave in buses:
            leave = self.ready(depot) if leave is None else leave
            timetable, vehicle = self.drive(depot, runs, leave), self.vehicle(depot)
            finish = timetable[-1][-1].arrive
            result.cost += vehicle["cost_per_dispatch"]
            result.cost += vehicle["cost_per_hour"] * (finish - leave) / 60
            result.finish = max(result.finish, finish)
            result.buses.append(timetable)
            seats = self.seats(depot)
            departures += [(run[i:], seats) for run in timetable for i in range(len(run) - 1)]

        departures.sort(key=lambda departure: round(departure[0][0].depart, 6))
        queues = {flow: list(people) for flow, people in self.people.items()}
        runs_left = Counter((calls[0].station, calls[1].station) for calls, _ in departures)
        for (here, *onward), seats in departures:
            flows = [(here.station, call.station) for call in onward]
            free = seats - sum(call.alighting for call in onward)
            waiting = [
                sum(minute <= here.depart + INSTANT for minute in queues.get(flow, ()))
                for flow in flows
            ]
            if self.scenario.get("options", {}).get("boarding") == "even":
                counts = [min(math.ceil(waiting[0] / runs_left[flows[0]]), free)]
                runs_left[flows[0]] -= 1
            else:
                counts = share_seats(free, waiting)
            for flow, there, count in zip(flows, onward, counts, strict=True):
                if count:
                    result.delays[flow] += [
                        there.arrive - minute for minute in queues[flow][:count]
                    ]
                    del queues[flow][:count]
                    here.board[there.station] = count
                    there.alighting += count
        result.unserved = sum(map(len, queues.values()))
        return result


def _appearances(flow):
    minutes = []
    for window in flow["windows"]:
        first, last, size = window["from_minute"], window["until_minute"], window["passengers"]
        minutes += [first + (last - first) * (n + 0.5) / size for n in range(size)]
    return sorted(minutes)


def share_seats(free, waiting):
    if sum(waiting) <= free:
        return waiting
    counts = []
    for k in range(1, len(waiting) + 1):
        together = Fraction(free * sum(waiting[:k]), sum(waiting))
        counts.append(math.floor(together + Fraction(1, 2)) - sum(counts))
    return counts
