"""A plan for people: its routes, its other days, its cards and its posters."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.page.steps import call, drop, page_count
from tests.support.scenarios import tiny


def test_a_plan_opens_with_its_routes_its_waits_and_its_other_days(
    page, service, street_job, street_plan
):
    page.goto(f"/#/jobs/{street_job['id']}")
    rows = page.locator(".strip-row.route")
    patterns = [rf"^{r['id']}, [a-z -]+, {r['buses']} bus" for r in street_plan["routes"]]
    expect(rows).to_have_text(list(map(re.compile, patterns)))
    for row, route in zip(rows.all(), street_plan["routes"], strict=True):
        expect(row.locator(".calls")).to_have_count(len(route["stations"]))
    colors = rows.locator(".sign").evaluate_all(
        "(all) => all.map((e) => getComputedStyle(e).backgroundColor)"
    )
    assert len(set(colors)) == len(patterns)

    wait = page.locator(".figures > div", has_text="Longest wait").locator("b").inner_text()
    assert int(wait) == pytest.approx(street_plan["longest_wait_minutes"], abs=0.5)
    bad_day = page.get_by_text("On a bad day, one in ten").locator("..").inner_text()
    delay = float(re.search(r"mean delay of ([\d.]+) min", bad_day)[1])
    stress = service.get(f"/v1/plans/{street_plan['id']}/stress").json()
    assert delay == pytest.approx(stress["delay_minutes"]["p90"], abs=0.051)


def test_the_stop_where_buses_queue_most_is_named(page, street_job, street_plan):
    # A search may well space its buses out, so the queue is put into the plan that it found.
    queue = {"station": "CAS", "toward": "JUN", "berths": 1, "peak_buses": 3}
    street_plan["stops"].append(queue | {"berth_wait_minutes": 999.5})
    page.route(f"**/v1/plans/{street_plan['id']}", lambda route: route.fulfill(json=street_plan))
    page.goto(f"/#/jobs/{street_job['id']}")
    words = "Buses queue most at Castle, toward Junction: up to 3 buses for 1 berth, and 999.5 min"
    expect(page.get_by_role("region", name="Routes")).to_contain_text(words)


def test_a_plan_that_carries_nobody_shows_no_delay(page, solved):
    page.goto(f"/#/jobs/{solved(tiny(max_buses=0))['id']}")
    delay = page.locator(".figures > div", has_text="Mean delay")
    expect(delay).to_have_text("Mean delay–nobody is carried")
    expect(page.locator("main")).not_to_contain_text("0.0 min")


def test_each_driver_has_a_card_with_every_stop(page, street_job, street_plan):
    page.goto(f"/#/jobs/{street_job['id']}")
    page.get_by_role("link", name="Driver cards").click()
    buses = street_plan["buses"]
    expect(page.locator(".driver-card h2")).to_have_text([f"Bus {bus['id']}" for bus in buses])
    runs = [run for bus in buses for run in bus["runs"]]
    expect(page.locator(".run .sign")).to_have_text([run["route"] for run in runs])
    expect(page.locator(".stops li")).to_have_count(sum(len(run["stops"]) for run in runs))
    holds = sum("hold_until_minute" in run for run in runs)
    expect(page.get_by_text("Wait off the street")).to_have_count(holds)


def test_each_station_has_a_poster_on_one_page_with_the_routes_that_go_there(
    page, service, street_job, street_plan
):
    stations = service.get(street_job["links"]["scenario"]).json()["stations"]
    names = {station["id"]: station["name"] for station in stations}
    runs = [run for bus in street_plan["buses"] for run in bus["runs"]]
    calls = {(run["route"], *(stop["station"] for stop in run["stops"])) for run in runs}
    page.goto(f"/#/plans/{street_plan['id']}/posters")
    for flow in street_plan["flows"]:
        here, there = flow["from"], flow["to"]
        routes = {r for r, *stops in calls if here in stops and there in stops[stops.index(here) :]}
        poster = page.get_by_role("article", name=names[here])
        row = poster.get_by_role("row", name=re.compile(f"^{names[there]}"))
        expect(row.locator(".sign")).to_have_text(sorted(routes))
    assert [page_count(page, paper) for paper in ("A4", "Letter")] == [6, 6]


def test_a_poster_offers_no_bus_that_goes_the_other_way_and_no_change_that_is_missed(page):
    def run(route, *calls):
        stops = [{"station": s, "arrive_minute": m, "depart_minute": m} for s, m in calls]
        return {"route": route, "stops": stops}

    runs = [
        run("A", ("X", 0), ("Y", 5)),
        run("B", ("Y", 9), ("Z", 12)),
        run("C", ("Y", 2), ("W", 4)),
    ]
    script = """async (plan) => {
        const { directionsOf, ridesOf } = await import("./page/js/plan/directions.js");
        const rides = ridesOf(plan, { now: 0 });
        return ["XY", "XZ", "XW", "YX"].map((pair) => directionsOf(rides, ...pair));
    }"""
    page.goto("/")
    direct, changing, missed, back = page.evaluate(script, {"buses": [{"runs": runs}]})
    assert (direct["routes"], direct["minutes"]) == (["A"], 5)
    assert (changing["change"], changing["onward"]["routes"]) == ("Y", ["B"])
    assert missed is back is None


def test_a_frequency_is_the_mean_gap_and_needs_three_runs(page):
    said = [call(page, "plan/routes", "frequencyOf", runs) for runs in ([12, 0, 5, 9], [0, 30])]
    assert said == ["about every 4 min", "2 runs"]


def test_a_new_plan_is_offered_routes_and_the_handbooks_values_but_keeps_its_own(page):
    scenario = tiny()
    scenario["travel"]["dwell_minutes"] = 1
    labels = ("Strategy", "Dwell", "Boarding (s", "Alighting (s", "Berths at a stop")

    def expect_values(*values):
        for label, value in zip(labels, values, strict=True):
            expect(page.get_by_label(label)).to_have_value(value)

    page.goto("/")
    drop(page, {"tiny.json": json.dumps(scenario).encode()})
    expect_values("routes", "1", "1", "1", "2")
    page.get_by_label("Berths at a stop").fill("3")
    page.get_by_role("button", name="Leave them out").click()
    expect_values("flexible", "1", "", "", "3")

    page.get_by_role("button", name="Nanchang Line 1").click()
    expect_values("combined", "", "", "", "")
    page.get_by_role("button", name="Fill them in").click()
    expect_values("routes", "0.25", "1", "1", "2")


def test_search_longer_goes_on_from_the_plans_found_and_shows_both(page, service, solved):
    first = solved(tiny())
    page.goto(f"/#/jobs/{first['id']}")
    expect(page.get_by_role("button", name="Search longer")).to_be_visible()

    def briefly(route):
        assert route.request.post_data_json == {"max_seconds": 180}
        route.continue_(post_data=json.dumps({"max_seconds": 1}))

    page.route("**/improve", briefly)
    page.get_by_label("How much longer").select_option(label="for 3 min")
    page.get_by_role("button", name="Search longer").click()
    expect(page.locator(".comparison")).to_contain_text("Earlier search: ")
    plan = service.get("/v1/plans/" + re.search(r"plans/([\w-]+)", page.url)[1]).json()
    longer = service.get(f"/v1/jobs/{plan['job_id']}").json()
    assert longer["options"]["effort"] == "thorough"
    assert service.get(longer["links"]["scenario"]).json()["options"]["start_from_plans"]


def test_a_study_varies_the_street_and_its_jobs_stay_out_of_the_history(page, solved):
    job = solved(tiny() | {"name": "Berths at the kerb"})
    page.goto(f"/#/jobs/{job['id']}/study")
    page.get_by_label("Berths at a stop").fill("1, 2")
    page.get_by_label("Demand factors").fill("0.5")
    page.get_by_role("button", name="Start the study").click()
    expect(page.get_by_text("2 of 2 jobs have ended")).to_be_visible()
    expect(page.get_by_role("img", name="Cost against berths")).to_be_visible()
    expect(page.get_by_role("link", name="2 berths · Demand × 0.5")).to_be_visible()
    page.goto("/#/jobs?q=Berths+at+the+kerb")
    expect(page.locator("tbody a")).to_have_text([job["name"]])


@pytest.mark.parametrize("width", [390, 768])
def test_no_view_is_wider_than_a_phone_or_a_tablet(page, street_job, width):
    job, plan = street_job["id"], street_job["plan_id"]
    page.set_viewport_size({"width": width, "height": 900})
    for path, drawn in (
        (f"jobs/{job}", ".bus-rows svg"),
        (f"plans/{plan}/live", ".map .lane"),
        (f"plans/{plan}/cards", ".driver-card"),
        (f"?from={job}", ".diagram"),
    ):
        page.goto(f"/#/{path}")
        expect(page.locator(drawn).first).to_be_attached()
        assert page.evaluate("document.documentElement.scrollWidth") == width, path
