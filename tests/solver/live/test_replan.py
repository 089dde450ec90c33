import pytest

from solver.notices import ScenarioError
from solver.replan import situation
from tests.solver.cases import bus, carried_on, corridor, evaluated, held, line, trip, where
from tests.solver.live.cases import at, incident, standing

LATE, BROKEN = {"id": "X-1", "late_minutes": 10}, {"id": "X-2", "out_of_service": True}


def onward(scenario):
    return scenario, carried_on(scenario)


def count(station, passengers, to=None):
    return {"station": station, "passengers": passengers} | ({"to": to} if to else {})


def queues(scenario):
    now = scenario["underway"]["now_minute"]
    return {row["to"]: row["passengers"] for row in situation(*onward(scenario), now)["waiting"]}


@pytest.mark.parametrize(
    ("now", "fixed"),
    [(0, [0, 0]), (1, [1, 0]), (15, [1, 0]), (16, [2, 0]), (31, [3, 1]), (99, [3, 1])],
)
def test_a_run_is_fixed_once_the_bus_has_set_off_for_it(now, fixed):
    assert list(standing(at(now), "fixed_runs").values()) == fixed


@pytest.mark.parametrize(("now", "fixed"), [(35, 1), (36, 2)])
def test_a_bus_that_stands_by_is_free_until_it_must_drive(now, fixed):
    scenario = corridor()
    plan = evaluated(scenario, held(bus("AB", "AB"), None, 40))
    assert standing(at(now, (scenario, plan)), "fixed_runs") == {"X-1": fixed}


def test_a_late_bus_is_held_and_stays_late_in_the_next_re_plan():
    scenario, plan = onward(at(10, buses=[LATE]))
    assert standing(scenario, "free_minute") == {"X-1": 25, "X-2": None}
    assert [run.get("hold_until_minute") for run in plan["buses"][0]["runs"]] == [None, 30, None]
    assert (plan["buses_changed"], plan["unserved"]) == (0, 0)

    later = at(20, (scenario, plan))
    assert (standing(later, "free_minute")["X-1"], standing(later, "fixed_runs")["X-1"]) == (25, 1)
    assert standing(at(20, (scenario, plan), buses=[LATE]), "free_minute")["X-1"] == 35


def test_a_late_bus_at_its_depot_leaves_later():
    plan = carried_on(at(10, buses=[LATE | {"id": "X-2"}]))
    assert plan["buses"][1]["leave_minute"] == 40


def test_a_bus_out_of_service_ends_its_run_and_counts_as_no_change():
    plan = carried_on(at(10, buses=[BROKEN | {"id": "X-1"}]))
    assert [(len(each["runs"]), each["changed"]) for each in plan["buses"]] == [(1, False)] * 2
    assert (plan["buses_changed"], plan["unserved"]) == (0, 20)


def test_a_depot_lacks_a_broken_bus_until_it_is_back():
    later = at(12, onward(at(10, buses=[BROKEN])))
    orders = [*carried_on(later)["buses"], bus("AC"), bus("AC")]
    assert where(evaluated(later, *orders)["violations"]) == [("depot_fleet", "/plan/buses")]

    mended = at(14, onward(later), buses=[BROKEN | {"out_of_service": False}])
    assert evaluated(mended, *orders)["violations"] == []


def test_carrying_on_drops_what_no_longer_fits_but_never_the_past():
    plan = carried_on(at(16, time_limit_minutes=20))
    assert [len(each["runs"]) for each in plan["buses"]] == [2]
    assert (plan["finish_minute"], plan["buses_changed"]) == (30, 2)


def test_a_relay_is_cut_by_whole_cycles():
    scenario = corridor(options={"strategy": "combined"})
    parent = scenario, evaluated(scenario, bus("AB", "BA", "AB", "BA"))  # ends at 15, 25, 35, 45
    assert len(carried_on(at(0, parent, time_limit_minutes=40))["buses"][0]["runs"]) == 2


def test_a_depot_that_loses_buses_keeps_the_last_ones_home():
    plan = carried_on(at(10, depots=[{"id": "X", "buses": 1}]))
    assert [each["id"] for each in plan["buses"]] == ["X-1"]


def test_slow_roads_begin_now_and_replace_what_was_foreseen():
    slowdowns = [{"from_minute": 0, "factor": 1}, {"from_minute": 50, "factor": 9}]
    scenario = at(10, incident(travel={"slowdowns": slowdowns}), driving_factor=2)
    assert scenario["travel"]["slowdowns"] == [slowdowns[0], {"from_minute": 10, "factor": 2}]
    assert carried_on(scenario)["finish_minute"] == 15 + 2 * 30 + 5


def test_options_and_depots_change_key_by_key():
    start = {"buses": [bus("AB")]}
    parent = incident(options={"seed": 3, "max_buses": 2, "start_from": start})
    depots = [{"id": "X", "buses": 9}, {"id": "Y", "buses": 1}]
    scenario = at(10, parent, options={"max_buses": None, "max_changes": 1}, depots=depots)
    assert (scenario["options"], scenario["depots"]) == ({"seed": 3, "max_changes": 1}, depots)


def test_buses_and_routes_keep_their_names_and_new_ones_get_others():
    scenario = at(10, waiting=[count("D", 99, "C")])
    first, _ = carried_on(scenario)["buses"]
    plan = evaluated(scenario, bus("DC", "DC", "DC", "DC"), first)
    assert [(each["id"], each["changed"]) for each in plan["buses"]] == [
        ("X-3", True),
        ("X-1", False),
    ]
    assert [(route["id"], route["passengers"]) for route in plan["routes"]] == [
        ("C", 40),
        ("A", 30),
    ]
    assert (plan["buses"][0]["leave_minute"], plan["buses_changed"]) == (10, 1)


# At minute 10 the plan expects 20 for B, of a flow of 30, and 10 for C, of 10.
@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ([count("A", 30)], {"B": 20, "C": 10}),
        ([count("A", 38)], {"B": 26, "C": 12}),
        ([count("A", 22)], {"B": 14, "C": 8}),
        ([count("A", 1)], {"B": 0, "C": 1}),
        ([count("A", 3, "C")], {"B": 20, "C": 3}),
        ([count("A", 30), count("A", 3, "C")], {"B": 27, "C": 3}),
        ([count("A", 4, "D")], {"B": 20, "C": 10, "D": 4}),
    ],
)
def test_a_count_sets_the_queues(counts, expected):
    assert queues(at(10, waiting=counts)) == expected


def test_those_who_gave_up_are_neither_served_nor_left_behind():
    plan = carried_on(at(10, waiting=[count("A", 5, "B")]))
    assert (plan["served"], plan["unserved"], plan["flows"][0]["cleared_minute"]) == (25, 0, 20)


def test_a_count_is_not_scaled_by_the_demand_factor():
    assert sum(queues(at(10, incident(demand_factor=0.7), waiting=[count("A", 41)])).values()) == 41


@pytest.mark.parametrize(
    ("changes", "passengers"),
    [
        ({"waiting": [count("A", 7)]}, 10 + 7),
        ({"reopens_minute": 50}, 10 + 5),
        ({"reopens_minute": 50, "waiting": [count("A", 7)]}, 10 + 7 + 5),
    ],
)
def test_people_can_join_after_trains_were_due_back(changes, passengers):
    # One comes every two minutes, until 20. The run at 35 left empty, and must stay so.
    scenario = corridor(trip("AB", 30, 0, 60), reopens_minute=20)
    parent = scenario, evaluated(scenario, bus("AB", "AB", "AB"))
    plan = carried_on(at(40, parent, **changes))
    assert plan["buses"][0]["runs"] == parent[1]["buses"][0]["runs"]
    assert (plan["served"], plan["unserved"]) == (10, passengers - 10)


def refusal(now, parent=None, **changes):
    with pytest.raises(ScenarioError) as refused:
        at(now, parent, **changes)
    [fault] = refused.value.faults
    return fault


@pytest.mark.parametrize(
    ("changes", "code", "pointer", "named"),
    [
        ({"time_limit_minutes": 9}, "past_time_limit", "/now_minute", "limit of 9"),
        ({"buses": [LATE | {"id": "Z"}]}, "unknown_bus", "/buses/0/id", "no bus Z"),
        ({"buses": [LATE, LATE]}, "repeated_bus", "/buses/1/id", "X-1"),
        ({"waiting": [count("Z", 1)]}, "unknown_station", "/waiting/0/station", "Z"),
        ({"waiting": [count("A", 1, "A")]}, "outside_section", "/waiting/0/to", "B, C, D"),
        ({"waiting": [count("D", 1)]}, "unknown_destination", "/waiting/0/passengers", "at D"),
        ({"waiting": [count("A", 1)] * 2}, "conflicting_counts", "/waiting/1", "twice"),
        (
            {"waiting": [count("A", 1), count("A", 3, "B")]},
            "conflicting_counts",
            "/waiting/0/passengers",
            "2 more",
        ),
        ({"reopens_minute": 9}, "rewrites_past", "/reopens_minute", "give 10"),
        ({"demand": [trip("AB", 1, 9)]}, "rewrites_past", "/demand/0/from_minute", "not 9"),
        ({"demand": [trip("AZ", 1)]}, "unknown_station", "/demand/0/to", "Z"),
        (
            {"demand": [trip("AB", 1, 30)], "reopens_minute": 20},
            "after_reopening",
            "/demand/0",
            "20",
        ),
        ({"depots": [{"id": "Z"}]}, "unknown_depot", "/depots/0/id", "only X"),
        ({"depots": [{"id": "A", "buses": 1}]}, "duplicate_id", "/depots/0/id", "station"),
        ({"depots": [{"id": "X", "buses": 0}]}, "rewrites_past", "/depots/0/buses", "1 or more"),
        (
            {"depots": [{"id": "X", "ready_minute": 5}]},
            "rewrites_past",
            "/depots/0/ready_minute",
            "X",
        ),
        ({"depots": [{"id": "X", "bus": {"capacity": 9}}]}, "rewrites_past", "/depots/0/bus", "X"),
    ],
)
def test_a_change_that_cannot_be_is_refused_by_name(changes, code, pointer, named):
    fault = refusal(10, **changes)
    assert (fault.code, fault.pointer) == (code, pointer)
    assert named in fault.detail


def test_time_does_not_run_backward():
    assert where([refusal(9, onward(at(10)))]) == [("before_parent", "/now_minute")]


def test_even_boarding_cannot_take_a_change_that_would_alter_past_loads():
    scenario = corridor(trip("AB", 12), options={"boarding": "even", "strategy": "single"})
    parent = scenario, evaluated(scenario, bus("AB", "AB", "AB"))
    assert carried_on(at(10, parent, buses=[LATE]))["unserved"] == 0
    assert "first_come" in refusal(10, parent, buses=[BROKEN | {"id": "X-1"}]).detail
    assert refusal(10, parent, options={"boarding": "first_come"}).pointer == "/options/boarding"


def test_a_count_of_people_who_would_take_a_train_is_not_dropped_in_silence():
    scenario = corridor(lines=[line("1", "ABCD"), line("2", "AB")])
    parent = scenario, evaluated(scenario)
    assert "another way by rail" in refusal(10, parent, waiting=[count("A", 5, "B")]).detail


@pytest.mark.parametrize(
    ("minute", "expected"),
    [
        (0, ("at_depot", "X", "A", 0)),
        (2, ("to_run", "X", "A", 0)),
        (5.5, ("queueing", "A", "A", 0)),
        (6.5, ("at_stop", "A", "A", 0)),
        (10, ("in_service", "A", "B", 4)),
        (20, ("standing_by", "B", "A", 0)),
        (38, ("to_run", "B", "A", 0)),
        (60, ("done", "B", None, 0)),
    ],
)
def test_the_situation_says_where_a_bus_is(minute, expected):
    scenario = corridor(trip("AB", 14), travel={"berths": 1, "dwell_minutes": 1})
    plan = evaluated(scenario, bus("AB"), held(bus("AB", "AB"), None, 40))
    found = situation(scenario, plan, minute)["buses"][1]
    assert (found["state"], found["from"], found["to"], found["aboard"]) == expected


def test_the_situation_before_a_count_knows_nothing_of_it():
    scenario, plan = onward(at(10, waiting=[count("A", 0)]))
    totals = [
        sum(q["passengers"] for q in situation(scenario, plan, m)["waiting"]) for m in (4, 9, 10)
    ]
    assert totals == [40, 30, 0]


def test_a_relay_from_an_earlier_re_plan_ends_its_cycle():
    scenario = corridor(options={"strategy": "combined"})
    scenario = at(10, (scenario, evaluated(scenario, bus("AB"))))
    plan = evaluated(scenario, bus("AB", "BC", "CA", "BC", "CA") | {"id": "X-1"})
    assert standing(at(20, (scenario, plan)), "fixed_runs") == {"X-1": 3}
    broken = [BROKEN | {"id": "X-1"}]
    assert standing(at(20, (scenario, plan), buses=broken), "fixed_runs") == {"X-1": 2}
