import csv
import io
import json
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from tests.service.conftest import client_of, faults, problem
from tests.support.scenarios import nanchang, tiny
from tests.support.solving import solve_queued


def submit(client, scenario=None, **options):
    response = client.post("/v1/jobs", json=scenario or tiny(), **options)
    assert response.status_code == 202, response.text
    return response.json


@pytest.fixture
def solved(client, store):
    scenario = nanchang(strategy="combined", population=12, generations=3)
    job = submit(client, scenario | {"starts_at": "2026-03-02T23:50:00+08:00"})
    solve_queued(store)
    return client.get(job["links"]["self"]).json


def test_a_submission_is_queued_with_its_defaults_and_summary(client):
    response = client.post("/v1/jobs", json=tiny())
    job = response.json
    assert (response.status_code, response.location) == (202, f"/v1/jobs/{job['id']}")
    assert (job["state"], job["attempts"], job["plan_id"]) == ("queued", 0, None)
    assert (job["options"]["strategy"], job["options"]["seed"]) == ("flexible", 1)
    assert job["summary"]["sections"] == [{"line": "1", "stations": ["A", "B", "C"]}]
    assert datetime.fromisoformat(job["created_at"]).utcoffset() == timedelta(0)
    polled = client.get(response.location)
    assert (polled.json, polled.headers["Retry-After"]) == (job, "1")


def test_a_refused_submission_stores_nothing(client):
    assert set(faults(client.post("/v1/jobs", json=tiny(seed=-1) | {"nam": 1}))) == {
        "/options/seed",
        "/nam",
    }
    assert client.get("/v1/jobs").json == {"items": [], "next_cursor": None}


def test_an_idempotency_key_gives_the_same_job_for_the_same_body_only(client):
    headers = {"Idempotency-Key": "incident-7"}
    first = submit(client, headers=headers)
    assert submit(client, tiny(population="8"), headers=headers)["id"] == first["id"]
    other = client.post("/v1/jobs", json=tiny(seed=2), headers=headers)
    assert "Idempotency-Key" in problem(other, 422)["detail"]
    assert len(client.get("/v1/jobs").json["items"]) == 1


def test_the_accepted_scenario_keeps_its_metadata_and_can_be_posted_again(client):
    metadata = {"z": [1.0, None], "a": "\0 =万寿宫"}
    job = submit(client, json.loads(json.dumps(tiny(seed="3"))) | {"metadata": metadata})
    scenario = client.get(job["links"]["scenario"]).json
    assert scenario == tiny(seed=3) | {"metadata": metadata}
    assert submit(client, scenario)["options"] == job["options"]


def test_history_pages_newest_first_and_filters(client):
    jobs = [submit(client, tiny() | {"name": name}) for name in ("North 100%", "南昌", "north")]
    client.post(jobs[1]["links"]["cancel"])

    def names(**query):
        return [job["name"] for job in client.get("/v1/jobs", query_string=query).json["items"]]

    cursor = client.get("/v1/jobs?limit=2").json["next_cursor"]
    assert (names(limit=2), names(cursor=cursor)) == (["north", "南昌"], ["North 100%"])
    assert (names(q="NORTH"), names(q="%")) == (["north", "North 100%"], ["North 100%"])
    assert names(state="canceled", q="") == ["南昌"]
    assert names(since=jobs[1]["created_at"], until=jobs[1]["created_at"]) == ["南昌"]
    assert client.get("/v1/jobs?until=2020-01-01T08:00:00+08:00").json["items"] == []
    day = jobs[1]["created_at"][:10]
    assert names(since=day, until=day, state="canceled") == ["南昌"]


def test_a_faulty_query_is_refused_and_never_ignored(embedded):
    found = faults(embedded.get("/v1/jobs?stat=queued&limit=0&since=yesterday&q=a&q=b"))
    assert set(found) == {"/stat", "/limit", "/since", "/q"}
    assert 'Did you mean "state"?' in found["/stat"]


def test_a_route_that_takes_no_query_refuses_one(embedded):
    assert list(faults(embedded.post("/v1/jobs?strategy=single", json=tiny()))) == ["/strategy"]
    assert embedded.get("/v1/jobs").json["items"] == []
    front = submit(embedded, tiny())["links"]["front"]
    assert list(faults(embedded.get(f"{front}?max_cost=100"))) == ["/max_cost"]
    assert list(faults(embedded.get("/v1/jobs?cursor=x"))) == ["/cursor"]


@pytest.mark.parametrize("result", ["front", "plan"])
def test_there_is_no_result_before_the_job_has_run(embedded, result):
    links = submit(embedded)["links"]
    assert "queued" in problem(embedded.get(links[result]), 409)["detail"]
    assert embedded.post(links["cancel"]).json["state"] == "canceled"
    assert "canceled" in problem(embedded.get(links[result]), 409)["detail"]
    assert "Retry-After" not in embedded.get(links["self"]).headers


def test_unknown_ids_routes_and_methods_are_problems(client):
    for path in ("jobs/x", "jobs/%00/plan", "plans/x/orders.csv", "studies/x", "nothing", "/jobs"):
        problem(client.get(f"/v1/{path}"), 404)
    problem(client.post("/v1/jobs/x/cancel"), 404)
    response = client.delete("/v1/jobs")
    problem(response, 405)
    assert "POST" in response.headers["Allow"]


def test_a_full_queue_says_when_to_try_again(settings):
    with client_of(replace(settings, max_queued_jobs=2)) as client:
        submit(client)
        study = client.post("/v1/studies", json={"scenario": tiny(), "vary": {"seed": [1, 2]}})
        problem(study, 429)
        submit(client)
        response = client.post("/v1/jobs", json=tiny())
    problem(response, 429)
    assert int(response.headers["Retry-After"]) > 0


def test_the_plan_is_the_fronts_recommended_one(client, solved):
    plans = client.get(solved["links"]["front"]).json["plans"]
    plan = client.get(solved["links"]["plan"]).json
    assert [p["cost"] for p in plans] == sorted(p["cost"] for p in plans)
    assert [p for p in plans if p["recommended"]] == [{key: plan[key] for key in plans[0]}]
    assert client.get(f"/v1/plans/{solved['plan_id']}").json == plan
    assert client.post(solved["links"]["cancel"]).json == solved


def test_limits_and_weights_choose_among_the_plans(client, solved):
    plans = client.get(solved["links"]["front"]).json["plans"]
    cheapest, quickest = plans[0], plans[-1]

    def chosen(**query):
        return client.get(solved["links"]["plan"], query_string=query)

    assert chosen(max_cost=cheapest["cost"]).json["id"] == cheapest["id"] != quickest["id"]
    assert chosen(max_delay=quickest["delay_minutes"]).json["id"] == quickest["id"]
    assert chosen(delay_weight=0).json["id"] == cheapest["id"]
    assert chosen(cost_weight=0).json["id"] == quickest["id"]
    assert chosen(max_buses=40).json["id"] == solved["plan_id"]
    assert problem(chosen(max_cost=1), 404)["nearest"] == cheapest
    assert list(faults(chosen(cost_weight=0, delay_weight=0))) == ["/cost_weight"]


def test_stops_have_clock_times_in_the_plan_and_in_the_orders(client, solved):
    plan = client.get(solved["links"]["plan"]).json
    stops = [stop for bus in plan["buses"] for run in bus["runs"] for stop in run["stops"]]
    start = datetime.fromisoformat("2026-03-02T23:50:00+08:00")
    for stop in stops:
        assert stop["depart_time"].endswith("+08:00")
        seconds = (datetime.fromisoformat(stop["arrive_time"]) - start).total_seconds()
        assert seconds == pytest.approx(60 * stop["arrive_minute"], abs=0.5)
    orders = client.get(solved["links"]["orders"])
    assert orders.content_type == "text/csv; charset=utf-8"
    rows = list(csv.DictReader(io.StringIO(orders.data.decode("utf-8-sig"))))
    assert [row["station"] for row in rows] == [stop["station"] for stop in stops]
    assert "万寿宫" in {row["station_name"] for row in rows}


def test_a_served_plan_scores_the_same_when_posted_back(client, solved):
    scenario, plan = (client.get(solved["links"][name]).json for name in ("scenario", "plan"))
    scored = client.post("/v1/plans/evaluate", json={"scenario": scenario, "plan": plan}).json
    assert scored == plan | {"id": None, "job_id": None, "recommended": False, "violations": []}
    again = submit(client, scenario | {"options": {"start_from": scored}})
    assert again["state"] == "queued"
