"""A quick estimate of what some drafts would score, so that most need no boarding and no undoing.

The drafts' own departures board by the real rule. Every other departure is taken to keep the seats
that each flow has on it, so the flows do not disturb one another, and each is one pass along a row
of numbers. Where every run has two stops, that is exact.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Ints, Records, kernel_part, record
from solver.kernels.memory import private, room
from solver.simulation.rules import seats_for
from solver.timetable.boarding import count_served
from solver.timetable.runs import first_stop, lane_of
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import SCORE, Timetable

LAST_KEY = (1 << 63) - 1
MOST_EVENTS = 512

# A departure as one flow sees it: `taken` have gone before it, and it leaves `left` behind.
OFFER = record("i8 key", "f8 arrive", "i4 taken left spare")
# A flow's offers, which end with LAST_KEY. Up to `at`, the drafts serve `shift` more of it.
ROW = record("i8 first end at shift", "? known touched")
TALLY = record("i8 offers touched")


class Screen(NamedTuple):
    score: Records  # the estimate
    tally: Records
    offers: Records
    rows: Records  # per flow
    touched: Ints  # flows
    events: Ints  # the departures that the drafts add and withdraw, in order of time
    aboard: Ints  # per added departure: people from earlier stops


def new_screen(table: Timetable) -> Screen:
    flows = len(table.queues)
    return Screen(
        private(SCORE),
        private(TALLY),
        room(OFFER, len(table.loads) + flows),
        private(ROW, flows),
        private(np.int64, flows),
        private(np.int64, MOST_EVENTS),
        private(np.int64, MOST_EVENTS),
    )


@kernel_part
def forget_all(screen: Screen) -> None:
    screen.tally.offers = 0
    for row in screen.rows:
        row.known = False


@kernel_part
def forget_changed(table: Timetable, screen: Screen) -> None:
    """After some drafts have been kept."""
    for number in range(table.counts.changed_loads):
        screen.rows[table.loads[table.load_log[number, 0]].flow].known = False


@kernel_part
def estimate(data: SearchData, table: Timetable, screen: Screen) -> bool:
    """Set `screen.score` for drafts that are scheduled, with nobody late. Says whether it could."""
    counts, score = table.counts, screen.score
    events = _list_events(table, screen)
    if events < 0:
        return False
    all_rows = counts.live_loads + len(screen.rows)
    if screen.tally.offers > min(3 * all_rows, len(screen.offers) - all_rows):
        forget_all(screen)
    score.cost, score.delay_sum = table.drafted.cost, table.score.delay_sum
    score.penalty, score.unserved = table.score.penalty, table.score.unserved
    screen.tally.touched = 0
    for number in range(events):
        index = screen.events[number]
        if index < counts.old_departures:
            _withdraw(data, table, screen, table.departures[index])
        else:
            _add(data, table, screen, index)
    for number in range(screen.tally.touched):
        flow = screen.touched[number]
        row = screen.rows[flow]
        _pass_on(table, screen, row, LAST_KEY)
        row.touched = False
        if row.shift:
            count_served(data, table, score, flow, row.shift)
    return True


@kernel_part
def _list_events(table: Timetable, screen: Screen) -> int:
    """Returns how many there are, or -1 for too many."""
    counts, events, size = table.counts, screen.events, 0
    for draft in range(counts.slots, counts.slots + counts.drafts):
        new = table.buses[draft]
        for row in (new.slot, draft):
            for k in range(new.kept, table.buses[row].count):
                run = table.runs[row, k]
                for index in range(run.first_departure, run.end_departure):
                    if size == MOST_EVENTS:
                        return -1
                    key, at = table.departures[index].key, size
                    while at and table.departures[events[at - 1]].key > key:
                        events[at], at = events[at - 1], at - 1
                    events[at], screen.aboard[size], size = index, 0, size + 1
    return size


@kernel_part
def _withdraw(data: SearchData, table: Timetable, screen: Screen, departure: Records) -> None:
    for i in range(departure.first_load, departure.end_load):
        load = table.loads[i]
        row = _row_at(data, table, screen, load.flow, departure.key)
        row.at, row.shift = row.at + 1, row.shift - load.boarded
        screen.score.delay_sum -= load.boarded * load.arrive


@kernel_part
def _add(data: SearchData, table: Timetable, screen: Screen, index: int) -> None:
    departure, first, waiting = table.departures[index], table.counts.old_departures, 0
    for i in range(departure.first_load, departure.end_load):
        load = table.loads[i]
        row = _row_at(data, table, screen, load.flow, departure.key)
        waiting += load.appeared - screen.offers[row.at].taken - row.shift

    free, queued, seated = departure.free - screen.aboard[index - first], 0, 0
    for i in range(departure.first_load, departure.end_load):
        load = table.loads[i]
        row = screen.rows[load.flow]
        queued += load.appeared - screen.offers[row.at].taken - row.shift
        people = seats_for(queued, waiting, free) - seated
        seated, row.shift = seated + people, row.shift + people
        screen.score.delay_sum += people * load.arrive
        for later in range(index + 1, load.alight):
            screen.aboard[later - first] += people


@kernel_part
def _row_at(data: SearchData, table: Timetable, screen: Screen, flow: int, key: int) -> Records:
    """A flow's row, brought up to a departure."""
    row = screen.rows[flow]
    if not row.touched:
        if not row.known:
            _write_row(data, table, screen, flow)
        row.touched, row.at, row.shift = True, row.first, 0
        screen.touched[screen.tally.touched] = flow
        screen.tally.touched += 1
    _pass_on(table, screen, row, key)
    at, size = np.uint64(row.at), np.uint64(0 if row.shift else row.end - row.at)
    while size:
        half = size >> np.uint64(1)
        at += size - half if screen.offers[at + half].key < key else np.uint64(0)
        size = half
    row.at = at
    table.counts.work += 3
    return row


@kernel_part
def _pass_on(table: Timetable, screen: Screen, row: Records, key: int) -> None:
    """Go through the offers before a key, for as long as they are affected."""
    at, shift, delay = np.uint64(row.at), row.shift, 0.0
    while shift and screen.offers[at].key < key:
        offer = screen.offers[at]
        before, shift = shift, min(shift + offer.spare, offer.left)
        delay += (shift - before) * offer.arrive
        at += np.uint64(1)
    table.counts.work += (np.int64(at) - row.at) >> 3
    row.at, row.shift = at, shift
    screen.score.delay_sum += delay


@kernel_part
def _write_row(data: SearchData, table: Timetable, screen: Screen, flow: int) -> None:
    row, about, at, taken = screen.rows[flow], data.flows[flow], screen.tally.offers, 0
    platform = data.places[lane_of(about.run), first_stop(about.run)].platform
    row.first, row.known = at, True
    for position in range(table.platforms[platform].size):
        departure = table.departures[table.order[platform, position]]
        if departure.bits & about.bit:
            offer, spare, found = screen.offers[at], departure.free, False
            for i in range(departure.first_load, departure.end_load):
                load = table.loads[i]
                spare -= load.boarded
                if load.flow == flow:
                    offer.key, offer.arrive, found = departure.key, load.arrive, True
                    offer.taken, offer.left = taken, load.waiting - load.boarded
                    taken += load.boarded
            offer.spare, at = max(spare, 0), at + found
    screen.offers[at].key, screen.offers[at].taken = LAST_KEY, taken
    row.end, screen.tally.offers = at, at + 1
    table.counts.work += table.platforms[platform].size // 4 + at - row.first
