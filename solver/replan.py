"""From a plan in force, and what has changed, to the scenario of a re-plan.

Scenarios, plans and changes are JSON in its clean form. A fault's pointer is into the changes.
"""

from collections.abc import Mapping
from typing import Any

from solver.evaluate import problem_to_play
from solver.live.counts import Pair, come_by, queues_by_pair, surplus
from solver.live.demand import gave_up, revised_demand
from solver.live.refusals import change_faults
from solver.live.situation import bus_positions
from solver.live.standing import standing_orders
from solver.model.problem import Problem
from solver.notices import Notice, ScenarioError
from solver.plan import Plan, with_ids
from solver.scenario import Json, Scenario, orders_from_dict
from solver.simulation.underway import carry_on
from solver.simulation.violations import faulty_runs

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
    faults = change_faults(scenario, revised, parent, changes)
    try:
        more = surplus(parent, now, changes.get("waiting", ()))
    except ScenarioError as refusal:
        faults += refusal.faults
    if faults:
        raise ScenarioError(faults)

    revised |= revised_demand(scenario, parent.problem, changes, more)
    revised["underway"] = {
        "now_minute": now,
        "buses": standing_orders(parent, now, changes.get("buses", ())),
        "gave_up": [*scenario.get("underway", {}).get("gave_up", ()), *gave_up(more, now)],
    }
    _check_past(parent, Scenario.from_dict(revised), now, more)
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


def _revised(scenario: Json, changes: Json) -> Row:
    """The scenario with the changes that need no knowledge of the plan."""
    now, revised = changes["now_minute"], dict(scenario)
    revised |= {
        key: changes[key] for key in ("reopens_minute", "time_limit_minutes") if key in changes
    }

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


def _check_past(parent: Plan, revised: Scenario, now: float, more: Mapping[Pair, int]) -> None:
    """Play the standing orders out again, to be sure that the changes mean what they say."""
    problem, boarding = problem_to_play(revised, parent.orders), parent.problem.options.boarding
    _check_people(parent.problem, problem, now, more)
    if Plan.of(problem, carry_on(problem)).past(now) != parent.past(now):
        detail, pointer = f"The changes alter stops that buses left before minute {now:g}.", ""
        if boarding != revised.options.boarding:
            detail = f"People have boarded by the rule {boarding}, so it stays."
            pointer = "/options/boarding"
        elif boarding == "even":
            detail += (
                " Even boarding shares people among the runs that are still to come. "
                "Plan with first_come to follow an incident."
            )
        raise ScenarioError([Notice("rewrites_past", detail, pointer)])


def _check_people(before: Problem, after: Problem, now: float, more: Mapping[Pair, int]) -> None:
    """On shared track, a row from one closed station to another may go by a line that runs."""
    had, has = come_by(before, now), come_by(after, now)
    for a, b in had | dict(more):
        if has.get((a, b), 0) < had.get((a, b), 0) + max(more.get((a, b), 0), 0):
            detail = (
                f"People from {a} to {b} have another way by rail, so a re-plan cannot add them to "
                "a queue, or keep them past a reopening. Close shared track with all_lines."
            )
            pointer = "/waiting" if more else "/reopens_minute"
            raise ScenarioError([Notice("outside_section", detail, pointer)])
