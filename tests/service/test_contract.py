"""The contract is current, and the service keeps to it."""

import json

import pytest
import schemathesis
import yaml
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from service.settings import Settings
from tests.conftest import migrated
from tests.service.conftest import client_of, publishable
from tests.support.scenarios import ROOT
from tests.support.solving import solve_queued

CONTRACT = (ROOT / "openapi.yaml").read_text(encoding="utf-8")
ROUTES = [
    (method.upper(), path)
    for path, item in yaml.safe_load(CONTRACT)["paths"].items()
    for method in item
    if method != "parameters"
]
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
SCENARIO = publishable(strategy="combined")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("contract")
    with client_of(migrated(Settings(folder, lease_seconds=3_600))) as client:
        client.application.extensions["busbridge"].store.workers.report("present")
        yield client


@pytest.fixture(scope="module")
def api(client):
    return schemathesis.openapi.from_wsgi("/openapi.yaml", client.application)


def test_the_committed_contract_is_the_one_that_the_code_gives(client):
    advice = "Run: python -m service.contract > openapi.yaml"
    assert client.get("/openapi.yaml").text == CONTRACT, advice


@pytest.mark.slow
@pytest.mark.parametrize(("method", "path"), [r for r in ROUTES if r[1].startswith("/v1")])
def test_generated_requests_get_replies_that_fit_the_contract(api, method, path):
    valid, invalid = (api[path][method].as_strategy(generation_mode=m) for m in GenerationMode)

    @settings(max_examples=25, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(valid | invalid)
    def send(case):
        case.call_and_validate(checks=CHECKS)

    send()


def test_every_routes_success_fits_the_contract_and_has_no_member_besides(client):
    """Generated requests are seldom a sound scenario or a known id, so these are by hand."""
    contract = yaml.safe_load(CONTRACT)
    for schema in contract["components"]["schemas"].values():
        schema["additionalProperties"] = False
    api = schemathesis.openapi.from_dict(contract)
    api.app = client.application
    unseen = set(ROUTES)

    def call(method, path, **request):
        ids_used = {name: id_ for name, id_ in ids.items() if f"{{{name}}}" in path}
        case = api[path][method].Case(path_parameters=ids_used, **request)
        response = case.call_and_validate(checks=CHECKS)
        assert response.status_code < 300, response.text
        unseen.remove((method, path))
        return response

    ids = {}
    ids["job_id"] = call("POST", "/v1/jobs", body=SCENARIO).json()["id"]
    study = {"scenario": SCENARIO, "vary": {"max_buses": [0, 4]}}
    ids["study_id"] = call("POST", "/v1/studies", body=study).json()["id"]
    solve_queued(client.application.extensions["busbridge"].store)
    plan = call("GET", "/v1/jobs/{job_id}/plan").json()
    ids["plan_id"] = plan["id"]
    call("POST", "/v1/plans/evaluate", body={"scenario": SCENARIO, "plan": plan})
    call("POST", "/v1/scenarios/validate", body=SCENARIO)
    call("POST", "/v1/scenarios/import", body={"scenario": json.dumps(SCENARIO).encode()})
    call("GET", "/v1/plans/{plan_id}/situation", query={"minute": 5})
    ids["job_id"] = call("POST", "/v1/plans/{plan_id}/replan", body={"now_minute": 5}).json()["id"]
    solve_queued(client.application.extensions["busbridge"].store)
    ids["plan_id"] = client.get(f"/v1/jobs/{ids['job_id']}").json["plan_id"]
    ids["name"] = "tiny"
    call("PUT", "/v1/networks/{name}", body=SCENARIO)
    for method, path in sorted(unseen, reverse=True):  # DELETE comes last.
        call(method, path)


def test_a_question_about_a_file_fits_the_contract(api):
    two_counts = b"from,to,morning,evening\nA,B,3,4"
    case = api["/v1/scenarios/import"]["POST"].Case(body={"demand": two_counts})

    response = case.call_and_validate(checks=CHECKS)

    assert any(fault.get("choices") for fault in response.json()["errors"])


def test_the_contracts_examples_are_accepted(client):
    paths = yaml.safe_load(CONTRACT)["paths"]
    for path in ("/v1/jobs", "/v1/studies", "/v1/scenarios/validate", "/v1/plans/evaluate"):
        example = paths[path]["post"]["requestBody"]["content"]["application/json"]["example"]
        assert client.post(path, json=example).status_code in (200, 202)
