"""A problem in the form that the search kernels read."""

from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, kernel_part, record
from solver.model.flows import INSTANT, Crowd
from solver.model.problem import Problem
from solver.scenario import STRATEGIES, Strategy
from solver.simulation.street import ANY_NUMBER, Street, build_street
from solver.timetable.runs import (
    NO_RUN,
    first_stop,
    lane_of,
    last_stop,
    make_run,
    reverse,
    stops_of,
)
from solver.timetable.supply import Past, Supply, find_supply

SINGLE, COMBINED, ALL_STOP, FLEXIBLE, ROUTES = range(len(STRATEGIES))
SHARED_BIT = 1 << 62  # for the flows of a platform that has more flows than a word has bits

CHANGE_MINUTES = 5.0  # of a bus's time: what new orders must gain to be worth a call to its driver

RULES = record(
    "f8 limit max_wait change_price",
    "i8 strategy max_buses most_sent max_routes max_changes seats",
    "? even holds",
    "? timed",  # leaving later can pay
    "? berths",  # a bus may have to queue
    "? kerbside",  # a bus's times depend on its load, or on other buses
    "? replayed",  # the timetable only estimates, and the simulator has the last word
)
PLACE = record("u4 station platform")
LINK = record("f8 minutes", "i8 flow")
FLOW = record("i8 run bit passengers", "f8 last_appearance")


class SearchData(NamedTuple):
    """A platform is where a lane's departures from one station queue.

    Lanes on shared track carry the same flows, and then share their platforms. Platforms are
    numbered along each lane.
    """

    rules: Records  # `seats` is the largest bus
    lane_size: Ints
    places: Records  # [lane, position]
    links: Records  # [lane, position, later position]
    empty: Floats  # [station, station]
    approach: Floats  # [depot, station]
    depots: Records
    flows: Records  # `run` is the flow's express; `bit` tells it apart on its platform
    platform_flows: Ints  # flows by platform
    first_platform_flow: Ints
    first_flow_from: Ints  # per station: flows are numbered by origin
    crowd: Crowd  # those who are still to be carried
    kerb: Records
    slowdowns: Records
    street: Street
    past: Past


def build_search_data(problem: Problem, strategy: Strategy) -> SearchData:
    lanes, flows = problem.lanes, problem.flows
    street = build_street(problem)
    supply, longest = find_supply(problem, street), max(map(len, lanes))
    places = np.zeros((len(lanes), longest), PLACE)
    links = np.zeros((len(lanes), longest, longest), LINK)
    links["flow"] = -1
    for lane, stations in enumerate(lanes):
        size, block = len(stations), np.ix_(stations, stations)
        places["station"][lane, :size] = stations
        links["minutes"][lane, :size, :size] = problem.travel.loaded[block]
        links["flow"][lane, :size, :size] = np.triu(problem.flow_between[block] + 1, 1) - 1

    about = np.zeros(len(flows), FLOW)
    about["passengers"] = np.diff(supply.crowd.first)
    about["last_appearance"] = flows.crowd.minutes[flows.crowd.first[1:] - 1]
    platform = np.arange(places.size)
    home = np.full(len(flows), -1)
    for lane, a, b in np.argwhere(links["flow"] >= 0).tolist():
        flow, place = links["flow"][lane, a, b], lane * longest + a
        if home[flow] < 0:
            home[flow], about["run"][flow] = place, make_run(lane, 1 << a | 1 << b)
        elif platform[place] != platform[home[flow]]:
            platform[platform == platform[place]] = platform[home[flow]]
    places["platform"] = platform.reshape(places.shape)
    by_platform = np.argsort(platform[home], kind="stable")
    first = np.searchsorted(platform[home][by_platform], np.arange(places.size + 1))
    rank = np.arange(len(flows)) - first[platform[home][by_platform]]
    about["bit"][by_platform] = 1 << np.minimum(rank, SHARED_BIT.bit_length() - 1)

    return SearchData(
        _rules(problem, strategy, street, supply),
        np.array([len(stations) for stations in lanes]),
        places,
        links,
        problem.travel.empty,
        supply.approach,
        supply.depots,
        about,
        by_platform,
        first,
        np.searchsorted(flows.origin, np.arange(len(problem.stations) + 1)),
        supply.crowd,
        street.kerb,
        street.slowdowns,
        street,
        supply.past,
    )


def _rules(problem: Problem, strategy: Strategy, street: Street, supply: Supply) -> Records:
    options, underway, depots = problem.options, problem.scenario.underway, supply.depots
    slots = depots["end_slot"] - depots["first_slot"]
    rules = np.zeros(1, RULES)[0]
    rules["limit"] = problem.scenario.time_limit_minutes + INSTANT / 2
    rules["max_wait"] = street.terms["max_wait"]
    rules["change_price"] = CHANGE_MINUTES * depots["per_minute"].max()
    rules["strategy"] = STRATEGIES.index(strategy)
    rules["most_sent"] = supply.most_sent
    rules["max_buses"] = min(slots.sum(), supply.most_sent + slots[depots["on_road"]].sum())
    rules["max_routes"] = problem.max_routes
    rules["max_changes"] = len(depots) if options.max_changes is None else options.max_changes
    forced = depots["cut_short"]  # those with no slot count too, but the search never sees them
    rules["max_changes"] = max(rules["max_changes"], forced.sum()) - (forced & (slots == 0)).sum()
    rules["seats"] = depots["seats"][slots > 0].max(initial=1)
    rules["even"], rules["holds"] = options.boarding == "even", options.may_hold
    rules["berths"] = (street.stops["berths"] != ANY_NUMBER).any()
    rules["timed"] = rules["berths"] or not problem.flows.all_present
    rules["kerbside"] = rules["berths"] or street.kerb["board"] or street.kerb["alight"]
    rules["replayed"] = rules["kerbside"] or underway is not None
    return rules


@kernel_part
def origin_of(data: SearchData, run: int) -> int:
    return int(data.places[lane_of(run), first_stop(run)].station)


@kernel_part
def end_of(data: SearchData, run: int) -> int:
    return int(data.places[lane_of(run), last_stop(run)].station)


@kernel_part
def full_run(data: SearchData, lane: int) -> int:
    return make_run(lane, (1 << data.lane_size[lane]) - 1)


@kernel_part
def run_minutes(data: SearchData, run: int) -> float:
    """From reaching its first stop to reaching its last, with nobody aboard and nothing slowed."""
    stops, minutes = stops_of(run), 0.0
    while stops & (stops - 1):
        onward = stops & (stops - 1)
        link = data.links[lane_of(run), first_stop(stops), first_stop(onward)]
        minutes += data.kerb.dwell + link.minutes
        stops = onward
    return minutes


@kernel_part
def way_back(data: SearchData, run: int) -> int:
    return reverse(run, data.lane_size[lane_of(run)])


@kernel_part
def route_of(data: SearchData, run: int) -> int:
    """A route is known by its forward run."""
    return way_back(data, run) if lane_of(run) & 1 else run


@kernel_part
def position_on(data: SearchData, run: int, station: int) -> int:
    """Where on its lane a run calls at a station, or -1."""
    lane = lane_of(run)
    position = data.street.position[lane >> 1, station]
    if position >= 0 and lane & 1:
        position = data.lane_size[lane] - 1 - position
    return position if position >= 0 and run >> position & 1 else -1


@kernel_part
def run_for(data: SearchData, run: int, flow: int) -> int:
    """The run or its way back, whichever carries a flow; NO_RUN if neither does."""
    express = data.flows[flow].run
    origin = position_on(data, run, origin_of(data, express))
    end = position_on(data, run, end_of(data, express))
    if origin < 0 or end < 0:
        return NO_RUN
    return run if origin < end else way_back(data, run)
