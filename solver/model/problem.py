"""A scenario, understood: its sections, flows, travel times and fleet as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.kernels.compiling import Ints
from solver.model.fleet import Fleet, find_fleet
from solver.model.flows import Flows, find_flows
from solver.model.plausibility import probable_mistakes
from solver.model.sections import Section, find_sections
from solver.model.travel import TravelTimes, find_travel_times
from solver.notices import Notice, ScenarioError
from solver.scenario import ROUTES_PER_SECTION, BusOrders, Options, Scenario, StandingOrders

MAX_LINE_STOPS = 50_000  # routing takes time in proportion to it


@dataclass(frozen=True)
class Problem:
    scenario: Scenario
    sections: tuple[Section, ...]
    stations: tuple[str, ...]  # the arrays' station numbers are positions in this
    flows: Flows
    travel: TravelTimes
    fleet: Fleet

    @property
    def options(self) -> Options:
        return self.scenario.options

    @property
    def passengers(self) -> int:
        return int(self.flows.passengers.sum())

    @property
    def max_buses(self) -> int:
        """The most buses that a plan can have."""
        total, most = int(self.fleet.buses.sum()), self.options.max_buses
        return total if most is None else min(total, most)

    @property
    def max_routes(self) -> int:
        """The most routes under the strategy `routes`."""
        return self.options.max_routes or ROUTES_PER_SECTION * len(self.sections)

    @cached_property
    def standing(self) -> dict[str | None, StandingOrders]:
        """The buses of a re-plan's standing orders, by id."""
        underway = self.scenario.underway
        return {bus.orders.id: bus for bus in underway.buses} if underway else {}

    def fixed_runs(self, bus: BusOrders) -> int:
        return self.standing[bus.id].fixed_runs if bus.id in self.standing else 0

    @property
    def is_plain(self) -> bool:
        """Whether a bus's times follow from its runs alone, and only cost and delay rank plans."""
        scenario, travel, options = self.scenario, self.scenario.travel, self.options
        kerbside = travel.board_seconds or travel.alight_seconds or travel.berths
        return not (
            kerbside
            or any(s.berths for s in scenario.stations if s.id in self.station_number)
            or travel.slowdowns
            or scenario.underway
            or options.max_wait_minutes is not None
        )

    @cached_property
    def station_number(self) -> dict[str, int]:
        return {station: i for i, station in enumerate(self.stations)}

    @cached_property
    def depot_number(self) -> dict[str, int]:
        return {depot.id: i for i, depot in enumerate(self.scenario.depots)}

    @cached_property
    def flow_between(self) -> Ints:
        """[station, station] → flow, or -1."""
        table = np.full((len(self.stations),) * 2, -1, np.int64)
        table[self.flows.origin, self.flows.destination] = np.arange(len(self.flows))
        return table

    def numbers(self, section: Section) -> list[int]:
        return [self.station_number[station] for station in section.stations]

    @cached_property
    def lanes(self) -> list[list[int]]:
        """The station numbers of each section, forward and then backward."""
        return [self.numbers(section)[::step] for section in self.sections for step in (1, -1)]

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "sections": [{"line": s.line, "stations": list(s.stations)} for s in self.sections],
            "flow_count": len(self.flows),
            "passengers": self.passengers,
            "ignored_passengers": self.flows.ignored_passengers,
        }

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(
            probable_mistakes(
                self.scenario, self.sections, self.flows, self.travel, self.station_number
            )
        )


def understand(scenario: Scenario, other_stations: Iterable[str] = ()) -> Problem:
    """The problem, whether or not a search could start on it."""
    if (stops := sum(len(line.stations) for line in scenario.lines)) > MAX_LINE_STOPS:
        detail = f"The lines have {stops:,} stops in all; at most {MAX_LINE_STOPS:,} are allowed."
        raise ScenarioError([Notice("too_many_stops", detail, "/lines")])
    sections = find_sections(scenario)
    stations = tuple(dict.fromkeys([*(s for x in sections for s in x.stations), *other_stations]))
    return Problem(
        scenario,
        sections,
        stations,
        find_flows(scenario, sections, stations),
        find_travel_times(scenario, stations),
        find_fleet(scenario.depots),
    )
