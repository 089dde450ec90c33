import json
import re
from collections import Counter

from playwright.sync_api import expect

from service.settings import Settings
from tests.page.steps import download, job_in_address, page_count
from tests.support.deployment import Deployment
from tests.support.scenarios import lasting, tiny


def test_a_controller_goes_from_an_example_to_printed_orders(page, service):
    page.goto("/")
    page.get_by_role("button", name="Nanchang Line 1").click()
    expect(page.locator(".diagram figcaption")).to_contain_text("万寿宫 – 彭家桥, 6 stations")
    expect(page.locator(".hop.closed")).to_have_count(1)
    page.get_by_label("Closed from").select_option(label="八一馆")
    expect(page.locator(".hop.closed")).to_have_count(3)
    page.get_by_label("Buses at 下正街").fill("12")
    page.get_by_role("button", name="Find plans").click()

    job = job_in_address(page, service)
    answer = page.get_by_role("region", name="Selected plan")
    expect(answer).to_contain_text("Recommended plan")
    scenario = service.get(job["links"]["scenario"]).json()
    assert (scenario["closures"][0]["from"], scenario["depots"][0]["buses"]) == ("S2", 12)
    plan = service.get(job["links"]["plan"]).json()
    expect(answer).to_contain_text(f"{plan['buses_used']} of 42")
    expect(answer).to_contain_text("Nobody")
    sent = Counter(bus["depot"] for bus in plan["buses"])
    expect(page.locator(".sent")).to_have_text([str(count) for count in sent.values()])
    expect(page.locator(".queues figure").first).to_contain_text("万寿宫Peak 1,564")

    orders = service.get(f"/v1/plans/{plan['id']}/orders.csv").content
    assert download(page, "Orders (CSV)") == orders

    page.get_by_role("link", name="Print orders").click()
    expect(page.locator(".sheet tbody th")).to_have_text([bus["id"] for bus in plan["buses"]])
    assert page_count(page) == len(sent)


def test_a_fault_shows_beside_its_field_and_goes_when_put_right(page):
    page.goto("/")
    page.get_by_role("button", name="Two-line city").click()
    expect(page.locator(".diagram")).to_have_count(2)
    speed = page.get_by_label("Loaded km/h")
    speed.fill("0")
    page.get_by_role("button", name="Find plans").click()
    expect(speed).to_be_focused()
    expect(speed).to_have_attribute("aria-invalid", "true")
    expect(speed).to_have_accessible_description(re.compile(r"\w+"))
    speed.fill("18")
    expect(page.locator("main .fault")).to_have_count(0)
    expect(page.locator(".submit")).to_contain_text("passengers to carry")


def test_a_scenario_is_built_from_spreadsheets_alone(page, service):
    def choose(**files):
        chosen = [
            {"name": f"{n}.csv", "mimeType": "text/csv", "buffer": b} for n, b in files.items()
        ]
        page.get_by_label("Drop files here").set_input_files(chosen)

    stations = "id,name,lat,lon,line,order\nA,西站,28.6,115.8,1,1\nB,东站,28.6,115.82,1,2".encode()
    page.goto("/")
    choose(od="from;to;trips\n西站;东站;1.200".encode("gbk"))
    expect(page.get_by_text("a stations file or a scenario")).to_be_visible()
    choose(stations=stations, list=b"id,lat,lon,operator\nYard,28.61,115.8,City")
    page.get_by_label("Contents of list.csv").select_option("depots")
    expect(page.get_by_role("alert")).to_contain_text("od.csv, row 2")
    choose(od="from;to;trips\n西站;东站;120".encode("gbk"))
    expect(page.get_by_role("list", name="Warnings").first).to_contain_text("'operator'")

    page.get_by_label("Closed from").select_option("A")
    page.get_by_label("Closed to").select_option("B")
    expect(page.locator(".diagram figcaption")).to_contain_text("西站 – 东站")
    expect(page.get_by_label("Buses at Yard")).to_have_value("0")
    typed = {"Buses at Yard": 3, "Capacity": 50, "Cost per hour": 60, "Cost per dispatch": 10}
    typed |= {"Loaded km/h": 20, "Empty km/h": 25, "People arrive over": 30}
    for label, value in typed.items():
        page.get_by_label(label).fill(str(value))
    page.get_by_role("button", name="Find plans").click()
    scenario = service.get(job_in_address(page, service)["links"]["scenario"]).json()
    assert scenario["demand"] == [{"from": "A", "to": "B", "passengers": 120, "until_minute": 30}]
    expect(page.get_by_text("all 120 are carried")).to_be_visible()


def test_a_refused_file_holds_the_job_back_until_it_is_removed(page):
    page.goto("/")
    page.get_by_role("button", name="Nanchang Line 1").click()
    expect(page.locator(".submit")).to_contain_text("to carry, all waiting at minute 0")
    refused = {"name": "od.csv", "mimeType": "text/csv", "buffer": b"from,to,trips\nS1,S9,3"}
    page.get_by_label("Drop files here").set_input_files(refused)
    expect(page.get_by_role("alert")).to_contain_text("od.csv, row 2")
    page.evaluate("scrollTo(0, 0)")
    expect(page.get_by_text("Not read yet: od.csv")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Find plans")).to_be_disabled()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("button", name="Find plans")).to_be_enabled()
    page.get_by_label("People arrive over").fill("60")
    expect(page.get_by_text("to carry, arriving until minute 60")).to_be_visible()


def test_a_file_may_be_dropped_anywhere_on_the_page(page):
    page.goto("/")
    expect(page.get_by_label("Drop files here")).to_be_attached()
    script = """(text) => {
        const carried = new DataTransfer();
        carried.items.add(new File([text], "incident.json"));
        return carried;
    }"""
    carried = page.evaluate_handle(script, json.dumps(tiny()))
    page.dispatch_event("h1", "drop", {"dataTransfer": carried})
    expect(page.locator(".submit")).to_contain_text("190 passengers to carry")


def test_the_page_waits_out_a_service_that_does_not_answer(page, solved):
    job = solved(tiny())
    page.route("**/v1/**", lambda route: route.abort())
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.get_by_role("alert")).to_contain_text("not answering")
    page.unroute("**/v1/**")
    expect(page.get_by_role("heading", name="Recommended plan")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_stopping_early_shows_the_best_so_far(page, service):
    page.goto(f"/#/jobs/{service.submit(lasting(120))}")
    page.get_by_role("button", name="Stop and take the best so far").click()
    expect(page.get_by_text("stopped early")).to_be_visible()
    expect(page.get_by_role("heading", name="Recommended plan")).to_be_visible()


def test_history_is_searched_by_name_and_links_to_the_job(page, solved):
    job = solved(tiny() | {"name": "八一馆 signal fault"})
    solved(tiny() | {"name": "Flooding"})
    page.goto("/#/jobs")
    page.get_by_label("Search by name").fill("八一馆")
    expect(page.locator("tbody a")).to_have_text([job["name"]])
    page.get_by_role("link", name=job["name"]).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(job["name"])


def test_a_study_is_started_from_a_job_and_shows_as_charts(page, solved):
    page.goto(f"/#/jobs/{solved(tiny())['id']}")
    page.get_by_role("link", name="Run a study").click()
    page.get_by_label("Fleet sizes").fill("0, 4")
    page.get_by_role("button", name="Start the study").click()
    expect(page.get_by_text("2 of 2 jobs have ended")).to_be_visible()
    expect(page.get_by_role("img", name="Cost against fleet size")).to_be_visible()
    expect(page.get_by_role("img", name="Mean delay (min) against cost")).to_be_visible()
    expect(page.get_by_role("row", name="Up to 0 buses")).to_contain_text("190 left behind")
    expect(page.get_by_role("row", name="Up to 0 buses")).to_contain_text("nobody carried")
    expect(page.get_by_text("Plans that carry nobody have no delay")).to_be_visible()


def test_the_page_asks_for_a_key_when_the_service_has_keys(page, tmp_path):
    with Deployment(Settings(data_dir=tmp_path / "data"), tmp_path) as locked:
        locked.run("migrate").check_returncode()
        key = locked.store.keys.add("desk", read_only=False)
        locked.api()
        page.goto(f"{locked.url}/#/jobs")
        for typed, then in (("wrong", "unknown or revoked"), (key, "Nothing found.")):
            page.get_by_label("API key", exact=True).fill(typed)
            page.keyboard.press("Enter")
            expect(page.get_by_text(then)).to_be_visible()
        page.get_by_role("button", name="Forget key").click()
        expect(page.get_by_role("dialog")).to_be_visible()
