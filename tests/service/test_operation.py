import logging
import re

from prometheus_client.parser import text_string_to_metric_families

from service.settings import Settings
from tests.service.conftest import client_of, problem
from tests.support.scenarios import tiny
from tests.support.solving import solve_queued


def test_readiness_needs_a_live_worker(client, store):
    assert problem(client.get("/readyz"), 503)["detail"] == "No worker is alive."
    store.workers.report("one")
    ready = {"status": "ok", "database": True, "broker": True, "workers": 1}
    assert client.get("/readyz").json == ready


def test_without_its_database_the_service_is_alive_and_asks_for_patience(tmp_path):
    (tmp_path / "busbridge.db").write_text("This is no database. " * 100)
    with client_of(Settings(tmp_path)) as client:
        assert client.get("/healthz").status_code == 200
        assert problem(client.get("/readyz"), 503)["database"] is False
        for response in (client.post("/v1/jobs", json=tiny()), client.get("/metrics")):
            assert str(tmp_path) not in problem(response, 503)["detail"]
            assert int(response.headers["Retry-After"]) > 0


def test_metrics_count_what_other_processes_did(client, store, settings):
    with client_of(settings) as other:
        other.post("/v1/jobs", json=tiny())
        solve_queued(store)
        other.post("/v1/jobs", json=tiny())
    samples = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(client.get("/metrics").text)
        for sample in family.samples
    }
    assert samples["busbridge_queue_depth",] == samples["busbridge_solve_seconds_count",] == 1
    assert samples["busbridge_oldest_queued_job_seconds",] > 0
    assert samples["busbridge_jobs_finished_total", "succeeded"] == 1
    assert samples["busbridge_recoveries_total", "lease_expired"] == 0


def test_a_request_is_logged_with_its_id_and_its_job(embedded, caplog):
    with caplog.at_level(logging.INFO, "service.http.request_log"):
        response = embedded.post("/v1/jobs", json=tiny(), headers={"X-Request-ID": "abc-1"})
    [line] = [record for record in caplog.records if record.name == "service.http.request_log"]
    assert (line.request_id, line.job_id, line.status) == ("abc-1", response.json["id"], 202)
    assert response.headers["X-Request-ID"] == "abc-1"
    refused = embedded.get("/v1/jobs/x", headers={"X-Request-ID": "<b> not an id"})
    assert re.fullmatch("[0-9a-f]{16}", refused.json["request_id"])


def test_a_fault_of_our_own_is_logged_and_not_shown(embedded, caplog):
    embedded.application.get("/broken")(lambda: {}["private detail"])
    assert "private detail" not in str(problem(embedded.get("/broken"), 500))
    assert "private detail" in caplog.text


def test_the_contracts_browser_needs_no_other_site(embedded):
    sources = re.findall(r'(?:src|href)="(?!data:)([^"]+)"', embedded.get("/docs").text)
    assert len(sources) == 3
    for source in sources:
        with embedded.get(source) as response:
            assert (source[:6], response.status_code) == ("/docs/", 200)
