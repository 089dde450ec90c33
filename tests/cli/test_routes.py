import json
from pathlib import Path

import pytest

import busbridge
from tests.support.scenarios import tiny


def shuttles(*leave_minutes):
    runs = [{"stops": [{"station": "A"}, {"station": "C"}]}]
    return {"buses": [{"depot": "D", "leave_minute": m, "runs": runs} for m in leave_minutes]}


def cells(shown, label):
    return next(line for line in shown.splitlines() if line.startswith(label)).split()


def test_a_plan_shows_its_routes_its_longest_wait_and_its_busiest_stop(run):
    # The depot is 4 minutes from A. The second bus queues for the first one's minute at the berth.
    scenario = tiny(max_wait_minutes=10)
    scenario["travel"] |= {"berths": 1, "dwell_minutes": 1}
    shown = run("evaluate", scenario, shuttles(0, 0, 10)).stdout
    assert cells(shown, "A ")[:7] == ["A", "A", "–", "C", "3", "5.0", "120"]
    assert "The longest wait is 15.0 min. 20 wait longer than 10 min." in shown
    assert "A, toward C: up to 2 buses at once for 1 berth, which queue for 1.0 min" in shown


def test_a_plan_that_carries_nobody_shows_no_delay(run):
    shown = run("evaluate", tiny(), {"buses": []}).stdout
    assert ["0.00", "-", "0"] in [line.split()[:3] for line in shown.splitlines()]
    assert "longest wait" not in shown


def test_flags_overrule_the_scenario_s_options(run, service):
    flags = "--max-routes", 1, "--max-wait", 45, "--effort", "thorough", "--max-seconds", 1
    result = run("submit", tiny(strategy="single"), *flags, "--url", service.url, "-o", "p.json")
    plan = json.loads(Path("p.json").read_bytes())
    options = service.get(f"/v1/jobs/{plan['job_id']}").json()["options"]
    given = {"strategy": "routes", "max_routes": 1, "max_wait_minutes": 45, "effort": "thorough"}
    assert options.items() >= (given | {"max_seconds": 1}).items()
    assert f"Plan {plan['id']}" in result.stderr


def test_a_replan_shows_whom_to_call_beside_carrying_on(run):
    # One bus carries 50 and leaves 140 behind, so the re-plan must give new orders.
    shown = run("solve", busbridge.replan(tiny(), shuttles(0), {"now_minute": 1})).stdout
    assert cells(shown, "Carry on")[-3:-1] == ["50", "140"]
    assert cells(shown, "New orders")[-3:-1] == ["190", "0"]
    assert "D-" in shown.partition("Buses to call")[2].partition("Stations")[0]


@pytest.mark.slow
def test_a_study_varies_the_street_and_charts_against_it(run):
    flags = "--vary", "demand_factor=0.5,1", "--vary", "berths=1", "--chart", "chart.svg", "-o", "-"
    rows = json.loads(run("study", tiny(), *flags).stdout)["rows"]
    assert [row["plan"]["served"] for row in rows] == [95, 190]
    assert "(demand_factor)" in Path("chart.svg").read_text(encoding="utf-8")
