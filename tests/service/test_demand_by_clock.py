from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.schemas import read_evaluation, read_scenario, read_study
from service.schemas.formats import DAYS
from solver.notices import ScenarioError
from tests.service.conftest import solved
from tests.support.scenarios import tiny

MONDAY = "2026-03-02"


def row(first, last, passengers=120, **more):
    times = {"from_time": first, "until_time": last}
    return {"from": "A", "to": "C", "passengers": passengers} | times | more


def incident(rows, starts_at=f"{MONDAY}T08:30:00+05:30", minutes=60):
    return tiny() | {"demand": rows, "starts_at": starts_at, "duration_minutes": minutes}


def windows(scenario):
    demand = read_scenario(scenario).clean["demand"]
    return [(r["from_minute"], r["until_minute"], r["passengers"]) for r in demand]


def refusals(scenario):
    with pytest.raises(ScenarioError) as refused:
        read_scenario(scenario)
    return {fault.pointer: fault.detail for fault in refused.value.faults}


def test_the_part_of_a_row_in_the_incident_counts_in_proportion():
    rows = [
        row("07:00", "08:30"),
        row("8:00", "9:00"),
        row("09:00", "11:00"),
        row("09:30", "10:00"),
    ]
    assert windows(incident(rows)) == [(0, 30, 60), (30, 60, 30)]


def test_the_offset_of_the_start_gives_the_clock_and_the_day():
    rows = [row("01:00", "02:00", 10, days=["Monday"]), row("19:30", "20:30", 20, days=["sun"])]
    assert windows(incident(rows, f"{MONDAY}T01:00:00+05:30")) == [(0, 60, 10)]
    assert windows(incident(rows, "2026-03-01T19:30:00Z")) == [(0, 60, 20)]


def test_the_small_hours_belong_to_the_service_day_before():
    rows = [row("24:00", "26:00", days=["sun"]), row("24:00", "26:00", 999, days=["mon"])]
    assert windows(incident(rows, f"{MONDAY}T00:30:00Z")) == [(0, 60, 60)]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    span=st.lists(st.integers(0, 1_800), min_size=2, max_size=2, unique=True).map(sorted),
    days=st.sets(st.sampled_from(DAYS), min_size=1),
    start=st.integers(0, 7 * 1_440),
    minutes=st.integers(1, 1_440),
)
def test_an_incident_takes_what_counting_minute_by_minute_gives(span, days, start, minutes):
    """The row has one passenger a minute, and the weeks around the start are written out."""
    first, last = span
    times = [f"{minute // 60}:{minute % 60:02}" for minute in span]
    starts_at = datetime.fromisoformat(f"{MONDAY}T00:00-03:00") + timedelta(minutes=start)
    scenario = incident([row(*times, last - first, days=sorted(days))], starts_at, minutes)
    service_days = [day for day in range(-7, 14) if DAYS[day % 7] in days]
    people = [1_440 * day + minute for day in service_days for minute in range(first, last)]
    expected = sum(start <= minute < start + minutes for minute in people)
    assert sum(n for *_, n in windows(scenario)) == pytest.approx(expected)


def test_the_accepted_scenario_is_accepted_again_unchanged():
    clean = read_scenario(incident([row("08:00", "09:07", 100), *tiny()["demand"]])).clean
    assert clean["demand"][1:] == tiny()["demand"]
    assert read_scenario(clean).clean == clean


def test_studies_and_evaluations_take_the_same_hours():
    scenario = incident([row("08:00", "09:00")])
    clean = read_scenario(scenario).clean
    assert read_study({"scenario": scenario, "vary": {"seed": [1]}}).clean == clean
    assert read_evaluation({"scenario": scenario, "plan": {"buses": []}})[0] == clean


def test_the_limit_on_passengers_is_for_the_incident_and_not_for_the_week():
    week = [row("00:00", "24:00", 2_400_000, days=[day]) for day in DAYS]
    assert windows(incident(week)) == [(0, 60, 100_000)]
    assert "5,000,000" in refusals(incident(week * 3, minutes=1_440))["/demand"]


@pytest.mark.parametrize(
    ("faulty", "key", "advice"),
    [
        (row("23:00", "01:00"), "until_time", 'write "25:00"'),
        (row("08:00", "30:01"), "until_time", '"00:00" to "30:00"'),
        (row(8, "09:00"), "from_time", "a time of day"),
        (row("08:00", None), "until_time", "needs both"),
        (row("08:00", "09:00", from_minute=5), "from_minute", "not both"),
        (row("08:00", "09:00", days=["weekday"]), "days/0", "mon, tue"),
        (row("08:00", "09:00", days=[]), "days", "at least 1"),
        (row("03:00", "04:00", to="Z"), "to", "Unknown station"),
    ],
)
def test_a_faulty_row_is_refused_with_what_would_be_right(faulty, key, advice):
    found = refusals(incident([row("08:00", "09:00"), faulty]))
    assert list(found) == [f"/demand/1/{key}"]
    assert advice in found[f"/demand/1/{key}"]


def test_rows_by_the_clock_need_the_incidents_hours():
    scenario = tiny() | {"demand": [row("08:00", "09:00")]}
    assert list(refusals(scenario)) == ["/starts_at", "/duration_minutes"]


def test_a_start_on_another_clock_than_the_agencys_is_warned_of_to_the_jobs_end(embedded):
    scenario = incident([row("08:00", "09:00")], f"{MONDAY}T02:30:00Z")
    job = solved(embedded, scenario | {"agency": {"timezone": "Asia/Kolkata"}})
    warnings = {warning["code"]: warning["detail"] for warning in job["warnings"]}
    assert f"{MONDAY}T08:00:00+05:30" in warnings["clock_offset"]
    assert "Monday from 02:30 to 03:30" in warnings["no_demand_then"]
