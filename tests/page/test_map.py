import json
import math
from itertools import combinations

from playwright.sync_api import expect

from tests.page.steps import click_station, drop
from tests.support.scenarios import tiny


def metropolis():
    """Ten lines of 41 stations through one centre, and a branch that shares line 0's track."""
    stations, lines = [{"id": "hub", "name": "Grand Central", "lat": 40, "lon": 10}], []
    for line in range(10):
        north, east = math.sin(line * math.pi / 10), math.cos(line * math.pi / 10)
        ids = [f"{line}/{step}" if step else "hub" for step in range(-20, 21)]
        lines.append({"id": str(line), "stations": ids, "color": f"#{line * 20:02x}5080"})
        stations += [
            {"id": f"{line}/{step}", "name": f"Avenue {line} Street {step}"}
            | {"lat": 40 + step * north / 100, "lon": 10 + step * east / 77}
            for step in range(-20, 21)
            if step
        ]
    lines.append(lines[0] | {"id": "branch", "stations": lines[0]["stations"][20:]})
    return {"stations": stations, "lines": lines}


def open_form(page, scenario):
    page.goto("/")
    drop(page, {"city.json": json.dumps(scenario).encode()})


def names_on_the_map(page):
    """Their boxes. A font's box is taller than its letters, so only its middle counts."""
    return page.locator(".map .place").evaluate_all(
        """(all) => all.map((e) => e.getBoundingClientRect()).map((box) =>
            [box.left, box.right, box.top + box.height / 4, box.bottom - box.height / 4])"""
    )


def overlaps(boxes):
    pairs = combinations(boxes, 2)
    return [(a, b) for a, b in pairs if all(a[i] < b[i + 1] and b[i] < a[i + 1] for i in (0, 2))]


def test_with_400_stations_no_name_covers_another_and_a_closure_is_picked(page):
    open_form(page, metropolis())
    dots = page.locator(".map circle.station")
    expect(dots).to_have_count(401)
    names = names_on_the_map(page)
    assert len(names) >= 10 and not overlaps(names)

    # From so far, a click comes closer, and does not guess at a station.
    click_station(page, "3/12")
    expect(dots).not_to_have_count(401)
    expect(page.get_by_label("Closed from")).to_have_value("")
    closer = names_on_the_map(page)
    assert len(closer) > len(names) and not overlaps(closer)

    click_station(page, "3/12")
    click_station(page, "3/10")
    for label, value in (("Line", "3"), ("Closed from", "3/12"), ("Closed to", "3/10")):
        expect(page.get_by_label(label, exact=True)).to_have_value(value)
    expect(page.locator(".map .chart .cut")).to_have_count(2)


def test_a_closure_is_picked_by_name_and_closes_a_branch_on_the_same_track(page):
    open_form(page, metropolis())
    for name in ("avenue 0 street 5", "Avenue 0 Street 7"):
        page.get_by_label("Find a station").fill(name)
        page.get_by_label("Find a station").press("Enter")
    expect(page.get_by_label("The same track is closed to Branch")).to_be_checked()
    expect(page.locator(".diagram")).to_have_count(2)
    page.get_by_label("The same track is closed to Branch").uncheck()
    expect(page.locator(".diagram")).to_have_count(1)


def test_without_positions_there_is_no_map(page):
    open_form(page, tiny())
    expect(page.locator(".diagram")).to_be_visible()
    expect(page.locator(".map")).to_have_count(0)


def test_the_slider_shows_the_buses_that_are_out_at_that_minute(page, street_job, street_plan):
    page.goto(f"/#/jobs/{street_job['id']}")
    chart = page.locator(".map .chart")
    expect(chart.locator(".lane")).to_have_count(len(street_plan["routes"]))
    for minute in (0, 30, math.ceil(street_plan["finish_minute"])):
        page.get_by_label("Time on the map").fill(str(minute))
        out = [
            bus
            for bus in street_plan["buses"]
            if bus["leave_minute"] <= minute < bus["runs"][-1]["stops"][-1]["depart_minute"]
        ]
        expect(chart.locator(".vehicle")).to_have_count(len(out))
    expect(chart.locator(".crowd")).to_have_count(0)
    page.get_by_label("Time on the map").fill("10")
    page.get_by_role("button", name="Play").click()
    expect(page.get_by_label("Time on the map")).not_to_have_value("10")
