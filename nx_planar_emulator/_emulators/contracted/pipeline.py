"""The contracted emulator, for any lengths and directions."""

from ..._engines.network import Network
from ..._graph.arrays import Ints
from ..._graph.weighted import Links
from ..._runtime.workers import Workers
from ..reducer.contraction import contract
from ..reducer.polishing import polished

#: Polishing is left out where it would pass more links than this, and they are few already.
POLISH_WORK, FEW_LINKS_EACH = 2**31, 12


def contracted_links(network: Network, terminals: Ints, polish: int, workers: Workers) -> Links:
    """Return arcs, or edges if the network is symmetric."""
    workers.progress.stage("Contracting")
    links, k = contract(network.links(), terminals, network.traits), len(terminals)
    if k * links.size > POLISH_WORK and links.size < FEW_LINKS_EACH * k:
        return links
    return polished(links, terminals, network.traits, polish, workers)
