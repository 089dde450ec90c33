"""An incident while it runs: the live view, a re-plan, and the orders that change."""

import csv
import io
from datetime import datetime

from playwright.sync_api import expect

from tests.page.steps import call, job_in_address


def test_a_controller_counts_marks_buses_replans_and_prints_the_changes(
    page, service, street_job, street_plan
):
    page.goto(f"/#/jobs/{street_job['id']}")
    page.get_by_role("link", name="Live view").click()
    page.get_by_label("Time now").fill("07:55")
    expected = service.get(f"/v1/plans/{street_plan['id']}/situation?minute=25").json()
    waiting = sum(flow["passengers"] for flow in expected["waiting"] if flow["station"] == "MAR")
    market = page.get_by_role("region", name="People waiting").get_by_role("row", name="Market")
    expect(market.locator("b")).to_have_text(f"{waiting:,}")

    broken, late = (bus["id"] for bus in street_plan["buses"][:2])
    page.get_by_label("Counted at Market").fill(str(waiting + 600))
    page.get_by_label(f"{broken} is broken", exact=True).check()
    page.get_by_label(f"Minutes that {late} is late", exact=True).fill("6")
    page.get_by_label("More buses at West Garage").fill("2")
    expect(page.locator(".submit")).to_contain_text("1 queue counted · 1 late · 1 broken")
    page.get_by_role("button", name="Re-plan").click()

    job = job_in_address(page, service)
    assert (job["parent_plan_id"], job["now_minute"]) == (street_plan["id"], 25)
    assert job["summary"]["passengers"] == street_job["summary"]["passengers"] + 600
    scenario = service.get(job["links"]["scenario"]).json()
    standing = {bus["id"]: bus for bus in scenario["underway"]["buses"]}
    assert standing[broken]["out_of_service"] and standing[late]["free_minute"] > 25
    assert scenario["depots"][0]["buses"] == 18

    comparison = page.get_by_role("region", name="Carry on, or change?")
    left = job["carry_on"]["unserved"]
    expect(comparison.get_by_role("row", name="Carry on")).to_contain_text(f"⚠ {left:,}")
    orders = service.get(f"/v1/plans/{job['plan_id']}/orders.csv?changed=true").content
    rows = csv.DictReader(io.StringIO(orders.decode("utf-8-sig")))
    called = list(dict.fromkeys(row["bus"] for row in rows))
    assert called and broken not in called
    assert sorted(comparison.get_by_role("listitem").all_inner_texts()) == sorted(called)
    comparison.get_by_role("link", name="Print changed orders").click()
    expect(page.locator(".driver-card h2")).to_have_text([f"Bus {bus}" for bus in called])
    page.get_by_role("link", name="Depot sheets").click()
    expect(page.locator(".sheet tbody th")).to_have_count(len(called))

    page.get_by_role("link", name="History").click()
    first = page.locator(f"tr:has(a[href='#/jobs/{street_job['id']}'])")
    expect(first.locator("+ tr a")).to_have_text("Re-plan at minute 25")
    page.goto(f"/#/plans/{street_plan['id']}/live")
    page.get_by_role("link", name="a re-plan at 07:55").click()
    comparison.get_by_role("link", name="Carry on").click()
    expect(page.get_by_role("heading", name="Carrying on")).to_be_visible()
    expect(comparison).to_contain_text("Nobody must be called")


def test_a_refused_change_shows_at_its_own_box(page, street_plan):
    page.goto(f"/#/plans/{street_plan['id']}/live")
    page.get_by_label("Counted at Castle").fill("10")
    count = page.get_by_label("Counted at Library")
    count.fill("lots")
    page.get_by_role("button", name="Re-plan").click()
    expect(count).to_be_focused()
    expect(page.locator("[aria-invalid=true]")).to_have_count(1)


def test_the_live_view_follows_the_clock_until_somebody_counts(page, street_plan):
    page.clock.install(time=datetime.fromisoformat("2026-03-02T07:49:00+01:00"))
    page.clock.pause_at(datetime.fromisoformat("2026-03-02T08:00:10+01:00"))
    page.goto(f"/#/plans/{street_plan['id']}/live")
    now = page.get_by_label("Time now")
    expect(now).to_have_value("08:00")
    page.clock.run_for("01:00")
    expect(now).to_have_value("08:01")
    page.get_by_label("Counted at Market").fill("40")
    page.clock.run_for("02:00")
    expect(now).to_have_value("08:01")
    page.get_by_role("button", name="Follow the clock").click()
    expect(now).to_have_value("08:03")


def test_where_a_bus_is_and_whom_it_carries(page):
    stops = [
        {"station": "A", "arrive_minute": 6, "depart_minute": 7, "board": {"B": 10, "C": 5}},
        {"station": "B", "arrive_minute": 11, "depart_minute": 12, "board": {"C": 1}},
        {"station": "C", "arrive_minute": 15, "depart_minute": 16, "board": {}},
    ]
    bus = {"depot": "D", "leave_minute": 2, "runs": [{"stops": stops}]}
    states = [call(page, "plan/whereabouts", "whereabouts", bus, m) for m in (1, 3, 9, 11, 13, 16)]
    assert [(s["doing"], s["to"], s.get("share"), s["load"]) for s in states] == [
        ("depot", "D", None, 0),
        ("empty", "A", 0.25, 0),
        ("driving", "B", 0.5, 15),
        ("stop", "B", None, 5),
        ("driving", "C", 1 / 3, 6),
        ("done", "C", None, 0),
    ]
