"""Simulated annealing on a set of routes and their buses, scored by the fluid model."""

import math
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.kernels.compiling import Ints, Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.kernels.random_numbers import RNG, below, coin, uniform
from solver.local_search.annealing import ANY_FLEET
from solver.local_search.search import LocalSearch
from solver.route_design.frequencies import MOST_LEAN, ROUTE, Fluid, forecast, new_fluid
from solver.timetable.runs import first_stop, is_run, lane_of, last_stop, make_run, stop_count
from solver.timetable.search_data import SearchData, full_run, route_of

MOVE_BUSES, CHANGE_LEAN, EDIT_STOPS, NEW_ROUTE = range(4)
HEAT, COLD = 0.02, 0.0005  # as shares of cost and delay
UNSERVED_WEIGHT, LATE_WEIGHT = 20.0, 4.0  # for everybody
SHORT, STRANDED = 0.1, 0.3  # for leaving the first person behind, and for a flow with no route
UNSTEADY_WEIGHT = 0.5  # by regression of the error of the model, over nine closures
TRUNK_SHARE = 0.58
BARRED = 0.1  # for a main route that the brief bars
MOST_ROUTES = 48
SLICE = 200  # trials between two looks at the clock

CHOICE = record(
    "f8 delay_share energy best heat", "i8 buses trials done edits", "? keep_routes trunk"
)

_FLUIDS: WeakKeyDictionary[LocalSearch, Fluid] = WeakKeyDictionary()


class Sets(NamedTuple):
    now: Records
    trial: Records
    best: Records


@dataclass(frozen=True, eq=False)
class Design:
    routes: Records  # those with buses
    energy: float

    @property
    def buses(self) -> int:
        return int(self.routes["buses"].sum())

    @property
    def codes(self) -> frozenset[int]:
        return frozenset(self.routes["code"].tolist())

    @property
    def main_route(self) -> int:
        """The one with most buses."""
        return int(self.routes["code"][self.routes["buses"].argmax()])


@dataclass(frozen=True)
class Brief:
    """What one annealing tries for."""

    delay_share: float
    buses: int  # or ANY_FLEET
    trials: int
    seed: int
    start: Design | None = None
    edits: int | None = None  # so many random changes to its routes, and then only buses move
    trunk: bool = False  # most buses stop everywhere
    barred: tuple[int, ...] = ()  # routes that are not to be the main one, if another comes near


def design(local: LocalSearch, brief: Brief) -> Design:
    data, size = local.data, route_count(local.data)
    sets = Sets(*(np.zeros(size, ROUTE) for _ in Sets._fields))
    first = all_stop_routes(data) if brief.start is None else brief.start.routes
    first = first[:size]
    sets.now[: len(first)] = first
    fleet = brief.buses or (brief.start.buses if brief.start else data.rules["max_buses"])
    sets.now["buses"][: len(first)] = _share_out(first["buses"], int(fleet))
    heat = HEAT if brief.edits is None else HEAT / 4
    settings = (brief.delay_share, 0, math.inf, heat, brief.buses, brief.trials, 0)
    changes = (brief.edits or 0, brief.edits is not None, brief.trunk)
    choice = np.array([(*settings, *changes)], CHOICE)[0]
    barred = np.array(brief.barred, np.int64)
    fluid, rng = _fluid_for(local), np.array([(brief.seed,)], RNG)[0]
    while not _anneal(data, fluid, sets, choice, barred, rng) and not local.halted():
        pass
    return Design(sets.best[sets.best["buses"] > 0], float(choice["best"]))


def route_count(data: SearchData) -> int:
    return int(min(data.rules["max_routes"], data.rules["max_buses"], MOST_ROUTES))


def _fluid_for(local: LocalSearch) -> Fluid:
    if local not in _FLUIDS:
        _FLUIDS[local] = new_fluid(local.data, route_count(local.data))
    return _FLUIDS[local]


def all_stop_routes(data: SearchData) -> Records:
    """One for each section that has passengers, the busiest first, with those for its `buses`."""
    sections = lane_of(data.flows["run"]) // 2
    people = np.bincount(sections, data.flows["passengers"], len(data.lane_size) // 2)
    busiest = np.argsort(-people, kind="stable")[: np.count_nonzero(people)]
    routes = np.zeros(len(busiest), ROUTE)
    routes["code"] = [make_run(lane, (1 << data.lane_size[lane]) - 1) for lane in 2 * busiest]
    routes["buses"] = people[busiest]
    return routes


def _share_out(weights: Ints, total: int) -> Ints:
    """In proportion, and one each at least while there are enough."""
    least = (np.arange(len(weights)) < total).astype(np.int64)
    beyond = np.maximum(weights / weights.sum() * total - least, 1e-9)
    marks = np.rint(np.cumsum(beyond) / beyond.sum() * (total - least.sum())).astype(np.int64)
    return least + np.diff(marks, prepend=0)


@kernel
def _anneal(
    data: SearchData, fluid: Fluid, sets: Sets, choice: Records, barred: Ints, rng: Records
) -> bool:
    """Returns whether it is done; if not, call again."""
    data, fluid = by_reference(data), by_reference(fluid)
    for _ in range(min(SLICE, choice.trials - choice.done)):
        _copy(sets.now, sets.trial)
        first, choice.done = choice.done == 0, choice.done + 1
        if first:
            _edit(data, sets, choice, rng)
        elif not _change(data, sets.trial, choice, rng, _any_move(choice, rng)):
            continue
        if choice.trunk and not first and _share_on_trunks(data, sets.trial) < TRUNK_SHARE:
            continue
        _merge_twins(sets.trial)
        _sort_by_stops(sets.trial)
        forecast(data, fluid, sets.trial)
        energy = _energy(data, fluid.forecast, choice.delay_share) + _unsteadiness(sets.trial)
        energy += BARRED * _is_barred(sets.trial, barred)
        temperature = choice.heat * (COLD / choice.heat) ** (choice.done / choice.trials)
        if first or energy - choice.energy < -temperature * math.log(1 - uniform(rng)):
            choice.energy = energy
            _copy(sets.trial, sets.now)
        if first or energy < choice.best:
            choice.best = energy
            _copy(sets.trial, sets.best)
    return choice.done == choice.trials


@kernel_part
def _energy(data: SearchData, result: Records, delay_share: float) -> float:
    energy = (1 - delay_share) * math.log(max(result.cost, 1e-3))
    energy += delay_share * math.log(max(result.delay_sum, 1e-3))
    lacking = UNSERVED_WEIGHT * result.unserved + LATE_WEIGHT * result.late
    energy += STRANDED * result.stranded
    return energy + lacking / len(data.crowd.minutes) + SHORT * min(result.unserved, 1.0)


@kernel_part
def _unsteadiness(routes: Records) -> float:
    """A route that has time for few cycles is far from a steady flow, and the model flatters it."""
    share = 0.0
    for route in routes:
        share += route.buses * min(route.cycle / max(route.end, 1e-3), 1.0)
    return UNSTEADY_WEIGHT * share / _count(routes)


@kernel_part
def _edit(data: SearchData, sets: Sets, choice: Records, rng: Records) -> None:
    for _ in range(8 * choice.edits):
        if choice.edits and _change(data, sets.trial, choice, rng, EDIT_STOPS + below(rng, 2)):
            choice.edits -= 1
            _copy(sets.trial, sets.now)
        _copy(sets.now, sets.trial)


@kernel_part
def _any_move(choice: Records, rng: Records) -> int:
    if choice.keep_routes:
        return MOVE_BUSES if below(rng, 3) else CHANGE_LEAN
    return (MOVE_BUSES, MOVE_BUSES, EDIT_STOPS, EDIT_STOPS, NEW_ROUTE, CHANGE_LEAN)[below(rng, 6)]


@kernel_part
def _change(data: SearchData, routes: Records, choice: Records, rng: Records, move: int) -> bool:
    """One random change. Says whether it gives a set worth scoring."""
    route, other = routes[below(rng, len(routes))], routes[below(rng, len(routes))]
    total, most = _count(routes), data.rules.max_buses
    some = 1 + int(uniform(rng) ** 3 * other.buses)
    if move == MOVE_BUSES:
        if choice.buses == ANY_FLEET and coin(rng):
            route.buses += some if coin(rng) else -some
            return route.code != 0 and route.buses >= 0 and 0 < _count(routes) <= most
        other.buses, route.buses = other.buses - some, route.buses + some
        return route.code != 0 and other.buses >= 0 and _count(routes) == total
    if move == CHANGE_LEAN:
        route.lean += (1 + below(rng, 2)) * (1 if coin(rng) else -1)
        return route.buses > 0 and abs(route.lean) <= MOST_LEAN
    if move == EDIT_STOPS and route.buses:
        for _ in range(1 + below(rng, 3) // 2):
            route.code ^= 1 << below(rng, data.lane_size[lane_of(route.code)])
        return is_run(route.code)

    # A new route takes over some of another's buses, and hands it those of the one it replaces.
    if other.buses == 0:
        return False
    route.code, route.lean = _new_route(data, rng, other.code), other.lean
    route.code = _filled(route.code) if below(rng, 3) == 0 else route.code
    if route.buses == 0 or coin(rng):
        spare, route.buses = route.buses, 0
        other.buses += spare
        some = 1 + int(uniform(rng) * other.buses / 2) if other.buses else spare
        other.buses, route.buses = max(other.buses - some, 0), some
    return is_run(route.code) and _count(routes) == total


@kernel_part
def _filled(route: int) -> int:
    """With every stop between its ends."""
    return route | (1 << last_stop(route)) - (1 << first_stop(route)) if is_run(route) else route


@kernel_part
def _count(routes: Records) -> int:
    total = 0
    for route in routes:
        total += route.buses
    return total


@kernel_part
def _share_on_trunks(data: SearchData, routes: Records) -> float:
    buses = 0
    for route in routes:
        buses += route.buses * (route.code == full_run(data, lane_of(route.code)))
    return buses / _count(routes)


@kernel_part
def _is_barred(routes: Records, barred: Ints) -> bool:
    """Whether a barred route has over half as many buses as the busiest of the others."""
    most_barred = most = 0
    for route in routes:
        found = False
        for code in barred:
            found |= route.code == code
        most_barred = max(most_barred, route.buses * found)
        most = max(most, route.buses * (not found))
    return 2 * most_barred > most


@kernel_part
def _new_route(data: SearchData, rng: Records, like: int) -> int:
    """The stops of some passengers' trips, or another route with one stop more or fewer."""
    if below(rng, 3) == 0:
        return like ^ 1 << below(rng, data.lane_size[lane_of(like)])
    code = _somebodys_route(data, rng)
    for _ in range(below(rng, 3)):
        more = _somebodys_route(data, rng)
        code |= more if lane_of(more) == lane_of(code) else 0
    return code


@kernel_part
def _somebodys_route(data: SearchData, rng: Records) -> int:
    person, flow = below(rng, len(data.crowd.minutes)), 0
    while data.crowd.first[flow + 1] <= person:
        flow += 1
    return route_of(data, data.flows[flow].run)


@kernel_part
def _copy(source: Records, target: Records) -> None:
    for number in range(len(source)):
        target[number] = source[number]


@kernel_part
def _merge_twins(routes: Records) -> None:
    for later in range(1, len(routes)):
        for route in routes[:later]:
            if route.buses and route.code == routes[later].code:
                route.buses, routes[later].buses = route.buses + routes[later].buses, 0


@kernel_part
def _sort_by_stops(routes: Records) -> None:
    for end in range(1, len(routes)):
        for at in range(end, 0, -1):
            a, b = routes[at - 1], routes[at]
            if stop_count(a.code) <= stop_count(b.code):
                break
            a.code, a.buses, a.lean, b.code, b.buses, b.lean = (
                b.code, b.buses, b.lean, a.code, a.buses, a.lean
            )  # fmt: skip
