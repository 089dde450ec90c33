import json
import uuid
from pathlib import Path

import pytest

from tests.support.scenarios import ROOT, tiny

RIVERTON = ROOT / "examples/riverton"


@pytest.fixture
def networks(run, service):
    return lambda *arguments: run("networks", *arguments, BUSBRIDGE_URL=service.url)


@pytest.fixture
def name():
    """Tests share the service. The name needs escaping in a path, and looks like markup."""
    return f"南昌 [b]50%?#{uuid.uuid4().hex[:8]}"


def test_an_agencys_files_become_a_network_that_an_incident_names(networks, service, name):
    tables = "--demand", RIVERTON / "ridership.csv", "--depots", RIVERTON / "depots.csv"
    stored = networks("put", name, RIVERTON / "scenario.json", "--gtfs", RIVERTON / "feed", *tables)
    assert f"Stored {name}: 18 stations, 3 lines, 3 depots, " in stored.stdout
    assert "must still bring: closures, starts_at, duration_minutes." in stored.stdout
    incident = json.loads((RIVERTON / "incident.json").read_text()) | {"network": name}
    assert service.post("/v1/scenarios/validate", incident).json()["summary"]["passengers"] > 0


def test_what_is_shown_can_be_put_again_with_one_part_changed(networks, name):
    networks("put", name, tiny())
    assert networks("show", name, "-o", "shown.json").stdout == ""
    Path("od.csv").write_text("from,to,passengers\nA,B,30\n")
    assert "1 demand row." in networks("put", name, "shown.json", "--demand", "od.csv").stdout
    changed = tiny() | {"demand": [{"from": "A", "to": "B", "passengers": 30}]}
    assert json.loads(networks("show", name).stdout) == changed
    networks("put", name, tiny())
    networks("put", name, {"network": name}, "--demand", "od.csv")
    assert json.loads(networks("show", name).stdout) == changed
    del changed["demand"]
    assert json.loads(networks("show", name, "--no-demand").stdout) == changed


def test_every_page_of_networks_is_listed_until_they_are_removed(networks, service, name):
    names = [f"{name} {number:02}" for number in range(51)]
    summary = {"missing": [], "counts": dict.fromkeys(("stations", "lines", "depots", "demand"), 0)}
    for each in names:
        service.store.networks.put(each, {}, summary | {"warnings": []})
    assert json.loads(networks("show", names[0]).stdout) == {}
    assert networks("remove", names[0]).exit_code == 0
    listed = networks("list").stdout
    assert [each for each in names if each not in listed] == names[:1]
    for command in ("show", "remove"):
        gone = networks(command, names[0])
        assert (gone.exit_code, "There is no network named" in gone.stderr) == (1, True)
    for each in names:
        service.store.networks.delete(each)


def test_a_refused_put_names_its_cause_and_leaves_the_network_whole(networks, name):
    networks("put", name, tiny())
    Path("twice.json").write_text('{"name": "One", "name": "Two"}')
    for arguments, code, cause in [
        ([name], 2, "then a SCENARIO or files"),
        ([name, "--gtfs", RIVERTON / "feed"], 1, "drop its depots, demand, bus, travel."),
        ([name, "twice.json"], 1, "/name: "),
        ([name, tiny() | {"depots": [{"id": "D", "buses": -1}]}], 1, "/depots/0/buses: "),
        (["../jobs", tiny()], 1, "no slash"),
    ]:
        refused = networks("put", *arguments)
        assert (refused.exit_code, refused.stdout) == (code, "")
        assert cause in refused.stderr
    assert json.loads(networks("show", name).stdout) == tiny()
