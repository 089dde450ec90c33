import json
from io import BytesIO

import pytest

from service.http import bodies
from service.schemas import read_scenario
from service.schemas.merge_patch import merge_patch
from solver.notices import ScenarioError
from tests.service.conftest import faults, problem
from tests.support.scenarios import tiny

CITY = "/v1/networks/city"
WEEK = [
    {"from": a, "to": b, "passengers": 10 * hour + n, "days": days}
    | {"from_time": f"{hour:02}:00", "until_time": f"{hour + 1:02}:00"}
    for n, days in enumerate([["mon", "tue"], ["sun"]])
    for hour in range(6, 12)
    for a, b in ("AC", "CB")
]
NETWORK = {key: part for key, part in tiny().items() if key != "closures"} | {"demand": WEEK}
WHERE_AND_WHEN = {
    "closures": tiny()["closures"],
    "starts_at": "2026-03-02T08:30:00+01:00",
    "duration_minutes": 60,
}
INCIDENT = {"network": "city"} | WHERE_AND_WHEN


@pytest.fixture
def city(embedded):
    assert embedded.put(CITY, json=NETWORK).status_code == 201
    return embedded


def accepted(client, body):
    response = client.post("/v1/jobs", json=body)
    assert response.status_code == 202, response.text
    return client.get(response.json["links"]["scenario"]).json


def test_a_network_is_stored_listed_replaced_and_deleted(client):
    stored = client.put(CITY, json=NETWORK)
    assert stored.status_code == 201
    assert stored.json["missing"] == ["closures", "starts_at", "duration_minutes"]
    assert stored.json["counts"] == {"stations": 3, "lines": 1, "depots": 1, "demand": 24}
    assert client.get("/v1/networks").json == {"items": [stored.json], "next_cursor": None}
    got = client.get(CITY)
    assert (got.json, got.headers["ETag"]) == (NETWORK, stored.headers["ETag"])
    assert client.get(f"{CITY}?demand=false").json.keys() == NETWORK.keys() - {"demand"}
    assert client.put(CITY, json=tiny()).status_code == 200
    assert client.get(CITY).json == tiny()
    assert client.delete(CITY).status_code == 204
    problem(client.get(CITY), 404)
    problem(client.delete(CITY), 404)


def test_a_job_that_names_a_network_is_the_job_posted_whole_whatever_becomes_of_it(city):
    whole = accepted(city, NETWORK | WHERE_AND_WHEN)
    assert [row["passengers"] for row in whole["demand"]] == [40, 40, 45, 45]
    job = city.post("/v1/jobs", json=INCIDENT).json
    city.delete(CITY)
    assert city.get(job["links"]["scenario"]).json == whole == accepted(city, whole)


def test_objects_merge_lists_replace_and_null_removes(city):
    patch = {"bus": {"capacity": 80}, "demand": tiny()["demand"], "options": {"population": None}}
    scenario = accepted(city, INCIDENT | patch)
    assert scenario["bus"] == NETWORK["bus"] | {"capacity": 80}
    assert scenario["demand"] == tiny()["demand"]
    assert scenario["options"] == {"generations": 3}
    assert list(faults(city.post("/v1/jobs", json=INCIDENT | {"demand": None}))) == ["/demand"]


def test_merging_changes_neither_argument():
    target, patch = {"a": {"b": 1, "c": 2}, "d": 3}, {"a": {"b": None}, "d": {"e": None, "f": 4}}
    before = json.dumps([target, patch])
    assert merge_patch(target, patch) == {"a": {"c": 2}, "d": {"f": 4}}
    assert json.dumps([target, patch]) == before


def test_every_route_that_takes_a_scenario_takes_a_network(city):
    assert city.post("/v1/scenarios/validate", json=INCIDENT).json["summary"]["passengers"] == 170
    body = {"scenario": INCIDENT, "plan": {"buses": []}}
    assert city.post("/v1/plans/evaluate", json=body).json["unserved"] == 170
    study = city.post("/v1/studies", json={"scenario": INCIDENT, "vary": {"seed": [1]}}).json
    assert city.get(f"/v1/jobs/{study['rows'][0]['job_id']}").json["summary"]["passengers"] == 170
    form = {"scenario": (BytesIO(json.dumps(INCIDENT).encode()), "incident.json")}
    assert city.post("/v1/scenarios/import", data=form).json["scenario"] == NETWORK | WHERE_AND_WHEN
    city.put(CITY, json={"network": "city", "name": "Renamed"})
    assert city.get(CITY).json == NETWORK | {"name": "Renamed"}


def test_an_unknown_network_is_one_fault_with_the_nearest_name(city):
    wrong = INCIDENT | {"network": "citty"}
    detail = 'Unknown network "citty". Did you mean "city"?'
    assert faults(city.post("/v1/jobs", json=wrong)) == {"/network": detail}
    body = {"scenario": wrong, "vary": {"seed": [1]}}
    assert faults(city.post("/v1/studies", json=body)) == {"/scenario/network": detail}
    with pytest.raises(ScenarioError, match="kept by a service"):
        read_scenario(INCIDENT)


def test_the_merged_scenario_is_checked_with_the_stored_rows_at_their_own_places(city):
    lacking = city.post("/v1/jobs", json={"network": "city"})
    assert list(faults(lacking)) == ["/closures", "/starts_at", "/duration_minutes"]
    without_c = {
        "stations": [{"id": "A"}, {"id": "B"}],
        "lines": [{"id": "1", "stations": ["A", "B"]}],
        "travel": {"km": {"D": {"C": None}, "B": None}},
    }
    found = faults(city.post("/v1/jobs", json=INCIDENT | without_c))
    assert list(found) == ["/demand/4/to", "/demand/5/from", "/demand/6/to", "/demand/7/from"]
    twice = json.dumps(INCIDENT)[:-1] + ', "bus": {"capacity": 1, "capacity": 2}}'
    assert list(faults(city.post("/v1/jobs", data=twice))) == ["/bus/capacity"]


def test_a_repeated_request_gets_its_job_though_the_network_has_changed(city):
    def post(body):
        return city.post("/v1/jobs", json=body, headers={"Idempotency-Key": "41"})

    first = post(INCIDENT).json["id"]
    city.put(CITY, json=NETWORK | {"name": "Changed"})
    assert post(INCIDENT).json["id"] == first
    problem(post(INCIDENT | {"duration_minutes": 30}), 422)


@pytest.mark.parametrize(
    ("part", "missing"),
    [
        ({}, ["stations", "lines", "closures", "demand", "depots", "bus", "travel"]),
        (tiny() | {"closures": []}, ["closures"]),
        (tiny() | {"travel": {"empty_kmh": 9}}, ["travel.loaded_kmh"]),
        (tiny() | {"bus": {"capacity": 9}}, ["bus.cost_per_hour", "bus.cost_per_dispatch"]),
        (tiny() | {"stations": None}, ["stations"]),
        (tiny() | {"lines": None, "depots": None}, ["lines", "depots"]),
    ],
)
def test_a_network_may_lack_any_part(embedded, part, missing):
    assert embedded.put(CITY, json=part).json["missing"] == missing


def test_a_network_is_warned_of_what_no_closure_will_mend(embedded):
    stations = [{"id": id_, "lat": 12.9, "lon": 77.5} for id_ in "ABC"]
    stations.append({"id": "X", "lat": 77.5, "lon": 12.9})
    demand = [{"from": "A", "to": "X", "passengers": 5}]
    stored = embedded.put(CITY, json=NETWORK | {"stations": stations, "demand": demand}).json
    assert [warning["code"] for warning in stored["warnings"]] == [
        "no_route",
        "swapped_coordinates",
    ]


def test_a_refused_put_leaves_the_old_network_whole(city):
    broken = NETWORK | {"demand": [*WEEK, WEEK[0] | {"to": "Z"}], "colour": 1}
    assert set(faults(city.put(CITY, json=broken))) == {"/demand/24/to", "/colour"}
    problem(city.put(CITY, data="{"), 400)
    problem(city.put(CITY, json=[]), 422)
    assert city.get(CITY).json == NETWORK


def test_of_two_who_change_one_network_the_second_is_told(client):
    first = {"If-Match": client.put(CITY, json=NETWORK).headers["ETag"]}
    second = client.put(CITY, json=tiny(), headers=first).headers["ETag"]
    for stale in (first, {"If-Match": ""}, {"If-None-Match": "*"}):
        problem(client.put(CITY, json={}, headers=stale), 412)
    problem(client.delete(CITY, headers=first), 412)
    assert client.get(CITY).json == tiny()
    assert client.delete(CITY, headers={"If-Match": f"W/{second}"}).status_code == 204
    problem(client.put(CITY, json={}, headers={"If-Match": "*"}), 412)
    assert client.put(CITY, json={}, headers={"If-None-Match": "*"}).status_code == 201


def test_a_name_is_any_printable_text_and_pages_go_on_after_the_longest(client):
    names = ["Zürich 2027", "南" * 100, "🚇" * 100]
    for name in names:
        assert client.put(f"/v1/networks/{name}", json={}).json["name"] == name
    listed, query = [], {"limit": 1}
    for _ in names:
        page = client.get("/v1/networks", query_string=query).json
        listed += [item["name"] for item in page["items"]]
        query["cursor"] = page["next_cursor"]
    assert (sorted(listed), query["cursor"]) == (names, None)
    for name in ("x" * 101, "a%00b", "a%0Ab", "%20", "a%5Cb"):
        problem(client.put(f"/v1/networks/{name}", json={}), 422)
        problem(client.get(f"/v1/networks/{name}"), 404)


def test_only_a_request_that_builds_many_stored_rows_waits_for_a_turn(city, monkeypatch):
    turns = []
    monkeypatch.setattr(bodies, "take_turn", lambda: turns.append(True))
    monkeypatch.setattr(bodies, "_LARGE_ROWS", 10)
    accepted(city, INCIDENT)
    assert not turns
    accepted(city, INCIDENT | {"duration_minutes": 1_440})
    assert turns
