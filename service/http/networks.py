"""The stored networks, as a request that names one draws on them."""

from service.http.bodies import take_turn_if_large
from service.http.context import parts
from service.schemas import limits
from service.store import Network


class StoredNetworks:
    def get(self, name: str) -> Network | None:
        network = parts().store.networks.get(name)
        if network and network.demand:
            # The request is three lines, but unfolds as the whole network would.
            take_turn_if_large(len(network.demand))
        return network

    def names(self) -> list[str]:
        return [head.name for head in parts().store.networks.page(limits.PAGE).items]


NETWORKS = StoredNetworks()
