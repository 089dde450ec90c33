"""Holds the solver's plans and fronts against the oracles."""

from collections import Counter
from itertools import pairwise

from pytest import approx

from tests.solver.cases import carried_on, evaluated, points_of
from tests.solver.oracles.simulator import Simulator
from tests.solver.oracles.strategies import obeys
from tests.solver.oracles.street import Street


def rounded(value):
    """Equal to any two-decimal rounding of the value."""
    return approx(value, abs=0.005001, rel=1e-12)


def buses_of(plan):
    return [(bus["depot"], runs_of(bus), bus["leave_minute"]) for bus in plan["buses"]]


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


def runs_of(bus):
    return [[stop["station"] for stop in run["stops"]] for run in bus["runs"]]


def assert_plays_out(scenario, plan, sections):
    """As `assert_matches`, with all that the street adds. Returns the oracle's street and day."""
    street = Street(scenario, plan["flows"], sections)
    replay = street.play(plan["buses"])
    assert_matches(plan, replay)
    most = scenario.get("options", {}).get("max_wait_minutes", float("inf"))
    assert plan["longest_wait_minutes"] == rounded(max([0, *replay.waits]))
    assert plan["waited_too_long"] == sum(wait > most + 1e-6 for wait in replay.waits)
    assert plan["berth_wait_minutes"] == rounded(replay.queued.total())
    routes = {frozenset(run) for bus in plan["buses"] for run in runs_of(bus)}
    assert plan["route_count"] == len(plan["routes"]) == len(routes)

    def running_order(stop):
        section = sections[stop[2]]
        backward = stop[1] == section[0]
        return stop[2], backward, section.index(stop[0]) * (-1 if backward else 1)

    assert plan["stops"] == [
        {
            "station": stop[0],
            "toward": stop[1],
            "berths": street.berths(stop[0]),
            "peak_buses": replay.peak(stop),
            "berth_wait_minutes": rounded(replay.queued[stop]),
        }
        for stop in sorted(replay.stays, key=running_order)
    ]
    return street, replay


def assert_keeps_the_rules(scenario, plan, sections):
    """It scores as it says, and breaks no rule with anything that a re-plan can still change."""
    street, replay = assert_plays_out(scenario, plan, sections)
    options, now = scenario.get("options", {}), street.underway.get("now_minute", 0)
    strategy = options.get("strategy", "flexible")
    standing = {bus["id"]: bus for bus in street.underway.get("buses", ())}
    sent, routes = {bus["id"]: bus for bus in plan["buses"]}, set()
    assert plan["buses_used"] == len(sent) == len(plan["buses"])
    for bus, timetable in zip(plan["buses"], replay.buses, strict=True):
        was, runs = standing.get(bus["id"], {}), runs_of(bus)
        fixed, free = was.get("fixed_runs", 0), max(now, was.get("free_minute", 0))
        assert bus["depot"] == was.get("depot", bus["depot"])
        if fixed:
            assert _begun(bus, fixed) == _begun(was, fixed)
        else:
            assert round(bus["leave_minute"], 2) == bus["leave_minute"]
            assert bus["leave_minute"] >= max(street.ready(bus["depot"]), free - 1e-6)
        if len(runs) == fixed > 0:
            continue
        assert not was.get("out_of_service")
        assert obeys(strategy, runs[fixed:], sections) or obeys(strategy, runs, sections)
        assert timetable[-1][-1].depart <= street.limit
        routes |= set(map(frozenset, runs[fixed:]))
        if fixed:
            soonest = street.arrival(free, runs[fixed - 1][-1], runs[fixed][0], "empty_kmh")
            assert timetable[fixed][0].arrive >= soonest - 0.011

    on_road = [name for name, bus in standing.items() if bus.get("fixed_runs")]
    broken = {name: bus for name, bus in standing.items() if bus.get("out_of_service")}
    assert sent.keys() >= set(on_road)
    assert len(sent) <= max(options.get("max_buses", len(sent)), len(on_road))
    for depot, taken in Counter(bus["depot"] for bus in (broken | sent).values()).items():
        assert taken <= street.depots[depot]["buses"]
    if strategy == "routes":
        assert len(routes) <= options.get("max_routes", 4 * len(sections))
    changed = sum(
        runs_of(bus) != runs_of(sent.get(name, {"runs": []}))
        for name, bus in standing.items()
        if name not in broken
    )
    assert plan["buses_changed"] == changed
    if changed > options.get("max_changes", changed):
        assert changed <= carried_on(scenario)["buses_changed"]


def _begun(bus, fixed):
    holds = [run.get("hold_until_minute") for run in bus["runs"][:fixed]]
    return bus["leave_minute"], runs_of(bus)[:fixed], holds


def assert_valid(scenario, front):
    """Cheapest first, none dominated, and each plan keeps the rules and scores as it says."""
    for (cost, delay), (next_cost, next_delay) in pairwise(points_of(front)):
        assert cost < next_cost
        assert delay > next_delay
    assert len({(plan.unserved, plan.waited_too_long) for plan in front.plans}) == 1
    assert 0 <= front.compromise < len(front.plans)
    told = any(warning.code.startswith("shortfall") for warning in front.warnings)
    assert told == bool(front.plans[0].unserved)
    for plan in front.plans:
        assert_keeps_the_rules(scenario, plan.to_dict(), _sections(front))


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
        if plan.itineraries.hold.any():
            continue  # This oracle knows no holds, and would find other runs idle.
        buses = buses_of(plan.to_dict())
        before = simulator.replay(buses)
        for i, (depot, runs, leave) in enumerate(buses):
            for fewer in _without_idle_parts(runs, before.buses[i]):
                if fewer and not obeys(strategy, fewer, sections):
                    continue
                if strategy == "routes" and fewer and set(fewer[0]) != set(runs[0]):
                    continue  # A route's stops are not one bus's to drop.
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
