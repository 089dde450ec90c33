"""Which moves a search may make. A move is known by its family, and its kind within that."""

from solver.kernels.compiling import kernel_part
from solver.local_search.moves.buses import change_depot, shift_hold, shift_leave, wait_for_the_last
from solver.local_search.moves.exchanges import EXCHANGE_MOVES, exchange_move
from solver.local_search.moves.patterns import PATTERN_MOVES, pattern_move
from solver.local_search.moves.routes import ROUTE_MOVES, route_move
from solver.local_search.moves.runs import RUN_MOVES, run_move
from solver.local_search.moves.stops import STOP_MOVES, stop_move
from solver.timetable.search_data import FLEXIBLE, ROUTES, SearchData
from solver.timetable.timetable import Timetable

DEPOT, LEAVE, HOLD, LAST_PASSENGER, EXCHANGE, STOP, RUN, ROUTE, PATTERN = range(9)
KINDS = {
    FLEXIBLE: {EXCHANGE: EXCHANGE_MOVES, STOP: STOP_MOVES, RUN: RUN_MOVES},
    ROUTES: {EXCHANGE: EXCHANGE_MOVES, ROUTE: ROUTE_MOVES},
}


def moves_for(data: SearchData) -> list[tuple[int, int]]:
    rules, arriving = data.rules, bool(data.flows["last_appearance"].any())
    kinds = {
        DEPOT: 1,
        LEAVE: int(rules["timed"]),
        HOLD: int(arriving and rules["holds"]),
        LAST_PASSENGER: int(arriving),
        **KINDS.get(rules["strategy"], {PATTERN: PATTERN_MOVES}),
    }
    return [(family, kind) for family, count in kinds.items() for kind in range(count)]


@kernel_part
def draft_move(data: SearchData, table: Timetable, family: int, kind: int) -> None:
    if family == DEPOT:
        change_depot(data, table)
    elif family == LEAVE:
        shift_leave(data, table)
    elif family == HOLD:
        shift_hold(data, table)
    elif family == LAST_PASSENGER:
        wait_for_the_last(data, table)
    elif family == EXCHANGE:
        exchange_move(data, table, kind)
    elif family == STOP:
        stop_move(data, table, kind)
    elif family == RUN:
        run_move(data, table, kind)
    elif family == ROUTE:
        route_move(data, table, kind)
    else:
        pattern_move(data, table, kind)
