"""Cases for pencil and paper. A station is one letter, so "ACE" is a line, a run or a section."""

from itertools import pairwise, zip_longest

from solver.evaluate import evaluate
from solver.plan import Plan
from solver.problem import build_problem, understand
from solver.scenario import Scenario, orders_from_dict
from solver.simulation.underway import carry_on
from solver.solve import solve


def trip(ends, passengers, *window):
    row = {"from": ends[0], "to": ends[1], "passengers": passengers}
    return row | dict(zip(("from_minute", "until_minute"), window, strict=False))


def line(name, stations, turnbacks=None):
    listed = {} if turnbacks is None else {"turnbacks": list(turnbacks)}
    return {"id": name, "stations": list(stations)} | listed


def closure(name, ends):
    return {"line": name, "from": ends[0], "to": ends[1]}


def network(lines, closures, demand=()):
    """Enough for sections and flows. It has no depots and no travel times."""
    stations = dict.fromkeys(station for each in lines for station in each["stations"])
    return {
        "stations": [{"id": station} for station in stations],
        "lines": lines,
        "closures": closures,
        "demand": list(demand),
        "depots": [],
        "bus": {"capacity": 10, "cost_per_hour": 60, "cost_per_dispatch": 100},
        "travel": {"loaded_kmh": 30, "empty_kmh": 60},
    }


def corridor(*demand, buses=3, travel=None, **fields):
    """A–B–C–D, all closed. A hop takes 10 minutes loaded and 5 empty.

    Depot X is 5 minutes from every station, and so is Y if `depots` lists it. A bus has 10 seats,
    and costs 100 to send and 1 a minute.
    """
    scenario = network([line("1", "ABCD")], [closure("1", "AD")], demand)
    km = {a: {b: 5} for a, b in pairwise("ABCD")} | {d: dict.fromkeys("ABCD", 5) for d in "XY"}
    scenario["travel"] |= {"km": km} | (travel or {})
    return scenario | {"depots": [{"id": "X", "buses": buses}]} | fields


def bus(*runs, depot="X", leave=None):
    orders = {"depot": depot, "runs": [{"stops": [{"station": s} for s in run]} for run in runs]}
    return orders if leave is None else orders | {"leave_minute": leave}


def held(orders, *minutes):
    """A bus with a hold for each run that has a minute."""
    holds = zip_longest(orders["runs"], minutes)
    return orders | {"runs": [run | ({"hold_until_minute": at} if at else {}) for run, at in holds]}


def with_options(scenario, **options):
    return scenario | {"options": scenario.get("options", {}) | options}


def understood(scenario):
    return understand(Scenario.from_dict(scenario))


def built(scenario):
    return build_problem(Scenario.from_dict(scenario))


def evaluated(scenario, *buses):
    """The plan's JSON, with its `violations` as notices."""
    plan, violations = evaluate(Scenario.from_dict(scenario), orders_from_dict({"buses": buses}))
    return plan.to_dict() | {"violations": violations}


def carried_on(scenario):
    """The JSON of the plan that a re-plan's standing orders give."""
    problem = built(scenario)
    return Plan.of(problem, carry_on(problem)).to_dict()


def sections_of(scenario):
    return [list(section.stations) for section in understood(scenario).sections]


def flows_of(scenario):
    """The flows as a plan lists them."""
    return evaluated(scenario)["flows"]


def solved(scenario, **arguments):
    return solve(Scenario.from_dict(scenario), **{"threads": 1} | arguments)


def points_of(front):
    return [(plan.cost, plan.delay_minutes) for plan in front.plans]


def where(notices):
    return [(notice.code, notice.pointer) for notice in notices]
