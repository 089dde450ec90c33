import json
import uuid
from pathlib import Path

import pytest

from tests.support.scenarios import tiny


def shuttles(buses):
    runs = [{"stops": [{"station": station} for station in run]} for run in ("AC", "CB")]
    return {"buses": [{"depot": "D", "runs": runs}] * buses}


def row(shown, label):
    (line,) = (line for line in shown.splitlines() if line.startswith(label))
    return line.removeprefix(label).split()


@pytest.fixture(scope="module")
def job(service):
    return service.wait_for_job(service.submit(tiny()))


@pytest.fixture
def replan(run, service):
    return lambda *arguments: run("replan", *arguments, BUSBRIDGE_URL=service.url)


def test_a_replan_is_followed_to_its_plan_and_can_be_replanned(replan, service, job):
    broken = service.get(f"/v1/plans/{job.plan_id}").json()["buses"][0]["id"]
    changes = {"now_minute": 1, "buses": [{"id": broken, "out_of_service": True}]}
    shown = replan(job.plan_id, changes, "-o", "plan.json")
    plan = json.loads(Path("plan.json").read_text())
    assert (shown.exit_code, plan["unserved"]) == (0, 0)
    assert plan["id"] in shown.output
    assert "carry" in shown.stdout.lower()

    again = json.loads(replan(plan["id"], '{"now_minute": 2}', "-o", "-").stdout)
    last = service.store.jobs.get(again["job_id"])
    assert (last.parent_plan_id, last.incident_id, last.now_minute) == (plan["id"], job.id, 2)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ('{"now_minute": 5, "buses": [{"id": "D-99", "late_minutes": 3}]}', "/buses/0/id: "),
        ('{"now_minute": 5, "now_minute": 50}', "/now_minute: "),
        ("{now_minute: 5}", "Not valid JSON"),
        ("absent.json", "absent.json: No such file"),
    ],
)
def test_bad_changes_are_named(replan, job, changes, cause):
    refused = replan(job.plan_id, changes)
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert cause in refused.stderr


def test_a_replan_needs_the_id_of_a_stored_plan(replan):
    assert "There is no plan" in replan(uuid.uuid4(), {"now_minute": 5}).stderr
    assert "PLAN_ID" in replan("plan.json", {"now_minute": 5}).stderr


def test_stress_gives_what_the_service_gives(run, service, job):
    path = f"/v1/plans/{job.plan_id}"
    flags = "--days", 7, "--seed", 3, "--demand-spread", 0.4, "--driving-spread", 0.2
    answer = service.get(f"{path}/stress?days=7&seed=3&demand=0.4&driving=0.2").json()
    for source in [tiny(), service.get(path).json()], [job.plan_id, "--url", service.url]:
        assert json.loads(run("stress", *source, *flags, "-o", "-").stdout) == answer
    assert "a SCENARIO and then a PLAN" in run("stress", tiny()).stderr


def test_stress_prints_the_planned_figures_beside_their_bands(run):
    # Two buses of 50 seats leave 20 of the 120 at A.
    shown = run("stress", tiny(), shuttles(2), "-o", "bands.json").stdout
    band = json.loads(Path("bands.json").read_text())["unserved"]
    assert row(shown, "Left behind") == ["20", f"{band['median']:.0f}", f"{band['p90']:.0f}"]
    assert band["p90"] > band["median"]
    assert "On 100 drawn days" in shown
    assert "demand varies by about 15%" in shown


def test_stress_shows_no_delay_for_nobody_and_names_broken_rules(run):
    assert row(run("stress", tiny(), shuttles(0)).stdout, "Delay (min)") == ["-"] * 3
    assert "Violation: " in run("stress", tiny(), shuttles(5)).stderr


@pytest.mark.parametrize(
    "flag", [("--days", 1001), ("--seed", -1), ("--demand-spread", 15), ("--driving-spread", "nan")]
)
def test_stress_names_a_flag_that_is_out_of_range(run, flag):
    refused = run("stress", tiny(), shuttles(2), *flag)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert f"Invalid value for {flag[0]}" in refused.stderr
