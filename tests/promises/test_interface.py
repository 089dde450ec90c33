"""A program that was written against a released version keeps working."""

import copy
import gzip
from pathlib import Path

import pytest
import yaml

from tests.promises import interface
from tests.support.scenarios import ROOT

RELEASES = sorted(Path(__file__).parent.glob("*/interface.txt.gz"))


@pytest.fixture(scope="module")
def contract():
    return yaml.safe_load((ROOT / "openapi.yaml").read_bytes())


@pytest.fixture(params=RELEASES, ids=lambda path: path.parent.name)
def released(request):
    return set(gzip.decompress(request.param.read_bytes()).decode().splitlines())


def lost(released, contract):
    no_longer_demanded = {f for f in released if " takes " in f and f.endswith(" required")}
    return sorted(released - no_longer_demanded - interface.facts(contract))


def added_demands(released, contract):
    """A field that is required inside a new and optional one troubles no old request."""

    def was_reachable(fact):
        field = fact.removesuffix(" required")
        return (field.rpartition(".")[0] or field.rsplit(" ", 2)[0]) in released

    return sorted(filter(was_reachable, interface.demands(contract) - released))


def test_every_route_field_flag_default_and_python_name_is_still_there(released, contract):
    assert lost(released, contract) == []


def test_no_request_needs_more_than_it_did(released, contract):
    assert added_demands(released, contract) == []


def test_a_loss_or_a_further_demand_would_be_noticed(released, contract, monkeypatch):
    changed = copy.deepcopy(contract)
    del changed["paths"]["/healthz"]
    del changed["components"]["schemas"]["Job"]["properties"]["attempts"]
    changed["components"]["schemas"]["Station"]["required"].append("lat")
    monkeypatch.delattr("busbridge.evaluate")
    monkeypatch.setattr("busbridge.cli.services.serve.params", [])
    assert {
        "GET /healthz gives 200",
        "GET /v1/jobs/{job_id} gives 200 application/json $.attempts",
        "busbridge.evaluate",
        "busbridge serve --port VALUE",
    } <= set(lost(released, changed))
    assert any(".stations[].lat" in fact for fact in added_demands(released, changed))
