"""The stored networks, as a request that names one draws on them."""

from service.http.bodies import take_turn_if_large
from service.http.context import parts
from service.schemas import limits
from service.store import Network


class StoredNetworks:
    def get(self, name: str) -> Network | None:
        return parts().store.networks.get(name)

    def before_unfolding(self, rows: int) -> None:
        """An hour of a week's ridership is few rows, and waits behind no import."""
        take_turn_if_large(rows)

    def names(self) -> list[str]:
        return [head.name for head in parts().store.networks.page(limits.PAGE).items]


NETWORKS = StoredNetworks()
