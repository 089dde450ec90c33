import json
import re
import signal
import subprocess
import sys

import pytest
import requests

from service.settings import Settings
from tests.support.deployment import Command, environment, is_alive
from tests.support.scenarios import ROOT, nanchang, tiny
from tests.support.waiting import wait_until


def run_client(scenario, url, folder):
    """With -S, Python finds nothing but its standard library."""
    (folder / "scenario.json").write_text(json.dumps(scenario))
    command = [sys.executable, "-S", ROOT / "examples/client.py", folder / "scenario.json", url]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_the_client_prints_the_plan_or_the_faults(service, tmp_path):
    result = run_client(tiny() | {"name": "From the client"}, service.url, tmp_path)
    [job] = service.get("/v1/jobs?q=from the client").json()["items"]
    plan = service.get(job["links"]["plan"]).json()
    assert f"cost {plan['cost']:.2f}" in result.stdout
    assert len(result.stdout.splitlines()) == 1 + plan["buses_used"]
    refused = run_client(tiny(seed=-1), service.url, tmp_path)
    assert (refused.returncode, refused.stderr[:14]) == (1, "/options/seed:")


def test_the_demo_prints_a_plan_serves_on_and_leaves_nothing_behind(service, tmp_path):
    command = [sys.executable, ROOT / "examples/demo.py", str(service.port)]
    demo = Command(command, tmp_path / "log", env=environment(Settings(tmp_path / "data")))
    try:
        wait_until(lambda: "Still serving" in demo.log.read_text() or not is_alive(demo.process))
        shown, family = demo.log.read_text(), demo.family()
        assert f"Port {service.port} is in use" in shown
        assert "Compromise plan" in shown
        assert requests.get(re.findall(r"http://\S+/docs", shown)[0], timeout=60).ok
        demo.signal_all(signal.SIGINT)
        assert demo.process.wait(60) == 0
        assert not any(map(is_alive, family))
    finally:
        demo.kill()


@pytest.mark.slow
def test_the_manuals_commands_and_code_run(run, tmp_path):
    manual = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", manual, re.DOTALL))
    (tmp_path / "examples").mkdir()
    (tmp_path / "examples/nanchang.json").write_text(json.dumps(nanchang(generations=2)))
    street = json.loads((ROOT / "examples/street.json").read_bytes())
    street["options"] |= {"population": 8, "generations": 2}
    (tmp_path / "examples/street.json").write_text(json.dumps(street))
    assert [run(*line.split()[1:]).exit_code for line in blocks["sh"].splitlines()] == [0] * 5
    assert (tmp_path / "fronts.png").read_bytes().startswith(b"\x89PNG")
    exec(blocks["python"], {})
