"""A study's request: one scenario, and the values to vary."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

from marshmallow.fields import Nested

from service.schemas import limits
from service.schemas.faults import Faults, choice
from service.schemas.networks import NetworkSource
from service.schemas.records import Items, Record
from service.schemas.requests import (
    IN_BODY,
    complete,
    faults_under_scenario,
    load_with_scenario,
    under_scenario,
)
from service.schemas.scenario import OptionsSchema, ScenarioSchema, TravelSchema
from solver.notices import Notice, ScenarioError
from solver.problem import Problem, understand, with_options
from solver.scenario import Scenario

Json = dict[str, Any]


def _values_of(
    key: str, owner: type[Record] = OptionsSchema, most: int = limits.STUDY_JOBS
) -> Items:
    return Items(owner().by_key[key], "values", 1, most)


class VarySchema(Record):
    strategy = _values_of("strategy")
    max_buses = _values_of("max_buses")
    algorithm = _values_of("algorithm")
    seed = _values_of("seed")
    max_routes = _values_of("max_routes")
    max_wait_minutes = _values_of("max_wait_minutes")
    berths = _values_of("berths", TravelSchema)
    demand_factor = _values_of("demand_factor", ScenarioSchema, limits.STUDY_DEMAND_FACTORS)


class StudyRequestSchema(Record):
    scenario = Nested(ScenarioSchema(), required=True)
    vary = Nested(VarySchema(), required=True)


_STUDY = StudyRequestSchema()


@dataclass(frozen=True)
class Study:
    """`variants` has one entry per job: the varied values, and a problem with the job's summary
    and warnings. `notes` are the warnings about the request, which hold for every job."""

    clean: Json
    vary: dict[str, list[Any]]
    variants: list[tuple[Json, Problem]]
    notes: tuple[Notice, ...] = ()


def read_study(document: Any, networks: NetworkSource | None = None) -> Study:
    """`{scenario, vary}`, with every combination checked as a job of its own would be."""
    faults = Faults()
    body = load_with_scenario(_STUDY, document, networks, faults)
    clean, vary = body["scenario"], body.get("vary", {})
    if "vary" in body:
        _check_vary(vary, faults)
    notes = complete(clean, IN_BODY, faults, with_rules=False)
    scenario = Scenario.from_dict(clean)
    _check_effect(scenario, vary, faults)
    problems = _problems(scenario, vary, faults)
    faults.raise_any()
    combinations = [dict(zip(vary, c, strict=True)) for c in itertools.product(*vary.values())]
    variants = [(c, problems[c.get("demand_factor"), c.get("strategy")]) for c in combinations]
    return Study(clean, vary, variants, notes)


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


def _check_effect(scenario: Scenario, vary: Json, faults: Faults) -> None:
    """Rows that are all alike would read as a finding."""
    if "max_routes" in vary and "routes" not in vary.get("strategy", [scenario.options.strategy]):
        detail = 'Only the strategy "routes" heeds max_routes. Choose it in the options or here.'
        faults.add(("vary", "max_routes"), "invalid_value", detail)


def _problems(scenario: Scenario, vary: Json, faults: Faults) -> dict[tuple[Any, Any], Problem]:
    """By demand factor and strategy. Of the rest, only the tightest caps can break a rule."""
    tightest = {key: min(vary[key]) for key in ("max_buses", "max_routes") if key in vary}
    problems = {}
    refusals: list[Notice] = []
    for factor in vary.get("demand_factor", [None]):
        with faults_under_scenario():
            understood = understand(
                replace(scenario, demand_factor=factor or scenario.demand_factor)
            )
        for strategy in vary.get("strategy", [None]):
            chosen = strategy or scenario.options.strategy
            options = replace(scenario.options, strategy=chosen, **tightest)
            try:
                problems[factor, strategy] = with_options(understood, options)
            except ScenarioError as error:
                refusals += error.faults
    for fault in dict.fromkeys(refusals):
        faults.include(under_scenario(fault))
    return problems
