import json
import signal
import subprocess
from pathlib import Path

import pytest

from service.settings import Settings
from tests.conftest import migrated
from tests.support.deployment import BUSBRIDGE, Deployment
from tests.support.scenarios import lasting, tiny
from tests.support.servers import free_port


def plan_of(buses, *stations):
    return {
        "buses": [{"depot": "D", "runs": [{"stops": [{"station": s} for s in stations]}]}] * buses
    }


def test_solve_prints_the_plan_that_it_writes(run):
    result = run("solve", tiny() | {"starts_at": "2026-03-02T08:00:00Z"}, "--output", "plan.json")
    plan = json.loads(Path("plan.json").read_bytes())
    assert (result.exit_code, plan["served"]) == (0, 190)
    assert f"{plan['cost']:,.2f}" in result.stdout
    assert plan["buses"][0]["runs"][0]["stops"][0]["arrive_time"].startswith("2026-03-02T08:")
    scored = run("evaluate", tiny(), "plan.json")
    assert (scored.exit_code, scored.stdout.splitlines()[-1]) == (0, "No violations.")
    assert f"{plan['cost']:,.2f}" in scored.stdout


def test_submit_gives_the_plan_that_solve_gives(run, service):
    here = json.loads(run("solve", tiny(), "-o", "-").stdout)
    there = json.loads(run("submit", tiny(), "-o", "-", BUSBRIDGE_URL=f"{service.url}/").stdout)
    assert there == service.get(f"/v1/plans/{there['id']}").json()
    assert there | {"id": None, "job_id": None} == here


def test_people_left_behind_are_the_last_line_even_beside_json(run):
    scenario = tiny(max_buses=0)
    result = run("solve", scenario)
    assert result.exit_code == 0
    assert result.stdout.splitlines()[-1].strip() == "LEFT BEHIND: 190 of 190 passengers"
    assert "LEFT BEHIND" in run("solve", scenario, "-o", "-").stderr


def test_names_are_never_markup_or_terminal_codes(run):
    scenario = tiny() | {"name": "[/bold] :bus: \x1b]0;title\x07"}
    scenario["stations"][0]["name"] = "[red]万寿宫\x1b[2J"
    shown = run("evaluate", scenario, plan_of(1, "A", "C")).stdout
    assert "[/bold] :bus:" in shown
    assert "[red]万寿宫" in shown
    refused = run("solve", scenario | {"\x9b2J\x1b[2J": 1}).stderr
    assert not {"\x1b", "\x07", "\x9b"} & set(shown + refused)


def test_a_large_plan_is_shown_by_depot(run):
    scenario = tiny() | {"depots": [{"id": "D", "buses": 360}], "time_limit_minutes": 1440}
    one = plan_of(1, "A", "C")["buses"][0]
    buses = [one | {"runs": one["runs"] * (1 + i % 50)} for i in range(360)]
    shown = run("evaluate", scenario, {"buses": buses}).stdout
    assert "A ×360" in shown
    assert len(shown.splitlines()) < 30


def test_evaluate_lists_every_violation_and_exits_with_1(run):
    result = run("evaluate", tiny(max_buses=3), plan_of(5, "A", "C"))
    assert (result.exit_code, result.stdout.count("Violation: ")) == (1, 2)


def test_evaluate_notices_that_its_files_are_swapped(run):
    result = run("evaluate", plan_of(1, "A", "C"), tiny())
    assert result.exit_code == 1
    assert "2.json is a scenario. Give the scenario first" in result.stderr


def test_keys_are_listed_in_columns_whatever_their_script(run):
    settings = {"BUSBRIDGE_DATA_DIR": "data", "BUSBRIDGE_DATABASE_URL": None}
    for name in ("控制室", "desk"):
        run("keys", "add", name, **settings)
    lines = run("keys", "list", **settings).stdout.splitlines()
    assert [line.partition("full")[0] for line in lines] == ["控制室  ", "desk    "]


def test_a_spreadsheet_replaces_its_part_of_the_scenario(run):
    Path("od.csv").write_text("origin,destination,trips,colour\nA,B,30,red\n", encoding="utf-16")
    result = run("solve", tiny(), "--demand", "od.csv", "-o", "-")
    assert json.loads(result.stdout)["served"] == 30
    assert "colour" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "code", "causes"),
    [
        ([tiny(seed=-1, boarding="x")], 1, ["2 faults", "/options/seed: ", "/options/boarding: "]),
        (["broken.json"], 1, ["broken.json: Not valid JSON at line 2"]),
        (["absent.json"], 2, ["absent.json", "does not exist"]),
        ([tiny(), "-o", "absent/plan.json"], 2, ["folder absent does not exist"]),
    ],
)
def test_bad_input_is_named_before_any_work(run, arguments, code, causes):
    Path("broken.json").write_text("{\n,")
    result = run("solve", *arguments)
    assert (result.exit_code, result.stdout) == (code, "")
    assert [cause for cause in causes if cause not in result.stderr] == []


def test_submit_says_when_there_is_no_service(run):
    result = run("submit", tiny(), "--url", f"127.0.0.1:{free_port()}")
    assert result.exit_code == 1
    assert "busbridge serve" in result.stderr
    assert "--url must be" in run("submit", tiny(), "--url", "file:///").stderr


@pytest.mark.slow
def test_submit_sends_its_key_and_outlasts_a_restart_of_the_api(run, tmp_path):
    with Deployment(migrated(Settings(tmp_path / "data")), tmp_path) as deployment:
        key, api = deployment.store.keys.add("desk"), deployment.api()
        assert "BUSBRIDGE_API_KEY" in run("submit", tiny(), "--url", deployment.url).stderr
        command = [BUSBRIDGE, "submit", "1.json", "--url", deployment.url, "--key", key]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as client:
            job_id = client.stderr.readline().strip().rpartition("/")[2]
            api.kill()
            deployment.store.jobs.cancel(job_id)
            deployment.api()
            assert "canceled before it had a plan" in client.stderr.read()
        assert deployment.store.jobs.get(job_id).submitted_by == "desk"


@pytest.mark.parametrize(("command", "cue"), [("solve", "Solving"), ("submit", "Running")])
def test_ctrl_c_gives_the_best_plan_so_far(tmp_path, service, command, cue):
    (tmp_path / "long.json").write_text(json.dumps(lasting(300)))
    url = ["--url", service.url] if command == "submit" else []
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([BUSBRIDGE, command, tmp_path / "long.json", *url], **pipes) as process:
        next(line for line in process.stderr if cue in line)
        process.send_signal(signal.SIGINT)
        shown, _ = process.communicate(timeout=120)
    assert process.returncode == 130
    assert "stopped early" in shown
