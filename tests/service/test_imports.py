"""The import of a feed with tables, and of how to read them."""

import json
import tempfile
from io import BytesIO

import pytest

from service.gtfs import zip_folder
from service.routes import scenarios
from tests.service.conftest import faults, problem
from tests.support.scenarios import ROOT, tiny

RIVERTON = ROOT / "examples/riverton"
FEED = zip_folder(RIVERTON / "feed")
MB = 2**20


def send(client, **parts):
    form = {
        name: (BytesIO(part), name) if isinstance(part, bytes) else json.dumps(part)
        for name, part in parts.items()
    }
    return client.post("/v1/scenarios/import", data=form, content_type="multipart/form-data")


def test_an_agencys_files_become_a_network_and_three_lines_a_job(embedded):
    files = {"scenario": "scenario.json", "demand": "ridership.csv", "depots": "depots.csv"}
    parts = {part: (RIVERTON / name).read_bytes() for part, name in files.items()}
    imported = send(embedded, gtfs=FEED, **parts).json
    assert imported["readings"].keys() == {"gtfs", "demand", "depots"}
    stored = embedded.put("/v1/networks/riverton", json=imported["scenario"]).json
    assert stored["missing"] == ["closures", "starts_at", "duration_minutes"]
    job = embedded.post("/v1/jobs", data=(RIVERTON / "incident.json").read_bytes()).json
    assert (job["warnings"], job["summary"]["passengers"] > 0) == ([], True)


def test_a_feeds_routes_can_be_chosen(embedded):
    routes = send(embedded, gtfs=FEED).json["readings"]["gtfs"]["routes"]
    chosen = send(embedded, gtfs=FEED, gtfs_reading={"routes": routes[:1]}).json
    assert len(routes) > 1
    assert {r for line in chosen["scenario"]["lines"] for r in line["gtfs_routes"]} == {routes[0]}
    misspelt = send(embedded, gtfs=FEED, gtfs_reading={"route": routes})
    assert 'mean "routes"' in faults(misspelt)["/gtfs_reading/route"]
    assert list(faults(send(embedded, gtfs_reading={}))) == ["/gtfs"]
    assert "gtfs_reading" in problem(send(embedded, gtfs=FEED, gtfs_reading=b"{"), 400)["detail"]


def test_what_a_feed_cannot_say_outlasts_its_next_import(embedded):
    draft = send(embedded, gtfs=FEED).json["scenario"]
    draft["stations"][0]["berths"] = 3
    draft["lines"][0]["turnbacks"] = draft["lines"][0]["stations"][:2]
    assert send(embedded, gtfs=FEED, scenario=draft).json["scenario"] == draft
    draft["lines"][0]["turnbacks"].append("GONE")
    warnings = send(embedded, gtfs=FEED, scenario=draft).json["warnings"]
    assert any(w["code"] == "turnbacks_dropped" and "GONE" in w["detail"] for w in warnings)


def test_a_table_with_two_readings_is_refused_with_the_choices_and_then_read_as_told(embedded):
    table = b"from,to,boardings,passengers\nA,C,10,20\n"
    refused = problem(send(embedded, scenario=tiny(), demand=table), 422)
    totals = [
        send(embedded, scenario=tiny(), demand=table, demand_reading=choice["reading"]).json
        for choice in refused["readings"]["demand"]["choices"]
    ]
    assert {10, 20} <= {reply["readings"]["demand"]["total"] for reply in totals}


def test_a_feed_has_a_limit_of_its_own_and_lends_it_to_no_other_part(embedded, monkeypatch):
    assert send(embedded, gtfs=bytes(33 * MB) + FEED).status_code == 200
    assert "32 MB" in problem(send(embedded, demand=bytes(33 * MB)), 413)["detail"]
    monkeypatch.setattr(scenarios, "FEED_BYTES", 2 * MB)
    assert "gtfs is over 2 MB" in problem(send(embedded, gtfs=bytes(3 * MB)), 413)["detail"]
    assert "2 MB for a feed" in problem(send(embedded, gtfs=bytes(35 * MB)), 413)["detail"]


@pytest.mark.parametrize("content", [b"stop_id\n", FEED[:-100]], ids=["text", "cut short"])
def test_what_is_no_feed_is_refused(embedded, content):
    assert list(faults(send(embedded, gtfs=content))) == ["/gtfs"]


def test_a_feed_with_nowhere_to_wait_is_refused_for_now(embedded, monkeypatch, tmp_path):
    body = b'--x\r\nContent-Disposition: form-data; name="gtfs"\r\n\r\n%b\r\n--x--' % bytes(2 * MB)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    kind = "multipart/form-data; boundary=x"
    reply = embedded.post("/v1/scenarios/import", data=body, content_type=kind)
    assert "no room" in problem(reply, 503)["detail"]
