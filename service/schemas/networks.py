"""A scenario that names a stored network: its other keys are laid over the network's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from marshmallow import ValidationError

from service.schemas.demand_by_clock import CLOCK_KEYS, Incident
from service.schemas.faults import Faults, Path, pointer, shown
from service.schemas.formats import NetworkName
from service.schemas.merge_patch import merge_patch
from solver.notices import Notice, ScenarioError

if TYPE_CHECKING:
    from service.store import Columns, Network

Json = dict[str, Any]


class NetworkSource(Protocol):
    def get(self, name: str) -> "Network | None": ...

    def names(self) -> list[str]: ...

    def before_unfolding(self, rows: int) -> None:
        """Is told how many stored rows of demand are about to be built."""


@dataclass(frozen=True)
class Merged:
    """The network's demand was checked when it was stored, and most of it is of other hours.

    So it stays aside as `stored_demand`, and `document` has an empty list in its place.
    """

    document: Any
    stored_demand: "Columns | None" = None
    before_unfolding: Callable[[int], None] = lambda rows: None

    def with_all_demand(self, scenario: Json) -> Json:
        if self.stored_demand is None:
            return scenario
        self.before_unfolding(len(self.stored_demand))
        return scenario | {"demand": self.stored_demand.rows()}

    def with_incidents_demand(self, scenario: Json) -> Json:
        """Rows of other hours are None, so that a fault in any other points to its place."""
        if self.stored_demand is None or (incident := Incident.of(scenario)) is None:
            return self.with_all_demand(scenario)
        taken = self.stored_demand.where(CLOCK_KEYS, incident.takes)
        self.before_unfolding(len(taken))
        demand: list[Json | None] = [None] * len(self.stored_demand)
        for position, row in zip(taken.positions.tolist(), taken.rows(), strict=True):
            demand[position] = row
        return scenario | {"demand": demand}


def names_network(document: Any) -> bool:
    return isinstance(document, Mapping) and document.get("network") not in (None, "")


def merge_network(document: Any, networks: NetworkSource | None, at: Path) -> Merged:
    """Raises `ScenarioError` if the network is unknown: all else that is amiss would follow."""
    if not names_network(document):
        return Merged(document)
    if networks is None:
        detail = (
            f"The network {shown(document['network'])} is kept by a service. Send this scenario "
            'there, or give all its parts in place of "network".'
        )
        raise ScenarioError([Notice("unknown_network", detail, pointer((*at, "network")))])
    network = _find(document["network"], networks, (*at, "network"))
    merged = merge_patch(network.parts, document)
    del merged["network"]
    if "demand" in document or network.demand is None:
        return Merged(merged)
    merged["demand"] = []
    return Merged(merged, network.demand, networks.before_unfolding)


def _find(value: Any, networks: NetworkSource, at: Path) -> "Network":
    faults = Faults()
    try:
        name = NetworkName().read(value)
    except ValidationError as error:
        faults.add(at, "invalid_value", str(error))
    else:
        if network := networks.get(name):
            return network
        faults.unknown(at, "network", name, networks.names())
    raise faults.error()
