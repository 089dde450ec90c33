"""An incident for pencil and paper, on the corridor.

X-1 leaves at 0 and runs A to B from 5 to 15, 20 to 30 and 35 to 45.
X-2 leaves at 30 and runs A to C from 35 to 55. A third bus is spare.
"""

from solver.replan import replan
from tests.solver.cases import bus, corridor, evaluated, trip


def incident(**fields):
    scenario = corridor(trip("AB", 30), trip("AC", 10), **fields)
    return scenario, evaluated(scenario, bus("AB", "AB", "AB"), bus("AC", leave=30))


def at(now, parent=None, **changes):
    return replan(*(parent or incident()), {"now_minute": now, **changes})


def standing(scenario, key):
    return {each["id"]: each.get(key) for each in scenario["underway"]["buses"]}


def stops_left_before(plan, minute):
    return {
        (each["id"], k, i): stop
        for each in plan["buses"]
        for k, run in enumerate(each["runs"])
        for i, stop in enumerate(run["stops"])
        if stop["depart_minute"] < minute - 0.006  # times are rounded
    }
