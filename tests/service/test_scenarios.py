"""The routes that store nothing, and the bodies that all routes read."""

import gzip
import json
import zlib
from io import BytesIO

import pytest

from tests.service.conftest import faults, problem
from tests.support.scenarios import tiny

VALIDATE, IMPORT, EVALUATE = "/v1/scenarios/validate", "/v1/scenarios/import", "/v1/plans/evaluate"
RAW = json.dumps(tiny()).encode()


def bus(*stations, **more):
    return {"depot": "D", "runs": [{"stops": [{"station": s} for s in stations]}]} | more


def test_validation_gives_what_a_job_would_have_and_stores_nothing(embedded):
    scenario = tiny() | {"time_limit_minutes": 1}
    checked = embedded.post(VALIDATE, json=scenario).json
    assert embedded.get("/v1/jobs").json["items"] == []
    job = embedded.post("/v1/jobs", json=scenario).json
    assert checked == {"summary": job["summary"], "warnings": job["warnings"]}


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (RAW, {}),
        (RAW, {"Content-Type": "application/x-www-form-urlencoded"}),
        (RAW, {"Content-Type": "multipart/form-data"}),
        (RAW.decode().encode("utf-16"), {"Content-Type": "text/plain; charset=utf-16"}),
        (gzip.compress(RAW), {"Content-Encoding": "gzip"}),
        (zlib.compress(RAW), {"Content-Encoding": "deflate"}),
    ],
    ids=["no type", "form", "multipart", "utf-16", "gzip", "deflate"],
)
def test_json_is_read_whatever_the_headers_claim(embedded, body, headers):
    assert embedded.post(VALIDATE, data=body, headers=headers).json["summary"]["passengers"] == 190


def test_a_body_that_cannot_be_read_is_a_problem(embedded):
    assert "line 1" in problem(embedded.post(VALIDATE, data=RAW[:-1]), 400)["detail"]
    problem(embedded.post(VALIDATE, data=RAW, headers={"Content-Encoding": "gzip"}), 400)
    problem(embedded.post(VALIDATE, data=RAW, headers={"Content-Encoding": "br"}), 415)
    assert faults(embedded.post(VALIDATE, data="[]"))[""].endswith("bus, travel, not a list.")
    assert "/\\ud800" in faults(embedded.post(VALIDATE, data=rb'{"\ud800": 1}'))


@pytest.mark.parametrize("as_file", [True, False])
def test_files_are_merged_into_a_scenario(embedded, as_file):
    draft = json.dumps({key: value for key, value in tiny().items() if key != "demand"})
    parts = {
        "scenario": (BytesIO(draft.encode("utf-16")), "draft.json") if as_file else draft,
        "demand": (BytesIO(b"Origin;Destination;Trips\nA;C;120\nC;B;70\n"), "od.csv"),
        "km": (BytesIO(), ""),
    }
    reply = embedded.post(IMPORT, data=parts).json
    assert (reply["scenario"], reply["warnings"]) == (tiny(), [])
    assert reply["readings"]["demand"]["total"] == 190


def test_an_import_names_what_it_cannot_use(embedded):
    def parts(**contents):
        return {name: (BytesIO(content), f"{name}.csv") for name, content in contents.items()}

    assert '"demand"' in faults(embedded.post(IMPORT, data=parts(demands=b"x")))["/demands"]
    assert list(faults(embedded.post(IMPORT, data=parts(scenario=b'{"a": NaN}')))) == ["/a"]
    table = b"from,to,passengers\nA,X,1\n"
    found = faults(embedded.post(IMPORT, data=parts(scenario=RAW, demand=table)))
    assert "demand.csv, row 2" in found["/demand"]
    problem(embedded.post(IMPORT, json=tiny()), 415)
    problem(
        embedded.post(IMPORT, data="--b\r\n", content_type="multipart/form-data; boundary=b"), 400
    )


def test_a_plan_of_depots_and_stations_is_scored(embedded):
    # It leaves at 6, drives 2 km at 30 km/h to A, then 3 km at 20 km/h: 13 minutes, at 1 a minute.
    body = {"scenario": tiny(), "plan": {"buses": [bus("A", "C", leave_minute=6)]}}
    scored = embedded.post(EVALUATE, json=body).json
    figures = [scored[key] for key in ("cost", "delay_minutes", "served", "unserved")]
    assert (figures, scored["violations"]) == ([113, 19, 50, 140], [])


def test_violations_point_into_the_request(embedded):
    body = {"scenario": tiny(), "plan": {"buses": [bus("A", "C", "B"), *[bus("A", "C")] * 4]}}
    violations = embedded.post(EVALUATE, json=body).json["violations"]
    assert {v["pointer"] for v in violations} == {"/plan/buses", "/plan/buses/0/runs/0"}
    del body["scenario"]["travel"]["km"]["D"]
    assert list(faults(embedded.post(EVALUATE, json=body))) == ["/scenario/travel"]
