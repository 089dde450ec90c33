"""Scenarios that may lack any part: a network to store, and a draft that files will complete."""

from dataclasses import dataclass
from typing import Any

from service.schemas import limits
from service.schemas.cross_checks import check_scenario
from service.schemas.demand_by_clock import NEEDED_KEYS
from service.schemas.faults import Faults
from service.schemas.networks import NetworkSource, merge_network
from service.schemas.records import Items, Record, check_plain_json, load, read
from service.schemas.scenario import NetworkSchema, ScenarioSchema
from service.schemas.values import Id
from solver.notices import Notice
from solver.problem import understand
from solver.scenario import Scenario

Json = dict[str, Any]

COUNTED = ("stations", "lines", "depots", "demand")

_SCENARIO, _NETWORK = ScenarioSchema(), NetworkSchema()
# The solver's warnings that hold whatever is closed.
_OF_THE_NETWORK = ("no_route", "swapped_coordinates", "far_coordinates")


class FeedReadingSchema(Record):
    routes = Items(
        Id(most=limits.FEED_ID_LENGTH), "route ids", 1, limits.LINES, "Default: the rail routes."
    )


@dataclass(frozen=True)
class AcceptedNetwork:
    clean: Json
    missing: list[str]
    warnings: list[Notice]

    @property
    def summary(self) -> Json:
        return {
            "missing": self.missing,
            "counts": {key: len(self.clean.get(key, ())) for key in COUNTED},
            "warnings": [warning.to_dict() for warning in self.warnings],
        }


def read_draft(document: Any, networks: NetworkSource | None = None) -> Json:
    """A scenario that files will complete. It need only be an object of plain JSON."""
    faults = Faults()
    if isinstance(document, dict):
        check_plain_json(document, (), faults)
    else:
        load(_SCENARIO, document, (), faults)
    faults.raise_any()
    merged = merge_network(document, networks, ())
    return merged.with_all_demand(merged.document)


def read_feed_reading(document: Any) -> list[str] | None:
    """The ids of the routes to import, if the caller chose any."""
    return read(FeedReadingSchema(), document, ("gtfs_reading",)).get("routes")


def read_network(document: Any, networks: NetworkSource | None = None) -> AcceptedNetwork:
    """Whatever parts it has are checked as a job's would be."""
    faults = Faults()
    merged = merge_network(document, networks, ())
    clean = merged.with_all_demand(load(_NETWORK, merged.document, (), faults) or {})
    for key in ("stations", "lines", "closures"):
        if clean.get(key) == []:
            del clean[key]
    check_scenario(clean, (), faults)
    faults.raise_any()
    return AcceptedNetwork(clean, _missing(clean), _warnings(clean))


def _missing(network: Json) -> list[str]:
    faults = Faults()
    load(_SCENARIO, network | ({"demand": []} if "demand" in network else {}), (), faults)
    missing = [(fault.pointer or "")[1:].replace("/", ".") for fault in faults.found]
    if any("from_time" in row for row in network.get("demand", ())):
        missing += [key for key in NEEDED_KEYS if key not in network]
    return missing


def _warnings(network: Json) -> list[Notice]:
    if "stations" not in network:
        return []
    stand_in = {
        "stations": network["stations"],
        "lines": network.get("lines", []),
        "closures": [],
        "demand": network.get("demand", []) if "lines" in network else [],
        "depots": [depot | {"bus": {}} for depot in network.get("depots", ())],
        "bus": {"capacity": 1, "cost_per_hour": 1, "cost_per_dispatch": 1},
        "travel": {"loaded_kmh": 20, "empty_kmh": 20},
    }
    warnings = understand(Scenario.from_dict(stand_in)).warnings
    return [warning for warning in warnings if warning.code in _OF_THE_NETWORK]
