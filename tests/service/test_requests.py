import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.schemas import parse_json, read_evaluation, read_scenario, read_study
from solver.notices import ScenarioError
from tests.support.scenarios import nanchang, tiny

ABSENT = ...  # No JSON value, and shown alike in every process, as a test's id must be.
PLAN = {"buses": [{"depot": "D", "runs": [{"stops": [{"station": "A"}, {"station": "C"}]}]}]}


def changed(changes, document=None):
    """A copy of the document, with the value at each pointer replaced."""
    document = json.loads(json.dumps(document or tiny()))
    for pointer, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
        parent = document
        for step in steps:
            parent = parent[step]
        if value is ABSENT:
            del parent[last]
        else:
            parent[last] = value
    return document


def faults_of(document, read=read_scenario):
    with pytest.raises(ScenarioError) as refusal:
        read(document)
    return {fault.pointer: fault.detail for fault in refusal.value.faults}


def pointers_in(value, at=""):
    members = value.items() if isinstance(value, dict) else enumerate(value)
    for key, member in members:
        yield f"{at}/{key}"
        if isinstance(member, dict | list):
            yield from pointers_in(member, f"{at}/{key}")


def test_a_clean_scenario_is_accepted_unchanged():
    assert read_scenario(nanchang()).clean == nanchang()


@pytest.mark.parametrize(
    "changes",
    [
        {"/demand/0/passengers": "120", "/bus/capacity": " 50 ", "/travel/km/D/A": "2.0"},
        {"/demand/0/passengers": 120.0, "/depots/0/buses": 4.0, "/options/population": "8e0"},
        {"/lines/0/id": 1, "/closures/0/line": 1.0},
        {"/demand/0/from": " A\u00a0", "/stations/0/id": "A "},
        {"/starts_at": None, "/demand/0/until_minute": None, "/travel/km/D/D": None},
        {"/stations/0/lat": "", "/options/seed": "", "/options/weights": None},
    ],
)
def test_what_callers_really_send_gives_the_clean_form(changes):
    assert json.dumps(read_scenario(changed(changes)).clean) == json.dumps(tiny())


def test_fractional_passengers_are_kept_for_the_solver_to_round():
    accepted = read_scenario(changed({"/demand/0/passengers": 119.5}))
    assert accepted.clean["demand"][0]["passengers"] == 119.5
    assert accepted.problem.summary["passengers"] == 190


@pytest.mark.parametrize(
    ("pointer", "value", "advice"),
    [
        ("/time_limit", 90, 'Did you mean "time_limit_minutes"?'),
        ("/options/stratgy", "single", 'Did you mean "strategy"?'),
        ("/options/strategy", "fast", "one of single, combined, all_stop, flexible"),
        ("/options/weights", {"cost": 0, "delay": 0}, "at least one above 0"),
        ("/options/seed", 1.5, "a whole number"),
        ("/demand/1/to", "X", "Use one of: A, B, C"),
        ("/demand/1/to", "b", 'Did you mean "B"?'),
        ("/demand/1/to", 1.5, "an id"),
        ("/demand/1/to", "A\0", "U+0000"),
        ("/demand/0/passengers", -1, "from 0 to 5,000,000, not -1"),
        ("/demand/0/passengers", float("nan"), "not NaN"),
        ("/demand/0/passengers", "NaN", 'not "NaN"'),
        ("/demand/0/passengers", 10**400, "over 30 digits"),
        ("/demand/0/passengers", "1,564", "no separators"),
        ("/demand/0/passengers", True, "not true"),
        ("/demand/0/passengers", None, "is required"),
        ("/demand/0", [], "an object with from, to, passengers, not a list"),
        ("/options/weights", [1, 2], "an object with any of cost, delay"),
        ("/demand/0/from_minute", "08:15", "minutes from the start"),
        ("/strategy", "single", 'It belongs inside "options"'),
        ("/dwell_minutes", 1, 'It belongs inside "travel"'),
        ("/depots/0/capacity", 80, 'It belongs inside "bus"'),
        ("/travel/loaded_kmh", 0, "from 0.1"),
        ("/travel/km/D/X", 1, "Unknown station or depot"),
        ("/bus", ABSENT, "an object with capacity, cost_per_hour, cost_per_dispatch"),
        ("/bus/load_factor", 0.001, "no seat"),
        ("/stations", "A, B", "a list of stations"),
        ("/stations/1/id", ABSENT, "is required"),
        ("/closures", [], "at least 1"),
        ("/closures/0/line", "2", "Use one of: 1"),
        ("/lines/0/turnbacks/1", "X", "Unknown station"),
        ("/name", "\ud83d", "U+D83D"),
        ("/starts_at", "2026-03-02T08:15:00", "with an offset"),
        ("/metadata", "mine", "an object"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_one_mistake_gives_one_fault_that_says_what_is_right(pointer, value, advice):
    found = faults_of(changed({pointer: value}))
    assert list(found) == [pointer]
    assert advice in found[pointer]


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"/demand/0/from_minute": 9, "/demand/0/until_minute": 5}, "/demand/0/until_minute", "9"),
        ({"/stations/0/lat": 28.7}, "/stations/0/lon", "both"),
        ({"/stations/0/lat": 115.9, "/stations/0/lon": 28.7}, "/stations/0/lat", "swapped"),
        ({"/stations/0/name": "Alder", "/demand/0/from": "Alder"}, "/demand/0/from", 'id, "A"'),
        ({"/depots/0/id": "A", "/travel/km": {}}, "/depots/0/id", "repeated from /stations/0"),
        ({"/lines/0/stations": ["A", "B", "C", "B"]}, "/lines/0/stations/3", "repeated"),
        ({"/lines/0/stations": ["A", "C"]}, "/closures/0/to", "not on this line"),
        ({"/metadata": {"a/b": [float("inf")]}}, "/metadata/a~1b/0", "finite"),
    ],
)
def test_parts_that_do_not_fit_together_are_named(changes, pointer, cause):
    found = faults_of(changed(changes))
    assert list(found) == [pointer]
    assert cause in found[pointer]


def test_faults_of_shape_reference_and_model_come_together():
    changes = {
        "/demand/0": 7,
        "/demand/1/to": "X",
        "/bus/capacity": "many",
        "/travel/empty_kmh": 0,
        "/options/boarding": "even",
    }
    found = faults_of(changed(changes | {"/travel/km/D/B": ABSENT}))
    assert set(found) == {*changes, "/travel"}
    assert "from D to B" in found["/travel"]


def test_a_repeated_key_is_refused_at_its_pointer():
    raw = json.dumps(tiny()).replace('"passengers": 70', '"passengers": 70, "passengers": 7')
    assert list(faults_of(parse_json(raw.encode()))) == ["/demand/1/passengers"]


def test_the_list_of_faults_is_cut_at_a_thousand():
    rows = [{"from": "A", "to": f"X{i}", "passengers": 1} for i in range(5_000)]
    found = faults_of(changed({"/demand": rows}))
    assert len(found) == 1_001
    assert "first 1,000" in found[""]


def test_metadata_is_untouched():
    metadata = {"z": None, "a": [1.0, "2", {" k ": ""}], "nul": "\0", "big": 10**40}
    clean = read_scenario(changed({"/metadata": metadata})).clean
    assert json.dumps(clean["metadata"]) == json.dumps(metadata)


def test_a_plan_to_start_from_must_name_known_places():
    plan = changed({"/buses/0/depot": "A", "/buses/0/runs/0/stops/1/station": "D"}, PLAN)
    assert set(faults_of(tiny(start_from=plan))) == {
        "/options/start_from/buses/0/depot",
        "/options/start_from/buses/0/runs/0/stops/1/station",
    }


def test_an_evaluation_lists_the_faults_of_scenario_and_plan_together():
    changes = {"/scenario/bus/capacity": 0, "/plan/buses/0/leave": 3, "/plan/buses/0/depot": "E"}
    body = changed(changes, {"scenario": tiny(), "plan": PLAN})
    assert set(faults_of(body, read_evaluation)) == set(changes)


def test_a_study_is_checked_under_the_options_that_it_varies():
    scenario = tiny(boarding="even")
    study = read_study({"scenario": scenario, "vary": {"strategy": ["single"], "seed": ["1", 2]}})
    assert [varied["seed"] for varied, _ in study.variants] == [1, 2]
    body = {"scenario": scenario, "vary": {"strategy": ["single", "flexible"]}}
    assert list(faults_of(body, read_study)) == ["/scenario/options/boarding"]


@pytest.mark.parametrize(
    ("vary", "pointer"),
    [
        ({}, "/vary"),
        ({"seed": []}, "/vary/seed"),
        ({"seed": [1, "1"]}, "/vary/seed/1"),
        ({"seeds": [1]}, "/vary/seeds"),
        ({"max_buses": [4, -1]}, "/vary/max_buses/1"),
    ],
)
def test_a_study_needs_distinct_values_of_known_options(vary, pointer):
    assert list(faults_of({"scenario": tiny(), "vary": vary}, read_study)) == [pointer]


FULL = changed(
    {
        "/options/start_from": PLAN,
        "/options/weights": {"cost": 2},
        "/depots/0/bus": {"capacity": 9},
        "/demand/0/from_minute": 0,
        "/demand/0/until_minute": 5,
        "/stations/0/lat": 1,
        "/stations/0/lon": 1,
    }
)
STRAY = [None, "", "A", "D", "1", 0, -1, 1e308, True, [], [None], ["A"], {}, {"A": {}}, "\ud800"]


@pytest.mark.slow
@settings(max_examples=1_500)
@given(
    st.dictionaries(st.sampled_from(list(pointers_in(FULL))), st.sampled_from(STRAY), max_size=3)
)
def test_any_damage_is_either_accepted_for_good_or_refused_with_pointers(changes):
    document = FULL
    for pointer, value in changes.items():
        with suppress(LookupError, TypeError):
            document = changed({pointer: value}, document)
    try:
        clean = read_scenario(document).clean
    except ScenarioError as error:
        assert all(f.pointer.startswith("/") and f.detail.encode() for f in error.faults)
    else:
        assert read_scenario(clean).clean == clean
