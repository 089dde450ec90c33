"""The nginx example of docs/operations.md, with only its ports and files changed."""

import json
import re

import pytest
import requests

from service.schemas import limits
from service.settings import Settings
from tests.conftest import migrated
from tests.support.deployment import Deployment
from tests.support.requirements import require
from tests.support.scenarios import ROOT, tiny
from tests.support.servers import Nginx, system_program

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
(EXAMPLE,) = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)


@pytest.fixture(scope="module")
def behind(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nginx")
    with Deployment(migrated(Settings(folder / "data")), folder) as deployment:
        deployment.key = {"Authorization": f"Bearer {deployment.store.keys.add('ops')}"}
        deployment.api("--processes", "1")
        yield deployment


@pytest.fixture(scope="module")
def call(behind, certificate):
    require(system_program("nginx"), "nginx")
    nginx, block = Nginx(), EXAMPLE
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{nginx.port}",
        "http://127.0.0.1:8000": behind.url,
        "/etc/ssl/bus.example.pem": certificate.file,
        "/etc/ssl/bus.example.key": certificate.key,
    }.items():
        assert theirs in block
        block = block.replace(theirs, str(ours))
    nginx.configure(block)

    def request(method, path, headers=behind.key, **options):
        return requests.request(
            method,
            f"https://127.0.0.1:{nginx.port}{path}",
            headers={"Host": "bus.example:8443"} | headers,
            verify=certificate.file,
            timeout=180,
            **options,
        )

    with nginx:
        # The certificate is for the address, which the Host header does not change.
        yield request


def test_a_job_is_accepted_with_a_key_and_traced_by_the_proxys_id(call, behind):
    assert call("POST", "/v1/jobs", {}, json=tiny()).status_code == 401
    posted = call("POST", "/v1/jobs", json=tiny())
    assert posted.status_code == 202
    assert call("GET", posted.headers["Location"]).json()["id"] == posted.json()["id"]
    traced = call("GET", "/healthz", {"X-Request-ID": "from-outside"})
    assert re.fullmatch("[0-9a-f]{32}", traced.headers["X-Request-ID"])


def test_the_page_may_call_the_api_and_another_sites_may_not(call, behind):
    def status(origin):
        return call("POST", "/v1/jobs", behind.key | {"Origin": origin}, json=tiny()).status_code

    assert call("GET", "/", {}).status_code == 200
    assert [status("https://bus.example:8443"), status("https://other.example")] == [202, 403]


@pytest.mark.parametrize("path", ["/metrics", "/metrics/", "//metrics", "/%6Detrics"])
def test_the_metrics_are_hidden(call, behind, path):
    assert behind.get("/metrics").status_code == 200
    assert call("GET", path, {}).status_code == 404


def test_a_body_over_the_limit_gets_the_services_own_refusal(call):
    def post(size):
        return call("POST", "/v1/jobs", data=json.dumps(tiny()).encode().ljust(size))

    assert post(limits.BODY_BYTES).status_code == 202
    assert "32 MB" in post(limits.BODY_BYTES + 1).json()["detail"]


def test_a_feed_may_be_larger_than_other_bodies(call):
    feed = {"gtfs": ("feed.zip", bytes(40 * 2**20))}
    refused = call("POST", "/v1/scenarios/import", files=feed)
    assert refused.headers["Content-Type"] == "application/problem+json"
    assert refused.status_code != 413
