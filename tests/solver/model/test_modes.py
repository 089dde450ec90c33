import pytest

from solver.notices import ScenarioError
from solver.scenario import STRATEGIES
from tests.solver.cases import built, bus, closure, corridor, evaluated, where

PATTERNS = [
    ("AC", "shuttle"),
    ("DB DB DB", "shuttle"),
    ("BD DA", "relay"),
    ("AD DA AD DA", "relay"),
    ("ABCD", "all_stop"),
    ("DCBA ABCD DCBA", "all_stop"),
    ("BD DA BD", "mixed"),  # half a cycle over
    ("AB CD", "mixed"),  # the second does not start where the first ends
    ("ABCD ABCD", "mixed"),  # not in alternate directions
    ("ABC CBA", "mixed"),  # not full length
    ("ABD DBA", "mixed"),  # not calling everywhere
]
ALLOWED = {
    "single": {"shuttle"},
    "combined": {"shuttle", "relay"},
    "all_stop": {"all_stop"},
    "flexible": {"shuttle", "relay", "all_stop", "mixed"},
}


def faults_of_starting_from(runs, strategy, **fields):
    options = {"strategy": strategy, "start_from": {"buses": [bus(*runs.split())]}}
    try:
        built(corridor(options=options, **fields))
    except ScenarioError as refusal:
        return where(refusal.faults)
    return []


@pytest.mark.parametrize(("runs", "mode"), PATTERNS)
def test_a_bus_has_the_mode_that_its_runs_amount_to(runs, mode):
    assert evaluated(corridor(), bus(*runs.split()))["buses"][0]["mode"] == mode


@pytest.mark.parametrize(("runs", "mode"), PATTERNS)
def test_a_strategy_allows_only_its_modes(runs, mode):
    allowed = {strategy: mode in modes for strategy, modes in ALLOWED.items()}
    allowed["routes"] = runs not in ("BD DA", "BD DA BD", "AB CD")
    for strategy in STRATEGIES:
        faults = [("strategy", "/options/start_from/buses/0/runs")]
        assert faults_of_starting_from(runs, strategy) == faults * (not allowed[strategy])


@pytest.mark.parametrize("strategy", ["combined", "all_stop"])
def test_between_two_stations_there_and_back_is_both_a_relay_and_all_stop(strategy):
    assert faults_of_starting_from("AB BA", strategy, closures=[closure("1", "AB")]) == []


def test_the_allocation_groups_buses_with_the_same_depot_and_runs():
    depots = [{"id": "X", "buses": 3}, {"id": "Y", "buses": 1}]
    relay = ["BD", "DA"] * 2
    buses = bus(*relay), bus(*relay, depot="Y"), bus("AB", "AB", "AB"), bus(*relay)

    plan = evaluated(corridor(depots=depots), *buses)

    assert [each["id"] for each in plan["buses"]] == ["X-1", "Y-1", "X-2", "X-3"]
    assert plan["allocation"] == [
        {"depot": "X", "mode": "relay", "runs": [["B", "D"], ["D", "A"]], "repeats": 2, "buses": 2},
        {"depot": "Y", "mode": "relay", "runs": [["B", "D"], ["D", "A"]], "repeats": 2, "buses": 1},
        {"depot": "X", "mode": "shuttle", "runs": [["A", "B"]], "repeats": 3, "buses": 1},
    ]
