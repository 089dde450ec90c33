"""From a plan in force, and what has changed, to the scenario of a re-plan.

Scenarios, plans and changes are JSON in its clean form. A fault's pointer is into the changes.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from solver.counts import Pair, queues_by_pair, surplus
from solver.evaluate import problem_to_play
from solver.model.flows import INSTANT
from solver.notices import Notice, ScenarioError, listing
from solver.plan import Plan, with_ids
from solver.scenario import Json, Scenario, orders_from_dict
from solver.simulation.underway import carry_on
from solver.simulation.violations import faulty_runs
from solver.situation import bus_positions
from solver.standing import bus_faults, standing_orders

Row = dict[str, Any]


def situation(scenario: Json, plan: Json, minute: float) -> Row:
    """The queues and the buses as the plan expects them at a minute."""
    played = _play(scenario, plan)
    queues = queues_by_pair(played, minute).items()
    return {
        "minute": minute,
        "waiting": [{"station": a, "to": b, "passengers": people} for (a, b), people in queues],
        "buses": bus_positions(played, minute),
    }


def replan(scenario: Json, plan: Json, changes: Json) -> Row:
    """The scenario that pins the plan's past. Raises `ScenarioError` for changes that cannot be."""
    now: float = changes["now_minute"]
    parent = _play(scenario, plan)
    revised = _revised(scenario, changes)
    faults = [*_time_faults(scenario, revised, changes)] or [
        *_reopening_faults(scenario, changes),
        *_demand_faults(revised, changes),
        *bus_faults(parent, changes.get("buses", ())),
        *_depot_faults(scenario, parent, changes),
    ]
    try:
        more = surplus(parent, now, changes.get("waiting", ()))
    except ScenarioError as refusal:
        faults += refusal.faults
    if faults:
        raise ScenarioError(faults)

    # Those whom a count finds after trains have returned were there when they did.
    appeared = min(now, revised.get("reopens_minute", now))
    factor = revised.get("demand_factor", 1)
    revised["demand"] += [_row(pair, n / factor, appeared) for pair, n in more.items() if n > 0]
    gave_up = [
        {"from": a, "to": b, "minute": now, "passengers": -n} for (a, b), n in more.items() if n < 0
    ]
    revised["underway"] = {
        "now_minute": now,
        "buses": standing_orders(parent, now, changes.get("buses", ())),
        "gave_up": [*scenario.get("underway", {}).get("gave_up", ()), *gave_up],
    }
    _check_past(parent, Scenario.from_dict(revised), changes, more)
    return revised


def _play(scenario: Json, plan: Json) -> Plan:
    parsed, orders = Scenario.from_dict(scenario), orders_from_dict(plan)
    problem = problem_to_play(parsed, orders)
    faults = list(faulty_runs(problem, orders, "/plan"))
    orders = with_ids(orders, problem.standing)
    if len({bus.id for bus in orders}) < len(orders):
        faults.append(Notice("repeated_bus", "Two buses of the plan have one id.", "/plan/buses"))
    if faults:
        raise ScenarioError(faults)
    return Plan.of(problem, orders, keep_ids=True)


def _row(pair: Pair, passengers: float, minute: float) -> Row:
    span = {"from_minute": minute, "until_minute": minute}
    return {"from": pair[0], "to": pair[1], "passengers": passengers} | span


def _revised(scenario: Json, changes: Json) -> Row:
    """The scenario with the changes that need no knowledge of the plan."""
    now, revised = changes["now_minute"], dict(scenario)
    revised |= {
        key: changes[key] for key in ("reopens_minute", "time_limit_minutes") if key in changes
    }
    added = [{"from_minute": now, **row} for row in changes.get("demand", ())]
    revised["demand"] = [*scenario["demand"], *added]

    stale = dict.fromkeys(("start_from", "start_from_plans"))  # plans that know no past
    options = {**scenario.get("options", {}), **stale, **changes.get("options", {})}
    revised["options"] = {key: value for key, value in options.items() if value is not None}

    depots = {depot["id"]: depot for depot in scenario["depots"]}
    for row in changes.get("depots", ()):
        was = depots.get(row["id"], {})
        vehicle = {"bus": was.get("bus", {}) | row["bus"]} if "bus" in row else {}
        depots[row["id"]] = was | row | vehicle
    revised["depots"] = list(depots.values())

    if "driving_factor" in changes:
        past = [s for s in scenario["travel"].get("slowdowns", ()) if s["from_minute"] < now]
        slowdowns = [*past, {"from_minute": now, "factor": changes["driving_factor"]}]
        revised["travel"] = {**scenario["travel"], "slowdowns": slowdowns}
    return revised


def _time_faults(scenario: Json, revised: Json, changes: Json) -> Iterator[Notice]:
    now, before = changes["now_minute"], scenario.get("underway", {}).get("now_minute", 0)
    limit = revised.get("time_limit_minutes", Scenario.time_limit_minutes)
    if now < before:
        detail = f"This plan was made at minute {before:g}. A re-plan cannot go back to {now:g}."
        yield Notice("before_parent", detail, "/now_minute")
    elif now > limit:
        detail = (
            f"Minute {now:g} is past the time limit of {limit:g}. Give a later time_limit_minutes."
        )
        yield Notice("past_time_limit", detail, "/now_minute")


def _reopening_faults(scenario: Json, changes: Json) -> Iterator[Notice]:
    now, before = changes["now_minute"], scenario.get("reopens_minute")
    if (reopens := changes.get("reopens_minute", before)) != before and reopens < now:
        detail = (
            f"Minute {reopens:g} has passed, and the plan may have carried people who came since. "
            f"If trains run again, give {now:g}, and count the queues."
        )
        yield Notice("rewrites_past", detail, "/reopens_minute")


def _demand_faults(revised: Json, changes: Json) -> Iterator[Notice]:
    now, reopens = changes["now_minute"], revised.get("reopens_minute")
    stations = {station["id"] for station in revised["stations"]}
    for i, row in enumerate(changes.get("demand", ())):
        pointer, first = f"/demand/{i}", row.get("from_minute", now)
        for end in ("from", "to"):
            if row[end] not in stations:
                detail = f"The scenario has no station {row[end]}."
                yield Notice("unknown_station", detail, f"{pointer}/{end}")
        if first < now:
            detail = (
                f"Added demand starts at minute {now:g} or later, not {first:g}. "
                "Count those who are there already in `waiting`."
            )
            yield Notice("rewrites_past", detail, f"{pointer}/from_minute")
        elif row.get("until_minute", first) < first:
            detail = (
                f"The row starts at minute {first:g}, so it cannot end at {row['until_minute']:g}."
            )
            yield Notice("rewrites_past", detail, f"{pointer}/until_minute")
        elif reopens is not None and first > reopens + INSTANT:
            detail = f"Trains run again from minute {reopens:g}, so nobody appears at {first:g}."
            yield Notice("after_reopening", detail, pointer)


def _depot_faults(scenario: Json, parent: Plan, changes: Json) -> Iterator[Notice]:
    depots, seen = {depot["id"]: depot for depot in scenario["depots"]}, set()
    stations = {station["id"] for station in scenario["stations"]}
    for i, row in enumerate(changes.get("depots", ())):
        name, pointer = row["id"], f"/depots/{i}"
        if name in seen or name in stations:
            detail = (
                f"{name} is a station." if name in stations else f"Depot {name} is given twice."
            )
            yield Notice("duplicate_id", detail, f"{pointer}/id")
        elif name in depots:
            was = {"ready_minute": 0, **depots[name]}
            was["bus"] = {"load_factor": 1} | scenario["bus"] | was.get("bus", {})
            leaves = (bus.leave_minute or 0 for bus in parent.orders if bus.depot == name)
            gone = [minute for minute in leaves if minute < changes["now_minute"] - INSTANT]
            yield from _changed_depot(was, row, gone, pointer)
        elif "buses" not in row:
            detail = f"There is no depot {name}, only {listing(depots)}. A new one needs `buses`."
            yield Notice("unknown_depot", detail, f"{pointer}/id")
        seen.add(name)


def _changed_depot(was: Json, row: Json, gone: Sequence[float], pointer: str) -> Iterator[Notice]:
    """`gone` has the minutes at which its buses have left."""
    if not gone:
        return
    left = f"{len(gone)} of the buses of {was['id']} have left"
    if row.get("buses", len(gone)) < len(gone):
        detail = f"{left}. `buses` counts those too, so it is {len(gone)} or more."
        yield Notice("rewrites_past", detail, f"{pointer}/buses")
    rewrites = {key: row.get(key, was.get(key)) != was.get(key) for key in ("lat", "lon")}
    rewrites["bus"] = was["bus"] | row.get("bus", {}) != was["bus"]
    rewrites["ready_minute"] = row.get("ready_minute", 0) > min(gone)
    for key in filter(rewrites.get, rewrites):
        detail = f"{left}, so its `{key}` stays. Add a depot for buses that differ."
        yield Notice("rewrites_past", detail, f"{pointer}/{key}")


def _check_past(parent: Plan, revised: Scenario, changes: Json, more: Mapping[Pair, int]) -> None:
    """Play the standing orders out again, to be sure that the changes mean what they say."""
    now, problem = changes["now_minute"], problem_to_play(revised, parent.orders)
    again = Plan.of(problem, carry_on(problem))
    was, reopens = parent.problem.scenario, parent.problem.scenario.reopens_minute
    if again.past(now) != parent.past(now):
        if was.options.boarding != revised.options.boarding:
            detail = f"People have boarded by the rule {was.options.boarding}, so it stays."
            pointer = "/options/boarding"
        elif was.options.boarding == "even":
            detail = (
                "Even boarding shares people among the runs still to come, so these changes would "
                "alter loads that have left. Plan with first_come to follow an incident."
            )
            pointer = ""
        elif reopens is not None and reopens < now:
            detail = (
                f"The plan had trains back at minute {reopens:g}, and people added since would "
                "have caught buses that have left. Re-plan from a plan without that reopens_minute."
            )
            pointer = "/waiting" if reopens == revised.reopens_minute else "/reopens_minute"
        else:
            detail, pointer = f"The changes alter stops that buses left before minute {now:g}.", ""
        raise ScenarioError([Notice("rewrites_past", detail, pointer)])

    # On shared track, a trip between two closed stations may go by a line that still runs.
    flows = queues_by_pair(again, now)
    sizes = dict(zip(flows, problem.flows.passengers.tolist(), strict=True))
    before = dict(
        zip(queues_by_pair(parent, now), parent.problem.flows.passengers.tolist(), strict=True)
    )
    cut_short = reopens != revised.reopens_minute
    for (a, b), people in more.items():
        if people > 0 and sizes.get((a, b), 0) < people + (
            0 if cut_short else before.get((a, b), 0)
        ):
            detail = f"People from {a} to {b} have another way by rail, so they join no queue."
            raise ScenarioError([Notice("outside_section", detail, "/waiting")])
