"""Holds the solver's plans and fronts against the oracles."""

from collections import Counter
from itertools import pairwise

from pytest import approx

from tests.solver.cases import evaluated, points_of
from tests.solver.oracles.simulator import Simulator
from tests.solver.oracles.strategies import obeys


def rounded(value):
    """Equal to any two-decimal rounding of the value."""
    return approx(value, abs=0.005001, rel=1e-12)


def buses_of(plan):
    return [
        (
            bus["depot"],
            [[stop["station"] for stop in run["stops"]] for run in bus["runs"]],
            bus["leave_minute"],
        )
        for bus in plan["buses"]
    ]


def assert_matches(plan, replay):
    """Every figure, time and load of a plan's JSON is the oracle's."""
    for bus, timetable in zip(plan["buses"], replay.buses, strict=True):
        for run, calls in zip(bus["runs"], timetable, strict=True):
            assert run["stops"] == [
                {
                    "station": call.station,
                    "arrive_minute": rounded(call.arrive),
                    "depart_minute": rounded(call.depart),
                    "board": call.board,
                }
                for call in calls
            ]
    for flow in plan["flows"]:
        delays = replay.delays[flow["from"], flow["to"]]
        assert flow["served"] == len(delays)
        assert flow["delay_minutes"] == (rounded(sum(delays) / len(delays)) if delays else None)
    assert plan["unserved"] == replay.unserved
    assert plan["cost"] == rounded(replay.cost)
    assert plan["delay_minutes"] == rounded(replay.delay)
    assert plan["finish_minute"] == rounded(replay.finish)


def assert_valid(scenario, front):
    """Cheapest first, none dominated, and each plan keeps the rules and scores as it says."""
    for (cost, delay), (next_cost, next_delay) in pairwise(points_of(front)):
        assert cost < next_cost
        assert delay > next_delay
    assert len({plan.unserved for plan in front.plans}) == 1
    assert 0 <= front.compromise < len(front.plans)
    told = any(warning.code.startswith("shortfall") for warning in front.warnings)
    assert told == bool(front.plans[0].unserved)

    options, sections = scenario.get("options", {}), _sections(front)
    simulator = _simulator(scenario, front)
    for plan in (plan.to_dict() for plan in front.plans):
        buses = buses_of(plan)
        replay = simulator.replay(buses)
        assert_matches(plan, replay)
        assert replay.finish <= simulator.limit
        assert plan["buses_used"] == len(buses) <= options.get("max_buses", len(buses))
        for depot, sent in Counter(depot for depot, _, _ in buses).items():
            assert sent <= simulator.depots[depot]["buses"]
        for depot, runs, leave in buses:
            assert obeys(options.get("strategy", "flexible"), runs, sections)
            assert round(leave, 2) == leave >= simulator.ready(depot)


def assert_scores_the_same_again(scenario, front):
    for plan in (plan.to_dict() for plan in front.plans):
        again = evaluated(scenario, *plan["buses"])
        assert again["violations"] == []
        for key in plan.keys() - {"buses", "allocation"}:
            assert again[key] == plan[key]
        assert [bus["runs"] for bus in again["buses"]] == [bus["runs"] for bus in plan["buses"]]


def needless_service(scenario, front):
    """(plan, bus, fewer runs), where a plan is no worse without a run or stop that nobody uses."""
    strategy = scenario.get("options", {}).get("strategy", "flexible")
    simulator, sections = _simulator(scenario, front), _sections(front)
    for number, plan in enumerate(front.plans):
        buses = buses_of(plan.to_dict())
        before = simulator.replay(buses)
        for i, (depot, runs, leave) in enumerate(buses):
            for fewer in _without_idle_parts(runs, before.buses[i]):
                if fewer and not obeys(strategy, fewer, sections):
                    continue
                kept = [(depot, fewer, leave)] if fewer else []
                after = simulator.replay([*buses[:i], *kept, *buses[i + 1 :]])
                if (
                    after.finish <= simulator.limit
                    and after.unserved <= before.unserved
                    and after.cost <= before.cost + 1e-9
                    and after.delay <= before.delay + 1e-9
                ):
                    yield number, buses[i], fewer


def _without_idle_parts(runs, timetable):
    idle = [[not (call.board or call.alighting) for call in calls] for calls in timetable]
    for k, run in enumerate(runs):
        for size in (1, 2):  # a relay can only lose a whole cycle
            if all(map(all, idle[k : k + size])):
                yield runs[:k] + runs[k + size :]
        for i in range(len(run)):
            if idle[k][i]:
                yield [*runs[:k], run[:i] + run[i + 1 :], *runs[k + 1 :]]


def _sections(front):
    return [section["stations"] for section in front.summary["sections"]]


def _simulator(scenario, front):
    return Simulator(scenario, front.plans[0].to_dict()["flows"])
