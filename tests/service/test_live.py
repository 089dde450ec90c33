"""Re-plans, stress tests and longer searches, through the routes and the Python API."""

import csv
import io
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

import busbridge
from service.http import stress_turns
from service.plans.improvement import searching_longer
from service.routes import plans
from solver.plan import FIGURES
from tests.service.conftest import faults, problem, publishable, solved
from tests.support.scenarios import tiny

SCENARIO = tiny(strategy="combined") | {"starts_at": "2026-03-02T08:00:00+08:00"}


@pytest.fixture
def job(embedded):
    return solved(embedded, SCENARIO)


@pytest.fixture
def path(job):
    return f"/v1/plans/{job['plan_id']}"


def test_with_the_time_alone_carrying_on_is_the_parent(client):
    first = solved(client, SCENARIO)
    parent = client.get(first["links"]["plan"]).json
    job = solved(client, {"now": "2026-03-02T00:07:30Z"}, f"/v1/plans/{parent['id']}/replan")
    assert (job["now_minute"], job["parent_plan_id"]) == (7.5, parent["id"])
    assert [job["carry_on"][name] for name in FIGURES] == [parent[name] for name in FIGURES]
    assert client.get(f"/v1/plans/{job['carry_on']['id']}").json["cost"] == parent["cost"]
    assert (
        client.post("/v1/jobs", json=client.get(job["links"]["scenario"]).json).status_code == 202
    )


def test_an_incidents_jobs_are_listed_together_and_studies_can_be_left_out(embedded, job, path):
    def listed(query):
        return [item["id"] for item in embedded.get(f"/v1/jobs?{query}").json["items"]]

    second = solved(embedded, {"now_minute": 5}, f"{path}/replan")
    third = solved(embedded, {"now_minute": 9}, f"/v1/plans/{second['plan_id']}/replan")
    other = embedded.post("/v1/jobs", json=tiny()).json
    embedded.post("/v1/studies", json={"scenario": tiny(), "vary": {"seed": [1, 2]}})
    incident = [third["id"], second["id"], job["id"]]
    assert listed(f"incident_id={third['incident_id']}") == incident
    assert listed("studies=false") == [other["id"], *incident]
    assert len(listed("")) == 6
    earlier = embedded.post(f"/v1/plans/{third['plan_id']}/replan", json={"now_minute": 8})
    assert "minute 9" in faults(earlier)["/now_minute"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "pointer", "advice"),
    [
        ({"now_minute": None}, "/now_minute", "what time it is"),
        ({"now_minute": "08:10"}, "/now_minute", "not clock times"),
        ({"now_minute": 181}, "/now_minute", "time limit"),
        ({"now": "2026-03-02T08:10:00+08:00"}, "/now", "not both"),
        ({"now_minute": None, "now": "2026-03-02T07:59:00+08:00"}, "/now", "minute -1"),
        ({"now_minute": None, "now": "2026-03-02T12:00:00+08:00"}, "/now", "time limit"),
        ({"buses": [{"id": "D-9", "late_minutes": 5}]}, "/buses/0/id", "D-9"),
        ({"waiting": [{"station": "Z", "passengers": 1}]}, "/waiting/0/station", "A, B, C"),
        ({"waiting": [{"station": "A", "passengers": -1}]}, "/waiting/0/passengers", "from 0"),
        ({"driving_factor": 0}, "/driving_factor", "0.1 to 10"),
        ({"demand": [tiny()["demand"][0] | {"from_minute": 2}]}, "/demand/0/from_minute", "10"),
        ({"depots": [{"id": "D", "buses": 0}]}, "/depots/0/buses", "have left"),
        ({"depots": [{"id": "E", "buses": 1}]}, "/depots", '"km" or "minutes"'),
        ({"depots": [{"id": "E", "buses": 1, "lat": 1}]}, "/depots/0/lon", "both"),
        ({"depots": [{"id": "E", "buses": 1, "km": {"Z": 1}}]}, "/depots/0/km/Z", "Unknown"),
        ({"depots": [{"id": "D", "km": {"A": 1}}]}, "/depots/0/km", "Only an added"),
        ({"options": {"weights": {"cost": 0, "delay": 0}}}, "/options/weights", "Both"),
        ({"max_changes": 1}, "/max_changes", 'inside "options"'),
    ],
)
def test_a_refused_change_is_named_and_nothing_is_stored(embedded, path, changes, pointer, advice):
    found = faults(embedded.post(f"{path}/replan", json={"now_minute": 10} | changes))
    assert list(found) == [pointer]
    assert advice in found[pointer]
    assert len(embedded.get("/v1/jobs").json["items"]) == 1


def test_an_added_depots_buses_take_over_from_broken_ones(embedded, path):
    parent = embedded.get(path).json
    changes = {
        "now_minute": 1,
        "buses": [{"id": bus["id"], "out_of_service": True} for bus in parent["buses"]],
        "waiting": [{"station": "A", "passengers": 300}],
        "depots": [
            {"id": "D", "buses": parent["buses_used"]},
            {"id": "E", "buses": 4, "minutes": {"A": 1, "B": 2, "C": 3}},
        ],
        "options": {"strategy": None},
    }
    job = solved(embedded, changes, f"{path}/replan")
    assert job["options"]["strategy"] == "flexible"
    assert job["carry_on"]["unserved"] > 0 == embedded.get(job["links"]["plan"]).json["unserved"]

    def runs(query):
        text = embedded.get(job["links"]["orders"] + query).data.decode("utf-8-sig")
        return {row["depot"] for row in csv.DictReader(io.StringIO(text)) if row["station"]}

    assert (runs(""), runs("?changed=true")) == ({"D", "E"}, {"E"})
    assert "no re-plan" in faults(embedded.get(f"{path}/orders.csv?changed=true"))["/changed"]


def test_a_replan_is_safe_to_post_again(embedded, path):
    def post(minute):
        headers = {"Idempotency-Key": "41"}
        return embedded.post(f"{path}/replan", json={"now_minute": minute}, headers=headers)

    assert post(5).json["id"] == post(5).json["id"]
    problem(post(6), 422)


def test_counts_that_match_the_situation_change_nothing(embedded, path):
    assert [
        q["passengers"] for q in embedded.get(f"{path}/situation?minute=0").json["waiting"]
    ] == [120, 70]
    waiting = embedded.get(f"{path}/situation?minute=9").json["waiting"]
    job = embedded.post(f"{path}/replan", json={"now_minute": 9, "waiting": waiting}).json
    scenario = embedded.get(job["links"]["scenario"]).json
    assert (scenario["demand"], scenario["underway"]["gave_up"]) == (SCENARIO["demand"], [])
    assert list(faults(embedded.get(f"{path}/situation"))) == ["/minute"]


def test_the_python_api_gives_what_the_routes_give(embedded, path):
    plan, changes = embedded.get(path).json, {"now_minute": 9, "driving_factor": 2}
    job = embedded.post(f"{path}/replan", json=changes).json
    assert busbridge.replan(SCENARIO, plan, changes) == embedded.get(job["links"]["scenario"]).json
    assert busbridge.stress(SCENARIO, plan) == embedded.get(f"{path}/stress").json
    with pytest.raises(busbridge.ScenarioError, match="/days: Expected a whole number from 1"):
        busbridge.stress(SCENARIO, plan, days=0.5)


def test_stress_follows_its_query(embedded, path):
    plan, calm = embedded.get(path).json, embedded.get(f"{path}/stress?demand=0&driving=0").json
    assert calm["cost"] == {"median": plan["cost"], "p90": plan["cost"]}
    first, again, other = (embedded.get(f"{path}/stress?days=20&seed={n}").json for n in (1, 1, 2))
    assert first == again
    assert (first["days"], first["cost"] != other["cost"]) == (20, True)
    assert set(faults(embedded.get(f"{path}/stress?days=1001&demand=15"))) == {"/days", "/demand"}


def test_too_much_stress_is_refused_with_the_days_that_fit(embedded, path, monkeypatch):
    monkeypatch.setattr(plans, "MAX_WORK", 100_000)
    most = problem(embedded.get(f"{path}/stress"), 422)["most_days"]
    assert embedded.get(f"{path}/stress?days={most}").status_code == 200
    problem(embedded.get(f"{path}/stress?days={most + 1}"), 422)


def test_stress_tests_take_turns_while_polls_go_on(embedded, job, path, monkeypatch):
    test, in_hand, go_on = plans.stress_test, [], threading.Event()

    def test_slowly(*arguments):
        in_hand.append(arguments)
        assert go_on.wait(60)
        return test(*arguments)

    monkeypatch.setattr(plans, "stress_test", test_slowly)
    with ThreadPoolExecutor(stress_turns.PLACES + 1) as pool:
        clients = [embedded.application.test_client() for _ in range(stress_turns.PLACES + 1)]
        sent = [pool.submit(client.get, f"{path}/stress") for client in clients]
        first = next(as_completed(sent)).result()
        held, poll = len(in_hand), embedded.get(job["links"]["self"])
        go_on.set()
    assert "other stress tests" in problem(first, 503)["detail"]
    assert (first.headers["Retry-After"], held <= 1, poll.status_code) == ("2", True, 200)
    assert sorted(reply.result().status_code for reply in sent) == [200, 200, 200, 503]


@pytest.mark.parametrize("strategy", ["combined", "routes"])
def test_a_longer_search_starts_from_the_jobs_plans_and_loses_none(embedded, strategy):
    scenario = tiny(strategy=strategy)
    scenario["travel"] |= {"berths": 1, "board_seconds": 1.3}
    first = solved(embedded, scenario)
    longer = solved(embedded, {"max_seconds": 0.001}, f"/v1/jobs/{first['id']}/improve")
    assert longer["options"] == first["options"] | {"effort": "thorough", "max_seconds": 0.001}
    before, after = (embedded.get(job["links"]["front"]).json["plans"] for job in (first, longer))
    starts = embedded.get(longer["links"]["scenario"]).json["options"]["start_from_plans"]
    assert len(starts) == min(len(before), 12)
    for orders in starts:
        was = busbridge.evaluate(scenario, orders)
        assert any(
            p["cost"] <= was["cost"] and p["delay_minutes"] <= was["delay_minutes"] for p in after
        )


def test_a_longer_search_leaves_out_a_start_that_breaks_its_rules():
    def plan(*stations):
        return {"buses": [{"depot": "D", "runs": [{"stops": [{"station": s} for s in stations]}]}]}

    longer = searching_longer(SCENARIO, [plan(*"ABC"), plan(*"AC")], {})
    assert longer.clean["options"]["start_from_plans"] == [plan(*"AC")]


def test_a_longer_search_needs_a_result_and_stays_in_its_incident(embedded, job, path):
    second = solved(embedded, {"now_minute": 5}, f"{path}/replan")
    longer = embedded.post(f"/v1/jobs/{second['id']}/improve").json
    assert (longer["parent_plan_id"], longer["incident_id"]) == (job["plan_id"], job["id"])
    problem(embedded.post(f"/v1/jobs/{longer['id']}/improve"), 409)
    too_long = embedded.post(f"/v1/jobs/{job['id']}/improve", json={"max_seconds": 601})
    assert list(faults(too_long)) == ["/max_seconds"]


def test_a_plan_is_published_or_what_it_lacks_is_named(embedded, path):
    whole = f"/v1/plans/{solved(embedded, publishable())['plan_id']}"
    kinds = {"gtfs.zip": "zip", "alerts.pb": "x-protobuf", "alerts.json": "json"}
    for name, kind in kinds.items():
        reply = embedded.get(f"{whole}/{name}")
        assert (reply.status_code, reply.mimetype) == (200, f"application/{kind}")
        assert any(at.startswith("/agency") for at in faults(embedded.get(f"{path}/{name}")))
