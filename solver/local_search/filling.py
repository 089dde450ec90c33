"""Chooses the stops of a new run, for those who are left behind."""

from solver.kernels.compiling import kernel_part
from solver.model.flows import appeared
from solver.timetable.runs import first_stop, lane_of, stops_of
from solver.timetable.search_data import SearchData, run_minutes
from solver.timetable.timetable import Timetable

# A run gets one more stop only if that multiplies its rate by this. Few stops make the better
# start, because annealing is quick to add a stop and slow to get rid of one.
STOP_GAIN = 2.0
OVERHEAD = 5.0  # minutes that a ride or a run counts for, beyond its own


@kernel_part
def fill_up(data: SearchData, table: Timetable, flow: int, minute: float, seats: int) -> int:
    """A flow's express, with the stops added that raise its rate enough."""
    run = data.flows[flow].run
    most = riding_rate(data, table, run, minute, seats)
    while True:
        best, most = run, most * STOP_GAIN
        for position in range(first_stop(run) + 1, data.lane_size[lane_of(run)]):
            longer = run | 1 << position
            if longer != run:
                rate = riding_rate(data, table, longer, minute, seats)
                if rate > most:
                    best, most = longer, rate
        if best == run:
            return run
        run = best


@kernel_part
def riding_rate(data: SearchData, table: Timetable, run: int, minute: float, seats: int) -> float:
    """About how many minutes of riding a run gives those left behind, per minute of its own.

    It takes them all, scaled down to what its fullest hop has room for.
    """
    lane, stops, riding, aboard, fullest = lane_of(run), stops_of(run), 0.0, 0, 1
    rest = stops
    while rest:
        here, others = first_stop(rest), stops
        while others:
            there = first_stop(others)
            link = data.links[lane, min(here, there), max(here, there)]
            if link.flow >= 0:
                come = appeared(data.crowd, link.flow, minute)
                left = max(come - table.queues[link.flow].served, 0)
                aboard += left if there > here else -left
                riding += left * (link.minutes + OVERHEAD) if there > here else 0
            table.counts.work += 1
            others &= others - 1
        fullest = max(fullest, aboard)
        rest &= rest - 1
    return riding * min(seats / fullest, 1.0) / (run_minutes(data, run) + OVERHEAD)
