"""The fields of the street and of a re-plan, in requests."""

import pytest

from service.schemas import read_scenario
from service.schemas.merge_patch import merge_patch
from solver.notices import ScenarioError
from tests.service.conftest import faults
from tests.support.scenarios import tiny

RUN = {"stops": [{"station": "A"}, {"station": "C"}]}
BUS = {"id": "D-1", "depot": "D", "leave_minute": 0, "runs": [RUN]}
GAVE_UP = {"from": "A", "to": "Z", "minute": 1, "passengers": 1}


def underway(*buses, **more):
    return {"underway": {"now_minute": 5, "buses": list(buses)} | more}


def slowdowns(*factors):
    return {"travel": {"slowdowns": [{"from_minute": 5, "factor": f} for f in factors]}}


@pytest.mark.parametrize(
    ("patch", "pointer", "advice"),
    [
        ({"travel": {"berths": 0}}, "/travel/berths", "whole number from 1"),
        ({"travel": {"board_seconds": 61}}, "/travel/board_seconds", "from 0 to 60"),
        (slowdowns(11), "/travel/slowdowns/0/factor", "0.1 to 10"),
        (slowdowns(2, 3), "/travel/slowdowns/1/from_minute", "factor 2 already"),
        ({"berths": 2}, "/berths", 'inside "travel"'),
        ({"demand_factor": 0}, "/demand_factor", "above 0"),
        ({"options": {"max_routes": 0}}, "/options/max_routes", "from 1"),
        ({"options": {"holds": "maybe"}}, "/options/holds", "true or false"),
        ({"options": {"effort": "max"}}, "/options/effort", "normal, thorough"),
        ({"agency": {"timezone": "Asia/Kolkatta"}}, "/agency/timezone", 'mean "Asia/Kolkata"'),
        ({"agency": {"url": "metro.example"}}, "/agency/url", "https://"),
        (underway(BUS, BUS), "/underway/buses/1/id", "repeated"),
        (underway(BUS | {"depot": "E"}), "/underway/buses/0/depot", "Unknown depot"),
        (underway(BUS | {"fixed_runs": 2}), "/underway/buses/0/fixed_runs", "at most 1"),
        (underway(gave_up=[GAVE_UP]), "/underway/gave_up/0/to", "Unknown station"),
        (
            underway(BUS | {"runs": [RUN | {"hold_until_minute": 1.234}]}),
            "/underway/buses/0/runs/0/hold_until_minute",
            "such as 1.23",
        ),
        (
            {"options": {"start_from_plans": [{"buses": [BUS | {"depot": "E"}]}]}},
            "/options/start_from_plans/0/buses/0/depot",
            "Unknown depot",
        ),
    ],
)
def test_a_faulty_field_is_refused_with_what_would_be_right(patch, pointer, advice):
    with pytest.raises(ScenarioError) as refused:
        read_scenario(merge_patch(tiny(), patch))
    [fault] = refused.value.faults
    assert fault.pointer == pointer
    assert advice in fault.detail


def test_a_study_gives_each_job_its_own_street_and_demand(embedded):
    vary = {"berths": [1], "demand_factor": [0.5, 2], "max_routes": [2], "max_wait_minutes": [9]}
    study = embedded.post("/v1/studies", json={"scenario": tiny(strategy="routes"), "vary": vary})
    for row, passengers in zip(study.json["rows"], (95, 380), strict=True):
        job = embedded.get(f"/v1/jobs/{row['job_id']}").json
        assert job["summary"]["passengers"] == passengers
        assert (job["options"]["max_routes"], job["options"]["max_wait_minutes"]) == (2, 9)
        scenario = embedded.get(job["links"]["scenario"]).json
        assert (scenario["travel"]["berths"], scenario["demand_factor"]) == (1, passengers / 190)


def test_a_study_of_max_routes_needs_the_strategy_that_heeds_it(embedded):
    body = {"scenario": tiny(), "vary": {"max_routes": [1, 2]}}
    assert list(faults(embedded.post("/v1/studies", json=body))) == ["/vary/max_routes"]


def test_a_hold_is_honoured_and_has_its_clock_time(embedded):
    scenario = tiny() | {"starts_at": "2026-03-02T08:00:00+08:00"}
    plan = {"buses": [BUS | {"runs": [RUN | {"hold_until_minute": 30}]}]}
    scored = embedded.post("/v1/plans/evaluate", json={"scenario": scenario, "plan": plan}).json
    [run] = scored["buses"][0]["runs"]
    assert run["hold_until_time"] == run["stops"][0]["arrive_time"] == "2026-03-02T08:30:00+08:00"
    again = embedded.post("/v1/plans/evaluate", json={"scenario": scenario, "plan": scored})
    assert again.json == scored
