"""The genes of `nsga2` and `nsga2_improved`, which are counts, so that a blend has a meaning.

For each cycle, a genome says how many buses each depot sends on it (the paper's Y), and how often
they repeat it between them (the sum of its Y · L). With the sum in place of L, a blend of two
plans has about as many seats as they have.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.evolution.cycles import Cycles
from solver.kernels.compiling import Floats, Ints, Records, kernel, kernel_part
from solver.kernels.pointers import by_reference
from solver.kernels.random_numbers import RNG, below, uniform
from solver.timetable.search_data import SearchData, end_of, origin_of, run_minutes

REPEATS = -1  # a cycle's last gene; those before it are the depots'


class Layout(NamedTuple):
    """What the kernels know of the cycles and depots."""

    reach: Floats  # [cycle, depot] → the minute at which a bus could begin
    period: Floats  # [cycle] → minutes for each repeat
    first_slot: Ints  # [depot]
    slots: Ints  # [depot]
    most_buses: int


class CountEncoding:
    """Genomes are rows of [cycle, gene]. Duties are [genome, slot] → cycle, repeats."""

    def __init__(self, data: SearchData, found: Cycles) -> None:
        self.cycles, cycles, people = found, found.runs, found.people
        depots, fleet = data.depots, int(data.rules["max_buses"])
        slots = depots["end_slot"] - depots["first_slot"]
        origin, period = np.zeros(len(cycles), np.int64), np.zeros(len(cycles))
        _time_cycles(data, cycles, origin, period)
        reach = np.ascontiguousarray(depots["ready"] + data.approach[:, origin].T)
        self.layout = Layout(reach, period, depots["first_slot"].copy(), slots, fleet)
        self.depot = np.repeat(np.arange(len(depots)), slots)
        self.shape = len(cycles), len(depots) + 1
        self.busloads = int(np.ceil(data.flows["passengers"] / data.rules["seats"]).sum())

        loads = np.ceil(people / depots["seats"][slots > 0].min() / cycles[:, 2])
        # While people still come, a bus goes round whether it fills or not.
        rounds = np.ceil(data.flows["last_appearance"].max() / np.maximum(period, 1))
        repeats = loads + np.minimum(loads, fleet) * rounds
        buses = np.minimum(repeats[:, None], slots)
        self.upper = np.column_stack((buses, repeats)).astype(np.int64).ravel()

    def sample(self, count: int, random: np.random.Generator) -> Ints:
        """Fleets from none to all, on cycles drawn by their demand, with about enough repeats."""
        shape = (count, len(self.depot))
        sent = np.linspace(0, self.layout.most_buses, count)[:, None]
        people = self.cycles.people
        cycles = random.choice(len(people), shape, p=people / people.sum())
        fair = self.busloads / np.maximum(sent, 1) / self.cycles.runs[cycles, 2]
        repeats = np.maximum(np.rint(fair * random.uniform(0.5, 1, shape)), 1)
        repeats *= random.random(shape) < sent / shape[1]
        return self.genomes_of(np.stack((cycles, repeats.astype(np.int64)), axis=2))

    def rounded(self, blends: Floats, random: np.random.Generator) -> Ints:
        """Whole numbers that the depots and the fleet allow, with a repeat for every bus."""
        genes = np.clip(blends, 0.0, self.upper, order="C").reshape(len(blends), *self.shape)
        whole, rng = np.zeros(genes.shape, np.int64), np.array([random.integers(2**63)], RNG)[0]
        _round(self.layout, genes, whole, np.zeros_like(self.layout.slots), rng)
        return np.minimum(whole.reshape(len(blends), -1), self.upper)

    def duties_of(self, genomes: Ints) -> Ints:
        duties = np.zeros((len(genomes), len(self.depot), 2), np.int64)
        genes = np.ascontiguousarray(genomes, np.int64).reshape(len(genomes), *self.shape)
        _deal(self.layout, genes, duties, np.zeros((2, len(self.layout.slots)), np.int64))
        return duties

    def genomes_of(self, duties: Ints) -> Ints:
        genes = np.zeros((len(duties), *self.shape), np.int64)
        genome, slot = np.nonzero(duties[:, :, 1])
        cycle, repeats = duties[genome, slot].T
        np.add.at(genes, (genome, cycle, self.depot[slot]), 1)
        np.add.at(genes, (genome, cycle, np.full_like(cycle, REPEATS)), repeats)
        return np.minimum(genes.reshape(len(duties), -1), self.upper)


@kernel
def _time_cycles(data: SearchData, cycles: Ints, origin: Ints, period: Floats) -> None:
    data = by_reference(data)
    for cycle in range(len(cycles)):
        origin[cycle] = origin_of(data, cycles[cycle, 0])
        for leg in range(2):
            run, following = cycles[cycle, leg], cycles[cycle, 1 - leg]
            back = data.empty[end_of(data, run), origin_of(data, following)]
            period[cycle] += (run_minutes(data, run) + back) * cycles[cycle, 2] / 2


@kernel
def _round(layout: Layout, blends: Floats, genomes: Ints, sent: Ints, rng: Records) -> None:
    """Systematic sampling: each gene is right on average, and a cycle's buses within one."""
    cycles, depots = layout.reach.shape
    for genome in range(len(blends)):
        blend, genes, fleet = blends[genome], genomes[genome], 0
        for depot in range(depots):
            sent[depot] = 0
        for cycle in range(cycles):
            rest = uniform(rng)
            for depot in range(depots):
                rest += blend[cycle, depot]
                buses = genes[cycle, depot] = int(rest)
                rest, fleet = rest - buses, fleet + buses
                sent[depot] += buses
        _fit_fleet(layout, genes, sent, fleet, rng)
        for cycle in range(cycles):
            buses = 0
            for depot in range(depots):
                buses += genes[cycle, depot]
            repeats = int(blend[cycle, REPEATS] + uniform(rng))
            genes[cycle, REPEATS] = max(repeats, buses) if buses else 0


@kernel_part
def _fit_fleet(layout: Layout, genes: Ints, sent: Ints, fleet: int, rng: Records) -> None:
    """Buses that a depot lacks come from the nearest that has some. Too many in all stay home."""
    for depot in range(len(sent)):
        while sent[depot] > layout.slots[depot]:
            cycle = _take_bus(genes, sent, depot, below(rng, sent[depot]))
            nearest, soonest = -1, math.inf
            for other in range(len(sent)):
                if sent[other] < layout.slots[other] and layout.reach[cycle, other] < soonest:
                    nearest, soonest = other, layout.reach[cycle, other]
            if nearest < 0:
                fleet -= 1
            else:
                genes[cycle, nearest] += 1
                sent[nearest] += 1
    for buses in range(fleet, layout.most_buses, -1):
        depot, nth = 0, below(rng, buses)
        while nth >= sent[depot]:
            depot, nth = depot + 1, nth - sent[depot]
        _take_bus(genes, sent, depot, nth)


@kernel_part
def _take_bus(genes: Ints, sent: Ints, depot: int, nth: int) -> int:
    """Returns the cycle that it was on."""
    cycle = 0
    while nth >= genes[cycle, depot]:
        cycle, nth = cycle + 1, nth - genes[cycle, depot]
    genes[cycle, depot] -= 1
    sent[depot] -= 1
    return cycle


@kernel
def _deal(layout: Layout, genomes: Ints, duties: Ints, scratch: Ints) -> None:
    next_slot, repeats = scratch[0], scratch[1]
    for genome in range(len(genomes)):
        for depot in range(len(next_slot)):
            next_slot[depot] = layout.first_slot[depot]
        for cycle in range(len(layout.period)):
            genes = genomes[genome, cycle]
            _share_repeats(layout, cycle, genes, repeats)
            for depot in range(len(next_slot)):
                for bus in range(genes[depot]):
                    duty = duties[genome, next_slot[depot]]
                    duty[0], duty[1] = cycle, (repeats[depot] + bus) // genes[depot]
                    next_slot[depot] += 1


@kernel_part
def _share_repeats(layout: Layout, cycle: int, genes: Ints, repeats: Ints) -> None:
    """Among the depots: one for every bus, and each further one to the bus that is back first."""
    left = genes[REPEATS]
    for depot in range(len(repeats)):
        repeats[depot], left = genes[depot], left - genes[depot]
    while left > 0:
        first, soonest = -1, math.inf
        for depot in range(len(repeats)):
            if genes[depot]:
                done = repeats[depot] // genes[depot]
                back = layout.reach[cycle, depot] + done * layout.period[cycle]
                if back < soonest:
                    first, soonest = depot, back
        if first < 0:
            return
        repeats[first] += min(left, genes[first])
        left -= genes[first]
