"""A request's JSON to what the solver takes, or to the list of all its faults."""

import copy
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from service.schemas.cross_checks import check_demand_size, check_orders, check_scenario
from service.schemas.demand_by_clock import cut_to_incident
from service.schemas.faults import Faults, Path, pointer
from service.schemas.networks import NetworkSource, merge_network
from service.schemas.records import Record, load
from service.schemas.scenario import EvaluationRequestSchema, ScenarioSchema
from solver.notices import Notice, ScenarioError
from solver.problem import Problem, build_problem
from solver.scenario import Scenario

Json = dict[str, Any]

IN_BODY: Path = ("scenario",)
_SCENARIO = ScenarioSchema()
_EVALUATION = EvaluationRequestSchema()

# The parts that decide the sections and which travel times are known. With a fault in one of
# these the solver would only report its consequences.
_LAYOUT = re.compile(
    r"""/(lines|closures)(/.*)?
      | /(stations|depots)(/\d+(/(?!(name|buses|bus|ready_minute|berths|gtfs_stops)(/|$)).*)?)?
      | /travel(/(?!(\w+_kmh|\w+_seconds|dwell_minutes|detour_factor|berths)$).*)?
      | /demand""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Accepted:
    """A scenario without faults: its clean JSON, and what the solver makes of it.

    `notes` are the warnings about the request, of which the solver knows nothing.
    """

    clean: Json
    scenario: Scenario
    problem: Problem
    notes: tuple[Notice, ...] = ()

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return (*self.notes, *self.problem.warnings)


def read_scenario(document: Any, networks: NetworkSource | None = None) -> Accepted:
    faults = Faults()
    merged = merge_network(document, networks, ())
    clean = merged.with_incidents_demand(load(_SCENARIO, merged.document, (), faults) or {})
    notes = complete(clean, (), faults)
    scenario = Scenario.from_dict(clean)
    return Accepted(clean, scenario, build_problem(scenario), notes)


def read_evaluation(document: Any, networks: NetworkSource | None = None) -> tuple[Json, Json]:
    """The clean scenario and plan of `{scenario, plan}`."""
    faults = Faults()
    body = load_with_scenario(_EVALUATION, document, networks, faults)
    check_orders(body.get("plan", {}), body["scenario"], ("plan",), faults)
    complete(body["scenario"], IN_BODY, faults, with_rules=False)
    return body["scenario"], body["plan"]


def load_with_scenario(
    schema: Record, document: Any, networks: NetworkSource | None, faults: Faults
) -> Json:
    """A body that has a `scenario`, with any network that it names merged in."""
    given = document.get("scenario") if isinstance(document, dict) else None
    merged = merge_network(given, networks, IN_BODY)
    if merged.document is not given:
        document = copy.copy(document)
        document["scenario"] = merged.document
    body = load(schema, document, (), faults) or {}
    return body | {"scenario": merged.with_incidents_demand(body.get("scenario", {}))}


def complete(clean: Json, at: Path, faults: Faults, with_rules: bool = True) -> tuple[Notice, ...]:
    """Checks references, and puts demand by the clock into minutes. Returns the warnings of that.

    Raises `ScenarioError` if there is any fault by now. `with_rules` is false where the scenario's
    own strategy may not be the one that applies.
    """
    check_scenario(clean, at, faults)
    notes = cut_to_incident(clean, at, faults)
    check_demand_size(clean, at, faults)
    if faults.found:
        _add_solvers_faults(clean, at, faults, with_rules)
        raise faults.error()
    return tuple(notes)


def under_scenario(notice: Notice, at: Path = IN_BODY) -> Notice:
    """The solver points into the scenario or at `/plan`; a caller needs a pointer into its body."""
    if notice.pointer is None or notice.pointer.startswith("/plan"):
        return notice
    return replace(notice, pointer=pointer(at) + notice.pointer)


@contextmanager
def faults_under_scenario() -> Iterator[None]:
    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(map(under_scenario, error.faults)) from None


def _add_solvers_faults(clean: Json, at: Path, faults: Faults, with_rules: bool) -> None:
    """A scenario that is refused anyway also gets the solver's own faults."""
    prefix = pointer(at)
    pointers = [fault.pointer or "" for fault in faults.found]
    faulty = [where.removeprefix(prefix) for where in pointers if where.startswith(prefix)]
    if "travel" not in clean or any(map(_LAYOUT.fullmatch, faulty)):
        return
    try:
        build_problem(_stand_in(clean, faulty, with_rules))
    except ScenarioError as error:
        for fault in error.faults:
            faults.include(under_scenario(fault, at))


def _stand_in(partial: Json, faulty: list[str], with_rules: bool) -> Scenario:
    """The sound part of a scenario, with harmless values in place of the rest."""
    station = partial["stations"][0]["id"]
    nobody = {"from": station, "to": station, "passengers": 0}
    demand = [row or nobody for row in partial["demand"]]
    for where in faulty:
        if where.startswith("/demand/"):
            demand[int(where.split("/")[2])] = nobody
    options = partial.get("options", {})
    rules_are_sound = with_rules and not any(w.startswith("/options/strateg") for w in faulty)
    rules = {key: options[key] for key in ("strategy", "boarding") if key in options}
    sound = {
        "demand": demand,
        "bus": {"capacity": 1, "cost_per_hour": 1, "cost_per_dispatch": 1},
        "depots": [{"buses": 0} | depot | {"bus": {}} for depot in partial["depots"]],
        "travel": {"loaded_kmh": 20, "empty_kmh": 20} | partial["travel"],
        # No strategy asks less of a scenario than `single`.
        "options": rules if rules_are_sound else {"strategy": "single"},
    }
    layout = {key: partial[key] for key in ("stations", "lines", "closures")}
    return Scenario.from_dict(layout | sound)
