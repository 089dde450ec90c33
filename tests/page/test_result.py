import json
import re

import pytest
from playwright.sync_api import expect

from tests.page.steps import call, page_count
from tests.support.scenarios import lasting, nanchang, tiny


@pytest.fixture(scope="module")
def job(solved):
    return solved(nanchang(strategy="combined", generations=5))


@pytest.fixture
def plans(service, job):
    return service.get(job["links"]["front"]).json()["plans"]


def expect_selected(page, plan):
    link = page.get_by_role("link", name="Link to this plan")
    expect(link).to_have_attribute("href", f"#/plans/{plan['id']}")


def test_the_keyboard_and_a_tap_select_plans_and_each_has_its_link(page, job, plans):
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.get_by_text("Lower bound")).to_be_visible()
    chart = page.get_by_role("slider")
    for key, position in (("End", -1), ("Home", 0), ("ArrowRight", 1)):
        chart.press(key)
        expect_selected(page, plans[position])
    page.reload()
    expect_selected(page, plans[1])

    chart.press("End")
    expect_selected(page, plans[-1])
    ring = chart.locator(".ring").bounding_box()
    chart.press("Home")
    expect_selected(page, plans[0])
    page.touchscreen.tap(ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    expect_selected(page, plans[-1])


def test_limits_narrow_the_choice_as_the_api_does(page, service, job, plans):
    most = plans[1]["buses_used"]
    page.goto(f"/#/jobs/{job['id']}")
    page.get_by_label("Buses at most").fill(str(most))
    expect_selected(page, service.get(job["links"]["plan"], params={"max_buses": most}).json())
    fitting = sum(plan["buses_used"] <= most for plan in plans)
    expect(page.get_by_text(f"{fitting} of {len(plans)} plans fit")).to_be_visible()
    page.get_by_label("Cost at most").fill("1")
    expect(page.get_by_role("alert")).to_contain_text("No plan fits")


def test_one_click_adds_the_all_stop_front_and_the_link_keeps_it(page, service, job):
    page.goto(f"/#/jobs/{job['id']}")
    page.get_by_role("button", name="Compare with all-stop").click()
    expect(page.locator(".comparison")).to_contain_text("All-stop shuttle: ")
    compared = service.get("/v1/jobs/" + page.url.split("compare=")[1]).json()
    assert compared["options"]["strategy"] == "all_stop"
    page.reload()
    expect(page.get_by_role("slider").locator(".series-1")).to_be_visible()


def test_a_comparison_that_was_cut_short_says_so(page, service, job):
    page.goto(f"/#/jobs/{job['id']}?compare={service.submit(lasting(120))}")
    expect(page.locator(".comparison")).to_contain_text("%")
    page.get_by_role("button", name="Stop and take the best so far").click()
    expect(page.locator(".comparison")).to_contain_text("(stopped early): ")


def test_whoever_is_left_behind_comes_first(page, solved):
    job = solved(tiny(max_buses=1) | {"time_limit_minutes": 15})
    page.goto(f"/#/jobs/{job['id']}")
    # The one bus has time for one run: 50 of the 120 at A, and none of the 70 at C.
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("140 passengers left behind")
    expect(alert.get_by_role("listitem")).to_have_text(["70 at A", "70 at C"])
    expect(alert).to_contain_text(job["warnings"][-1]["detail"])
    expect(alert.get_by_text("“Most buses to use” holds buses back")).to_be_visible()
    expect(alert).to_be_in_viewport()
    expect(page.get_by_text("of those carried")).to_be_visible()


def test_names_stay_text(page, solved):
    name = "<img src=x><b>万寿宫</b>"
    scenario = json.loads(json.dumps(tiny()).replace('"A"', '"__proto__"')) | {"name": name}
    for i, place in enumerate((*scenario["stations"], *scenario["depots"])):
        place |= {"name": name, "lat": 10, "lon": i / 100}
    scenario["lines"][0]["name"] = name
    job = solved(scenario)
    for path in (
        "jobs",
        f"jobs/{job['id']}",
        f"plans/{job['plan_id']}/orders",
        f"plans/{job['plan_id']}/cards",
        f"plans/{job['plan_id']}/posters",
        f"plans/{job['plan_id']}/live",
        f"?from={job['id']}",
    ):
        page.goto("about:blank")
        page.goto(f"/#/{path}")
        expect(page.locator("main")).to_contain_text(name)
        expect(page.locator("main img")).to_have_count(0)


def test_a_large_fleet_has_an_overview_and_still_one_sheet_for_each_depot(page, solved):
    scenario = tiny(strategy="single", generations=1, weights={"cost": 0, "delay": 1})
    scenario["stations"] = [
        s | {"name": f"Interchange {s['id']} " * 4} for s in scenario["stations"]
    ]
    scenario["depots"] = [{"id": depot, "buses": 40} for depot in "DE"]
    scenario["travel"]["km"]["E"] = scenario["travel"]["km"]["D"]
    scenario["demand"] = [{"from": "A", "to": "C", "passengers": 80 * 50 * 3}]
    page.goto(f"/#/jobs/{solved(scenario)['id']}")
    page.get_by_role("button", name="Enlarge", exact=True).last.click()
    rows = page.get_by_role("group", name="E: 40 buses")
    rows.press("ArrowDown")
    expect(page.locator(".readout")).to_contain_text("E-1 leaves at min 0")

    page.get_by_role("link", name="Print orders").click()
    expect(page.get_by_role("list", name="Stop numbers")).to_have_count(2)
    expect(page.get_by_text("Send 40 to stop 1")).to_have_count(2)
    for paper in ("A4", "Letter"):
        assert page_count(page, paper) == 2


def test_the_limits_labels_stay_apart_on_a_tablet_on_its_side(page, job):
    page.set_viewport_size({"width": 1024, "height": 768})
    page.goto(f"/#/jobs/{job['id']}")
    labels = page.locator(".limits label")
    expect(labels).to_have_count(3)
    assert labels.evaluate_all("(all) => all.every((e) => e.scrollWidth <= e.clientWidth)")


def test_a_long_name_is_not_broken_within_a_word_on_a_tablet(page, solved):
    scenario = tiny()
    scenario["stations"][1]["name"] = "Visvesvaraya"
    page.set_viewport_size({"width": 300, "height": 800})
    page.goto(f"/#/jobs/{solved(scenario)['id']}")
    name = page.locator(".diagram").get_by_text("Visvesvaraya")
    assert name.evaluate("(e) => e.getClientRects().length") == 1


def test_the_timeline_explains_its_ids_and_marks_round_clock_times(page, solved):
    scenario = tiny() | {"starts_at": "2026-05-01T08:07:00+08:00"}
    scenario["stations"][0]["name"] = "万寿宫"
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(f"/#/jobs/{solved(scenario)['id']}")
    expect(page.get_by_role("list", name="Station ids")).to_have_text("A 万寿宫")
    ticks = page.locator(".bus-rows text").filter(has_text=re.compile(r"^08:"))
    expect(ticks.first).to_have_text(re.compile("08:08|08:10"))


@pytest.mark.parametrize(("typed", "sent"), [("21,5", 21.5), ("１２", 12), ("1,200", "1,200")])
def test_a_number_may_be_typed_on_any_keyboard_but_is_never_guessed(page, typed, sent):
    assert call(page, "form/fields", "numberOrText", typed) == sent


def test_a_queue_grows_as_people_arrive_and_drops_as_they_board(page):
    windows = [
        {"from_minute": 0, "until_minute": 0, "passengers": 10},
        {"from_minute": 0, "until_minute": 20, "passengers": 40},
    ]
    flow = {"from": "A", "passengers": 50, "served": 25, "cleared_minute": None, "windows": windows}
    stop = {"station": "A", "depart_minute": 10, "board": {"B": 25}}
    plan = {"flows": [flow], "buses": [{"runs": [{"stops": [stop]}]}]}
    queue = call(page, "plan/waiting", "queuesOf", plan, 30)["A"]
    # 10 at once and 2 a minute: 30 when the bus takes 25, and 20 more come after it.
    assert (queue["peak"], queue["left"]) == (30, 25)
    corners = list(dict.fromkeys(map(tuple, queue["points"])))
    assert corners == [(0, 0), (0, 10), (10, 30), (10, 5), (20, 25), (30, 25)]


def test_a_queue_loses_those_who_have_a_seat_and_those_who_gave_up(page):
    windows = [{"from_minute": 0, "until_minute": 0, "passengers": 100}]
    flow = {"from": "A", "passengers": 100, "served": 60, "windows": windows}
    stop = {"station": "A", "depart_minute": 10, "board": {"B": 60}}
    plan = {"flows": [flow], "buses": [{"runs": [{"stops": [stop]}]}]}
    scene = {"boardSeconds": 2, "gaveUp": [{"from": "A", "minute": 15, "passengers": 30}]}
    queue = call(page, "plan/waiting", "queuesOf", plan, 30, scene)["A"]
    # 60 people take 2 minutes to get on, so they have had their seats since minute 8.
    waiting = [call(page, "plan/waiting", "waitingAt", queue, minute) for minute in (7, 9, 16)]
    assert (waiting, queue["left"]) == ([100, 40, 10], 10)


def test_a_leg_with_nobody_on_board_is_empty_even_within_a_run(page):
    boards = {"A": {}, "B": {"C": 1}, "C": {}, "D": {"E": 2}, "E": {"F": 1}, "F": {}}
    run = {"stops": [{"station": station, "board": board} for station, board in boards.items()]}
    stretches = call(page, "charts/buses", "loadedStretches", run)
    assert [first["station"] + last["station"] for first, last in stretches] == ["BC", "DF"]


def test_the_page_is_served_under_a_strict_policy(service):
    policy = service.get("/").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in policy
