"""The plan under search, held so that a change costs only as much as it disturbs.

Each platform lists its departures in order of time, and each departure its loads: one for every
flow that it could take. A change is drafted, tried, and then kept or undone (`changes.py`).

On the street a bus's times depend on its load and on other buses. There the timetable is only an
estimate, from the log of the last replay by the simulator (`replay.py`, `stop_times.py`).
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Ints, Records, kernel_part, record
from solver.kernels.memory import private, room
from solver.kernels.random_numbers import RNG
from solver.simulation.events import Day, new_day
from solver.simulation.itineraries import Itineraries
from solver.timetable.search_data import COMBINED, SINGLE, SearchData

DRAFTS = 4
RUN_BITS, SLOT_BITS = 12, 14  # a departure's key is its time, then its slot, then its run
MOST_DEPARTURES, MOST_LOADS, MOST_RUNS = 2_000_000, 6_000_000, 1_000_000

# A draft is a bus too: `slot` is the one that it would replace, `kept` how many runs they share.
# `pace` is the minutes that its runs take beyond `run_minutes`, on average. It is `changed` if
# it has standing orders, and its runs differ from those.
BUS = record("f8 leave cost pace", "i8 count depot slot kept rank changed")
# `handling` is the minutes that people have taken to get on and off, from the bus's first run on.
# `call` is where the log has this run, or the one that it was made from; else -1.
RUN = record(
    "i8 code", "f8 hold begin arrive end handling", "u4 first_departure end_departure", "i8 call"
)
DEPARTURE = record(
    "i8 key bits", "u4 first_load end_load", "i4 free", "u2 platform", "? dirty live"
)
# `alight` is the departure by which these people are off the bus.
# The first `overdue` of the flow will have waited too long by then; `late` of those board.
LOAD = record(
    "f8 arrive", "u4 flow departure alight", "i4 appeared waiting boarded overdue late", "i8 trial"
)
PLATFORM = record("i8 size dirty first_dirty_key")
# A search may leave people behind for a while, at a `price` per busload.
QUEUE = record("i8 bit served exact_served shift wanted runs_left old_served trial", "f8 price due")
SCORE = record("f8 cost delay_sum penalty", "i8 unserved late sent changed")
STOP_TIME = record("f8 arrive boarding")
# A call of the last replay. `place` is its lane and position, as one number.
LOGGED = record("f8 reach arrive boarding depart", "i8 code", "i4 place on off")
COUNTS = record(
    "i8 slots used runs drafts departures loads live_departures live_loads trial work",
    "i8 dirty first_dirty_platform changed_loads changed_flows old_departures old_loads",
    "i8 next_to_prune pruned_buses routes setbacks fewest_left",
    "i8 logged stale unlogged",  # changes since the last replay, and since the log
    "f8 lump lateness pace",
    "? drafts_fit replayed lawful",  # `lawful`: the last replay broke no rule
)


class Timetable(NamedTuple):
    score: Records
    old_score: Records
    drafted: Records  # the cost and the counts of buses, with the scheduled drafts
    exact: Records  # the simulator's score, while `stale` is 0
    counts: Records
    rng: Records
    buses: Records  # the slots, then the drafts
    runs: Records  # [bus, run]
    ranking: Ints  # the slots, those in use first
    departures: Records
    loads: Records
    platforms: Records
    order: Ints  # [platform] → its departures
    queues: Records  # per flow
    load_log: Ints  # rows of: load, and its `waiting`, `boarded` and `late` before the trial
    flow_log: Ints
    routes: Ints  # under `routes`: those that a bus may take
    stop_times: Records  # of the run in hand
    words: Ints  # the solution in hand
    orders: Itineraries  # the same, for the simulator
    day: Day
    log: Records
    log_order: Ints  # the log's calls, by place and then by reach
    first_logged: Ints  # per place
    first_call: Ints  # per depot: where its first bus starts in the log


def new_timetable(data: SearchData, least_runs: int = 0) -> Timetable:
    """Empty, with room for any plan within reason. Memory that stays untouched costs nothing."""
    rules, slots = data.rules, int(data.depots["end_slot"][-1])
    minutes = data.links["minutes"][np.arange(len(data.lane_size))]
    pairs = np.triu(np.ones(minutes.shape[1:], bool), 1) & (
        np.arange(minutes.shape[2]) < data.lane_size[:, None, None]
    )
    quickest = minutes[pairs].min() * data.slowdowns["factor"].min(initial=1)
    steps = int(rules["limit"] / max(quickest + data.kerb["dwell"], 0.01)) + 2
    runs = min(max(min(steps, MOST_RUNS // max(slots, 1)), least_runs, 2), 1 << RUN_BITS)
    pinned, longest = len(data.past.aboard), int(data.lane_size.max())
    onward = 1 if rules["strategy"] in (SINGLE, COMBINED) else longest - 1
    per_plan = (int(rules["max_buses"]) + DRAFTS) * min(max(steps, least_runs), runs * onward)
    departures = min(2 * per_plan + 4096, MOST_DEPARTURES) + 2 * pinned
    loads = min(departures * onward, MOST_LOADS) + 2 * pinned * longest
    calls = 2 * departures + len(data.past.fixed.station) if rules["replayed"] else 0
    platforms = data.places.size

    buses = private(BUS, slots + DRAFTS)
    sizes = data.depots["end_slot"] - data.depots["first_slot"]
    buses["depot"][:slots] = np.repeat(np.arange(len(sizes)), sizes)
    counts = private(COUNTS)
    counts["slots"], counts["replayed"], counts["lawful"] = slots, rules["replayed"], True
    queues = private(QUEUE, len(data.flows))
    queues["wanted"], queues["bit"] = data.flows["passengers"], data.flows["bit"]
    score = private(SCORE)
    orders = blank_itineraries(slots + len(data.depots), calls, calls)
    return Timetable(
        score,
        private(SCORE),
        private(SCORE),
        private(SCORE) if rules["replayed"] else score,
        counts,
        private(RNG),
        buses,
        room(RUN, slots + DRAFTS, runs),
        np.arange(slots),
        room(DEPARTURE, departures),
        room(LOAD, loads),
        private(PLATFORM, platforms),
        room(np.uint32, platforms, min(per_plan, 8 * MOST_DEPARTURES // platforms) + pinned),
        queues,
        room(np.int32, loads, 4),
        private(np.int64, len(queues)),
        private(np.int64, rules["max_routes"]),
        private(STOP_TIME, longest),
        private(np.int64, 2 * slots * runs + 3 * slots if calls else 0),
        orders,
        new_day(data.street, len(orders.depot), calls),
        room(LOGGED, calls),
        private(np.int64, calls),
        private(np.int64, platforms + 2),
        private(np.int64, len(data.depots)),
    )


def blank_itineraries(buses: int, runs: int, calls: int) -> Itineraries:
    return Itineraries(
        private(np.int64, buses),
        private(float, buses),
        private(np.int64, buses + 1),
        private(np.int64, runs + 1),
        private(np.int64, calls),
        private(float, runs),
        private(np.int64, buses),
    )


@kernel_part
def copy_score(source: Records, target: Records) -> None:
    target.cost, target.delay_sum, target.penalty = source.cost, source.delay_sum, source.penalty
    target.unserved, target.late, target.sent = source.unserved, source.late, source.sent
    target.changed = source.changed


@kernel_part
def departure_key(minute: float, slot: int, run: int) -> int:
    return (int(np.rint(minute * 1e6)) << SLOT_BITS | slot) << RUN_BITS | run


@kernel_part
def minute_of(key: int) -> float:
    return (key >> SLOT_BITS + RUN_BITS) / 1e6


@kernel_part
def slot_and_run(key: int) -> tuple[int, int]:
    return key >> RUN_BITS & (1 << SLOT_BITS) - 1, key & (1 << RUN_BITS) - 1


@kernel_part
def place_in_order(table: Timetable, platform: int, key: int) -> int:
    """The position of a platform's first departure whose key is at least this."""
    low, high = 0, table.platforms[platform].size
    while low < high:
        middle = (low + high) >> 1
        if table.departures[table.order[platform, middle]].key < key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel_part
def penalty(data: SearchData, table: Timetable, flow: int, served: int) -> float:
    """The `lump` share of the price is due for each busload begun; the rest is pro rata."""
    queue, seats, lump = table.queues[flow], data.rules.seats, table.counts.lump
    left = queue.wanted - served
    if left <= 0:
        return 0.0
    busloads = lump * ((left + seats - 1) // seats) + (1 - lump) * left / seats
    steeper = 0.95 + 0.05 * min(busloads, 20) * lump
    return queue.price * busloads * steeper + table.counts.lateness * left
