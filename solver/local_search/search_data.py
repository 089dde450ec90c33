"""A problem in the form that the search kernels read."""

from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, kernel_part, record
from solver.local_search.runs import first_stop, lane_of, last_stop, make_run, stops_of
from solver.model.flows import INSTANT, Crowd
from solver.model.problem import Problem
from solver.scenario import STRATEGIES, Strategy

SINGLE, COMBINED, ALL_STOP, FLEXIBLE, ROUTES = range(len(STRATEGIES))
SHARED_BIT = 1 << 62  # for the flows of a platform that has more flows than a word has bits

RULES = record("f8 dwell limit", "i8 strategy max_buses seats", "? even timed")
PLACE = record("u4 station platform")
LINK = record("f8 minutes", "i8 flow")
DEPOT = record("f8 ready dispatch per_minute", "i8 seats first_slot end_slot")
FLOW = record("i8 run bit passengers", "f8 last_appearance")


class SearchData(NamedTuple):
    """A platform is where a lane's departures from one station queue.

    Lanes on shared track carry the same flows, and then share their platforms. Platforms are
    numbered along each lane. A slot is one bus that a depot could send.
    """

    rules: Records  # `seats` is the largest bus; `timed` says that leaving later can pay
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
    crowd: Crowd


def build_search_data(problem: Problem, strategy: Strategy) -> SearchData:
    lanes, flows = problem.lanes, problem.flows
    longest = max(map(len, lanes))
    places = np.zeros((len(lanes), longest), PLACE)
    links = np.zeros((len(lanes), longest, longest), LINK)
    links["flow"] = -1
    for lane, stations in enumerate(lanes):
        size, block = len(stations), np.ix_(stations, stations)
        places["station"][lane, :size] = stations
        links["minutes"][lane, :size, :size] = problem.travel.loaded[block]
        links["flow"][lane, :size, :size] = np.triu(problem.flow_between[block] + 1, 1) - 1

    about = np.zeros(len(flows), FLOW)
    about["passengers"] = flows.passengers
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
        _rules(problem, strategy),
        np.array([len(stations) for stations in lanes]),
        places,
        links,
        problem.travel.empty,
        problem.travel.approach,
        _depots(problem),
        about,
        by_platform,
        first,
        np.searchsorted(flows.origin, np.arange(len(problem.stations) + 1)),
        flows.crowd,
    )


def _rules(problem: Problem, strategy: Strategy) -> Records:
    rules = np.zeros(1, RULES)[0]
    rules["dwell"] = problem.travel.dwell
    rules["limit"] = problem.scenario.time_limit_minutes + INSTANT / 2
    rules["strategy"] = STRATEGIES.index(strategy)
    rules["max_buses"] = problem.max_buses
    rules["seats"] = problem.fleet.seats[problem.fleet.buses > 0].max()
    rules["even"] = problem.options.boarding == "even"
    rules["timed"] = not problem.flows.all_present
    return rules


def _depots(problem: Problem) -> Records:
    fleet = problem.fleet
    slots = np.minimum(fleet.buses, problem.max_buses)
    depots = np.zeros(len(slots), DEPOT)
    depots["ready"], depots["seats"] = fleet.ready_minute, fleet.seats
    depots["dispatch"], depots["per_minute"] = fleet.cost_per_dispatch, fleet.cost_per_hour / 60
    depots["end_slot"] = np.cumsum(slots)
    depots["first_slot"] = depots["end_slot"] - slots
    return depots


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
    """From reaching its first stop to reaching its last."""
    stops, minutes = stops_of(run), 0.0
    while stops & (stops - 1):
        onward = stops & (stops - 1)
        link = data.links[lane_of(run), first_stop(stops), first_stop(onward)]
        minutes += data.rules.dwell + link.minutes
        stops = onward
    return minutes
