"""docs/api.md is true."""

import json
import re

import pytest
import yaml

from tests.support.scenarios import ROOT
from tests.support.solving import solve_queued

MANUAL = (ROOT / "docs/api.md").read_text(encoding="utf-8")
CONTRACT = yaml.safe_load((ROOT / "openapi.yaml").read_text(encoding="utf-8"))
IDS = ("JOB", "PLAN", "SECOND", "STUDY")


def shortened(actual, like, known):
    """The reply with only the members that the manual shows, and its ids as their placeholders."""
    if isinstance(like, dict):
        return {key: shortened(actual[key], like[key], known) for key in like}
    if isinstance(like, list):
        return [shortened(*pair, known) for pair in zip(actual, like, strict=True)]
    return like if like in IDS and known.setdefault(like, actual) == actual else actual


def test_each_example_gets_the_reply_that_follows_it(embedded):
    blocks = re.findall(r"```http\n(.*?)\n```", MANUAL, re.DOTALL)
    assert len(blocks) > 10
    known = {}
    for request, reply in zip(blocks[::2], blocks[1::2], strict=True):
        for name, value in known.items():
            request = request.replace(name, value)
        head, _, body = request.partition("\n\n")
        known.setdefault("SCENARIO", body)
        line, *headers = head.split("\n")
        method, path = line.split()
        headers = dict(header.split(": ") for header in headers)
        response = embedded.open(path, method=method, headers=headers, data=body)
        expected = json.loads(reply.partition("\n\n")[2])
        assert response.status_code == int(reply[:3]), response.text
        assert shortened(response.json, expected, known) == expected
        solve_queued(embedded.application.extensions["busbridge"].store)


def test_every_route_is_listed():
    for path, item in CONTRACT["paths"].items():
        for method in item.keys() - {"parameters"}:
            assert f"`{method.upper()} {re.sub('{[a-z]+_id}', '{id}', path)}`" in MANUAL


@pytest.mark.parametrize(
    "name",
    [
        *("Scenario", "Agency", "Station", "Line", "Closure", "Trip", "Depot", "Travel", "Options"),
        *("Job", "Plan", "Bus", "Run", "Route", "StopUse", "Study", "Vary"),
        *("Changes", "DepotChange", "Stress", "BusPosition", "NetworkSummary"),
    ],
)
def test_every_field_is_named(name):
    named = set(re.findall(r"`(\w+)(?:\[\])?`", MANUAL))
    assert set(CONTRACT["components"]["schemas"][name]["properties"]) <= named
