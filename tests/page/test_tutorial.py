"""The walk of docs/tutorial.md, and what else is done with stored networks."""

import io
import json
import zipfile

import requests
from playwright.sync_api import expect

from service.gtfs.packing import zip_folder
from tests.page.steps import call, click_station, download, drop, job_in_address
from tests.support.scenarios import ROOT, tiny

RIVERTON = ROOT / "examples/riverton"


def put_network(service, name, network):
    requests.put(f"{service.url}/v1/networks/{name}", json=network, timeout=60).raise_for_status()


def test_from_an_agencys_files_to_a_feed_and_alerts(page, service):
    page.goto("/")
    tables = {name: (RIVERTON / name).read_bytes() for name in ("ridership.csv", "depots.csv")}
    drop(page, tables | {"feed.zip": zip_folder(RIVERTON / "feed")})
    expect(page.get_by_text("18 stations · 3 lines · 3 depots · 2,448 demand rows")).to_be_visible()
    expect(page.get_by_label("Strategy")).to_have_value("routes")
    page.get_by_text("Where trains turn back").click()
    page.get_by_label("Red line: trains turn back only at").check()
    typed = {"Capacity": 80, "Cost per hour": 100, "Cost per dispatch": 60}
    for label, value in (typed | {"Loaded km/h": 18, "Empty km/h": 24}).items():
        page.get_by_label(label).fill(str(value))
    page.get_by_role("button", name="Save as a network").click()
    page.get_by_label("Name of the network").fill("Riverton tutorial")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Plan an incident on it").click()

    expect(page.get_by_text("✓ Network Riverton tutorial")).to_be_visible()
    click_station(page, "MKT")
    click_station(page, "MUS")
    expect(page.locator(".diagram figcaption")).to_contain_text("Old Town – University, 5 stations")
    page.get_by_label("Starts at").fill("2027-03-02T08:00")
    expect(page.locator(".submit")).to_contain_text("2 Mar from 08:00 to 09:00")
    with page.expect_request(lambda request: request.url.endswith("/v1/jobs")) as posted:
        page.get_by_role("button", name="Find plans").click()
    assert posted.value.post_data_json == {
        "network": "Riverton tutorial",
        "name": "Red line: Market Square – Museum",
        "closures": [{"line": "Red", "from": "MKT", "to": "MUS"}],
        "starts_at": "2027-03-02T08:00:00+00:00",
        "duration_minutes": 60,
    }

    plan = service.get(job_in_address(page, service)["links"]["plan"]).json()
    signs = [route["id"] for route in plan["routes"]]
    assert 1 <= len(signs) <= 4
    expect(page.get_by_role("region", name="Routes").locator(".sign")).to_have_text(signs)
    feed = zipfile.ZipFile(io.BytesIO(download(page, "GTFS feed")))
    assert len(feed.read("routes.txt").splitlines()) == 1 + len(signs)
    assert "NO_SERVICE" in json.dumps(json.loads(download(page, "Service alerts as JSON")))
    assert b"Old Town" in download(page, "Service alerts")


def test_saving_a_network_again_keeps_its_demand_and_undoes_nobodys_change(page, service):
    network = {key: part for key, part in tiny().items() if key != "closures"}
    put_network(service, "shared", network)
    page.goto("/#/?network=shared")
    page.get_by_label("Buses at D").fill("9")
    put_network(service, "shared", network | {"time_limit_minutes": 99})

    page.get_by_role("button", name="Save as a network").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Someone has changed this network")).to_be_visible()
    assert service.get("/v1/networks/shared").json()["time_limit_minutes"] == 99
    page.get_by_role("button", name="Replace it").click()
    expect(page.get_by_text("Saved as shared")).to_be_visible()
    saved = service.get("/v1/networks/shared").json()
    assert (saved["depots"][0]["buses"], saved["demand"]) == (9, network["demand"])


def test_a_network_is_deleted_only_once_that_is_confirmed(page, service):
    put_network(service, "old%20%231%3F", {"depots": []})
    page.goto("/#/networks")
    row = page.get_by_role("row", name="old #1?")
    expect(row).to_contain_text("Lacks stations")
    page.once("dialog", lambda dialog: dialog.dismiss())
    row.get_by_role("button", name="Delete").click()
    assert service.get("/v1/networks/old%20%231%3F").ok
    page.once("dialog", lambda dialog: dialog.accept())
    row.get_by_role("button", name="Delete").click()
    expect(row).to_have_count(0)
    assert service.get("/v1/networks/old%20%231%3F").status_code == 404


def test_an_incident_sends_only_what_differs_from_its_network(page):
    network = {"bus": {"capacity": 80, "load_factor": 0.9}, "depots": [1, 2], "lines": [3]}
    edited = {"bus": {"capacity": 70}, "depots": [1], "lines": [3], "name": "x"}
    patch = {"bus": {"capacity": 70, "load_factor": None}, "depots": [1], "name": "x"}
    assert call(page, "form/draft", "mergePatch", network, edited) == patch


def test_a_start_has_the_offset_of_the_agencys_zone_on_that_day(page):
    for typed, zone, offset in (
        ("2027-03-14T01:30", "America/New_York", "-05:00"),
        ("2027-03-14T03:30", "America/New_York", "-04:00"),
        ("2027-07-01T08:00", "Asia/Kolkata", "+05:30"),
    ):
        assert call(page, "form/local-time", "withOffset", typed, zone) == f"{typed}:00{offset}"


def test_a_start_at_another_offset_than_the_agencys_says_so(page):
    agency = {"name": "T", "url": "https://example.org", "timezone": "Asia/Kolkata"}
    scenario = tiny() | {"agency": agency, "starts_at": "2027-03-02T08:00:00Z"}
    page.goto("/")
    drop(page, {"tiny.json": json.dumps(scenario).encode()})
    expect(page.get_by_label("Starts at (minute 0, in UTC+00:00)")).to_have_value(
        "2027-03-02T08:00"
    )
    page.get_by_role("button", name="Now").click()
    expect(page.get_by_label("Starts at (minute 0, in Asia/Kolkata time)")).to_be_visible()
