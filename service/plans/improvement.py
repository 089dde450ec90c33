"""Searching longer: a job's scenario again, with its best plans to go on from."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from service.schemas import limits
from service.store import PlanSummary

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


def searching_longer(scenario: Json, starts: list[Json], changed: Mapping[str, Any]) -> Json:
    kept = {k: v for k, v in scenario.get("options", {}).items() if k != "start_from"}
    options = {**kept, **changed, "effort": "thorough", "start_from_plans": starts}
    return scenario | {"options": options}


def _orders_of(bus: Json) -> Json:
    runs = [
        {
            "hold_until_minute": run.get("hold_until_minute"),
            "stops": [{"station": stop["station"]} for stop in run["stops"]],
        }
        for run in bus["runs"]
    ]
    return {key: bus[key] for key in ("id", "depot", "leave_minute")} | {"runs": runs}
