"""The commands of docs/networks.md work as they are written."""

import json
import re
import shlex
import shutil

from click.testing import CliRunner

from busbridge.cli import main
from tests.gtfs.publishing import feed_errors, rows_of
from tests.support.scenarios import ROOT

MANUAL = (ROOT / "docs/networks.md").read_text(encoding="utf-8")


def test_from_an_agencys_files_to_a_published_plan(service, tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "examples/riverton", tmp_path / "riverton")
    monkeypatch.chdir(folder)
    incident = json.loads((folder / "incident.json").read_text())
    assert incident == json.loads(re.findall(r"```json\n(.*?)```", MANUAL, re.DOTALL)[0])
    # Other tests share the service, so the network gets a name of its own.
    brief = incident | {"network": "manual", "options": {"population": 8, "generations": 2}}
    (folder / "incident.json").write_text(json.dumps(brief))

    plan_id = ""
    variables = {"BUSBRIDGE_URL": service.url, "BUSBRIDGE_API_KEY": None}
    commands = "".join(re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL))
    for command in commands.replace("riverton", "manual").splitlines():
        words = shlex.split(command.replace("PLAN_ID", plan_id))[1:]
        result = CliRunner().invoke(main, words, env=variables, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        plan_id = plan_id or "".join(re.findall(r"^Plan (\S+)$", result.stderr, re.MULTILINE))
    assert CliRunner().invoke(main, ["networks", "remove", "manual"], env=variables).exit_code == 0

    feed = (folder / "buses.zip").read_bytes()
    assert feed_errors(feed, tmp_path) == []
    assert {"OLD", "UNI"} <= {stop["stop_id"] for stop in rows_of(feed, "stops.txt")}
    assert b"Red: no trains between Old Town and University" in (folder / "alerts.pb").read_bytes()
