import pytest

from service.settings import Settings
from tests.service.conftest import client_of, problem
from tests.support.scenarios import tiny


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def api_routes(client):
    rules = [r for r in client.application.url_map.iter_rules() if r.rule.startswith("/v1")]
    assert len(rules) > 10
    return [(method, r.rule) for r in rules for method in r.methods - {"HEAD", "OPTIONS"}]


def test_the_first_key_locks_every_route_at_once_and_for_good(client, store):
    assert client.get("/v1/jobs").status_code == 200
    key = store.keys.add("control room")
    for method, path in api_routes(client):
        for headers in ({}, bearer(key[:-1]), {"Authorization": f"Basic {key}"}):
            response = client.open(path, method=method, headers=headers)
            problem(response, 401)
            assert response.headers["WWW-Authenticate"].startswith("Bearer")
    job = client.post("/v1/jobs", json=tiny(), headers={"Authorization": f"bearer  {key} "}).json
    assert job["submitted_by"] == "control room"
    store.keys.revoke("control room")
    problem(client.get("/v1/jobs", headers=bearer(key)), 401)
    problem(client.get("/v1/jobs"), 401)
    for path in ("/healthz", "/metrics", "/openapi.yaml", "/docs", "/"):
        assert client.get(path).status_code == 200


def test_a_read_only_key_may_do_all_that_stores_nothing(client, store):
    headers = bearer(store.keys.add("wall screen", read_only=True))
    refused = {
        path
        for method, path in api_routes(client)
        if client.open(path, method=method, headers=headers).status_code == 403
    }
    assert refused == {
        "/v1/jobs",
        "/v1/jobs/<job_id>/cancel",
        "/v1/jobs/<job_id>/improve",
        "/v1/networks/<name>",
        "/v1/plans/<plan_id>/replan",
        "/v1/studies",
        "/v1/studies/<study_id>/cancel",
    }
    assert client.get("/v1/jobs", headers=headers).status_code == 200
    assert client.get("/v1/networks/absent", headers=headers).status_code == 404


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8000", 200),
        ("LOCALHOST.", 200),
        ("127.0.0.1", 200),
        ("[::1]:8000", 200),
        ("other.example", 403),
        ("localhost.other.example", 403),
        ("127.0.0.1.other.example:8000", 403),
        ("other.example@localhost", 403),
        ("192.0.2.1", 403),
        ("[", 403),
    ],
)
def test_without_keys_only_a_loopback_host_is_answered(embedded, host, status):
    for path in ("/v1/jobs", "/healthz"):
        assert embedded.get(path, environ_overrides={"HTTP_HOST": host}).status_code == status


def test_a_key_or_a_setting_admits_another_host(embedded_settings):
    settings = Settings(embedded_settings.data_dir, allowed_hosts=("buses.example",))
    with client_of(settings) as client:
        assert client.get("/v1/jobs", headers={"Host": "buses.example:8443"}).status_code == 200
        key = client.application.extensions["busbridge"].store.keys.add("proxy")
        headers = {"Host": "other.example"} | bearer(key)
        assert [client.get(p, headers=headers).status_code for p in ("/v1/jobs", "/")] == [200, 200]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost"}, 202),
        ({"Origin": "https://localhost", "Host": "localhost:443"}, 202),
        ({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, 202),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "https://other.example", "Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "http://localhost.other.example"}, 403),
        ({"Origin": "null"}, 403),
    ],
    ids=str,
)
def test_only_the_services_own_pages_may_call_it(embedded, headers, status):
    assert embedded.post("/v1/jobs", json=tiny(), headers=headers).status_code == status
    assert len(embedded.get("/v1/jobs").json["items"]) == (status == 202)
