"""A request's JSON to what the solver takes, or to the list of all its faults."""

import itertools
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from service.schemas import limits
from service.schemas.cross_checks import check_orders, check_scenario
from service.schemas.faults import Faults, Path, choice, pointer
from service.schemas.records import check_plain_json, load
from service.schemas.scenario import (
    EvaluationRequestSchema,
    ScenarioSchema,
    StudyRequestSchema,
    VarySchema,
)
from solver.notices import Notice, ScenarioError
from solver.problem import Problem, build_problem, understand, with_options
from solver.scenario import Scenario

Json = dict[str, Any]

_SCENARIO = ScenarioSchema()
_EVALUATION = EvaluationRequestSchema()
_STUDY = StudyRequestSchema()
_IN_BODY: Path = ("scenario",)

# The parts that decide the sections and which travel times are known. With a fault in one of
# these the solver would only report its consequences.
_LAYOUT = re.compile(
    r"""/(lines|closures)(/.*)?
      | /(stations|depots)(/\d+(/(?!(name|buses|bus|ready_minute)(/|$)).*)?)?
      | /travel(/(?!(loaded_kmh|empty_kmh|dwell_minutes|detour_factor)$).*)?
      | /demand""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Accepted:
    """A scenario without faults: its clean JSON, and what the solver makes of it."""

    clean: Json
    scenario: Scenario
    problem: Problem


@dataclass(frozen=True)
class Study:
    """`variants` has one entry per job: the varied options, and the problem under its strategy."""

    clean: Json
    vary: dict[str, list[Any]]
    variants: list[tuple[Json, Problem]]


def read_scenario(document: Any) -> Accepted:
    faults = Faults()
    clean = load(_SCENARIO, document, (), faults) or {}
    _check(clean, (), faults)
    faults.raise_any()
    scenario = Scenario.from_dict(clean)
    return Accepted(clean, scenario, build_problem(scenario))


def read_draft(document: Any) -> Json:
    """A scenario that files will complete. It need only be an object of plain JSON."""
    faults = Faults()
    if isinstance(document, dict):
        check_plain_json(document, (), faults)
    else:
        load(_SCENARIO, document, (), faults)
    faults.raise_any()
    return document


def read_evaluation(document: Any) -> tuple[Json, Json]:
    """The clean scenario and plan of `{scenario, plan}`."""
    faults = Faults()
    body = load(_EVALUATION, document, (), faults) or {}
    scenario = body.get("scenario", {})
    check_orders(body.get("plan", {}), scenario, ("plan",), faults)
    _check(scenario, _IN_BODY, faults, with_rules=False)
    faults.raise_any()
    return scenario, body["plan"]


def read_study(document: Any) -> Study:
    """`{scenario, vary}`, with every combination checked as a job of its own would be."""
    faults = Faults()
    body = load(_STUDY, document, (), faults) or {}
    clean, vary = body.get("scenario", {}), body.get("vary", {})
    if "vary" in body:
        _check_vary(vary, faults)
    _check(clean, _IN_BODY, faults, with_rules=False)
    faults.raise_any()
    problems = _problems_by_strategy(clean, vary, faults)
    faults.raise_any()
    combinations = [dict(zip(vary, c, strict=True)) for c in itertools.product(*vary.values())]
    return Study(clean, vary, [(c, problems[c.get("strategy")]) for c in combinations])


def under_scenario(notice: Notice, at: Path = _IN_BODY) -> Notice:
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


def _check(clean: Json, at: Path, faults: Faults, with_rules: bool = True) -> None:
    """Checks references. A scenario that is refused anyway also gets the solver's own faults.

    `with_rules` is false where the scenario's own strategy may not be the one that applies.
    """
    check_scenario(clean, at, faults)
    prefix = pointer(at)
    pointers = [fault.pointer or "" for fault in faults.found]
    faulty = [where.removeprefix(prefix) for where in pointers if where.startswith(prefix)]
    if not pointers or "travel" not in clean or any(map(_LAYOUT.fullmatch, faulty)):
        return
    try:
        build_problem(_stand_in(clean, faulty, with_rules))
    except ScenarioError as error:
        for fault in error.faults:
            faults.include(under_scenario(fault, at))


def _stand_in(partial: Json, faulty: list[str], with_rules: bool) -> Scenario:
    """The sound part of a scenario, with harmless values in place of the rest."""
    station = partial["stations"][0]["id"]
    demand = list(partial["demand"])
    for where in faulty:
        if where.startswith("/demand/"):
            demand[int(where.split("/")[2])] = {"from": station, "to": station, "passengers": 0}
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
    return Scenario.from_dict(partial | sound)


def _check_vary(vary: Json, faults: Faults) -> None:
    if not vary and not any((f.pointer or "").startswith("/vary") for f in faults.found):
        keys = choice(VarySchema().by_key)
        faults.add(("vary",), "too_few", f"Nothing is varied. Give values for any of: {keys}.")
    for key, values in vary.items():
        for i, value in enumerate(values):
            if value is not None and value in values[:i]:
                faults.add(
                    ("vary", key, i), "repeated_value", f"{value} is repeated. Give it once."
                )
    if (jobs := math.prod(map(len, vary.values()))) > limits.STUDY_JOBS:
        detail = f"These values make {jobs:,} jobs. The limit is {limits.STUDY_JOBS} in a study."
        faults.add(("vary",), "too_many", detail)


def _problems_by_strategy(clean: Json, vary: Json, faults: Faults) -> dict[str | None, Problem]:
    """Of the options that can vary, only the strategy and the tightest fleet can break a rule."""
    scenario = Scenario.from_dict(clean)
    fewest_buses = min(vary.get("max_buses", []), default=scenario.options.max_buses)
    with faults_under_scenario():
        understood = understand(scenario)
    problems = {}
    refusals: list[Notice] = []
    for strategy in vary.get("strategy", [None]):
        chosen = strategy or scenario.options.strategy
        options = replace(scenario.options, strategy=chosen, max_buses=fewest_buses)
        try:
            problems[strategy] = with_options(understood, options)
        except ScenarioError as error:
            refusals += error.faults
    for fault in dict.fromkeys(refusals):
        faults.include(under_scenario(fault))
    return problems
