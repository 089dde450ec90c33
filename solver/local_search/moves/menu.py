"""Which moves a search may make."""

from solver.kernels.compiling import kernel_part
from solver.local_search.moves.buses import change_depot, shift_hold, shift_leave, wait_for_the_last
from solver.local_search.moves.patterns import PATTERN_MOVES, pattern_move
from solver.local_search.moves.routes import ROUTE_MOVES, route_move
from solver.local_search.moves.runs import RUN_MOVES, run_move
from solver.timetable.search_data import FLEXIBLE, ROUTES, SearchData
from solver.timetable.timetable import Timetable

CHANGE_DEPOT, SHIFT_LEAVE, SHIFT_HOLD, WAIT_FOR_THE_LAST, BUS_MOVES = range(5)


def moves_for(data: SearchData) -> list[int]:
    rules = data.rules
    own = {FLEXIBLE: RUN_MOVES, ROUTES: ROUTE_MOVES}.get(rules["strategy"], PATTERN_MOVES)
    arriving = bool(data.flows["last_appearance"].any())
    return [
        CHANGE_DEPOT,
        *[SHIFT_LEAVE] * bool(rules["timed"]),
        *[SHIFT_HOLD] * (arriving and bool(rules["holds"])),
        *[WAIT_FOR_THE_LAST] * arriving,
        *range(BUS_MOVES, BUS_MOVES + own),
    ]


@kernel_part
def draft_move(data: SearchData, table: Timetable, move: int) -> None:
    if move == CHANGE_DEPOT:
        change_depot(data, table)
    elif move == SHIFT_LEAVE:
        shift_leave(data, table)
    elif move == SHIFT_HOLD:
        shift_hold(data, table)
    elif move == WAIT_FOR_THE_LAST:
        wait_for_the_last(data, table)
    elif data.rules.strategy == FLEXIBLE:
        run_move(data, table, move - BUS_MOVES)
    elif data.rules.strategy == ROUTES:
        route_move(data, table, move - BUS_MOVES)
    else:
        pattern_move(data, table, move - BUS_MOVES)
