"""Searching longer: a job's scenario again, with its best plans to go on from."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from service.schemas import Accepted, limits, read_scenario
from service.store import PlanSummary
from solver.scenario import orders_from_dict
from solver.simulation.violations import find_violations

Json = dict[str, Any]


def starting_plans(front: Sequence[PlanSummary], fetch: Callable[[str], Json]) -> list[Json]:
    """The orders of the compromise and of plans evenly along the front, as many as a job takes."""
    steps = limits.START_PLANS - 2
    along = [front[round(i * (len(front) - 1) / steps)] for i in (0, steps, *range(1, steps))]
    chosen = dict.fromkeys([*(plan for plan in front if plan.recommended), *along])
    starts: list[Json] = []
    stops = 0
    for summary in chosen:
        buses = [_orders_of(bus) for bus in fetch(summary.id)["buses"]]
        stops += sum(len(run["stops"]) for bus in buses for run in bus["runs"])
        if stops > limits.PLAN_STOPS:
            break
        starts.append({"buses": buses})
    return starts


def searching_longer(scenario: Json, starts: list[Json], changed: Mapping[str, Any]) -> Accepted:
    """A start that breaks a rule is left out, as carrying on may after a change of strategy."""
    own = scenario.get("options", {})
    options = {key: value for key, value in own.items() if not key.startswith("start_from")}
    options |= {**changed, "effort": "thorough"}
    problem = read_scenario(scenario | {"options": options}).problem
    options["start_from_plans"] = [
        plan
        for plan in starts
        if not find_violations(problem, orders_from_dict(plan), "", problem.options.strategy)
    ]
    return read_scenario(scenario | {"options": options})


def _orders_of(bus: Json) -> Json:
    runs = [
        {
            "hold_until_minute": run.get("hold_until_minute"),
            "stops": [{"station": stop["station"]} for stop in run["stops"]],
        }
        for run in bus["runs"]
    ]
    return {key: bus[key] for key in ("id", "depot", "leave_minute")} | {"runs": runs}
