"""Plans to publish, and the validators that judge what is published."""

import csv
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import busbridge

ALL_STOPS = ["OLD", "MKT", "CEN", "MUS", "UNI"]
DUTIES = [[ALL_STOPS, ALL_STOPS[::-1]], [["OLD", "UNI"], ["UNI", "OLD"], ["OLD", "UNI"]]]


def plan_for(scenario, duties=DUTIES):
    buses = [
        {"depot": "west", "runs": [{"stops": [{"station": s} for s in run]} for run in runs]}
        for runs in duties
    ]
    return busbridge.evaluate(scenario, {"buses": buses})


def as_stored_by_1_0_0(plan):
    """With no routes."""
    buses = [bus | {"runs": [{"stops": r["stops"]} for r in bus["runs"]]} for bus in plan["buses"]]
    return {"cost": plan["cost"], "buses": buses}


def rows_of(feed, name):
    with zipfile.ZipFile(io.BytesIO(feed)) as archive:
        return list(csv.DictReader(io.StringIO(archive.read(name).decode(), newline="")))


def _run(program, *arguments):
    command = [Path(sys.executable).with_name(program), "--fail-on-error", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def feed_errors(feed, folder):
    (folder / "feed.zip").write_bytes(feed)
    done = _run("gtfs-validator", "-i", folder / "feed.zip", "-o", folder, "-d", "2027-03-01")
    assert not json.loads((folder / "system_errors.json").read_text())["notices"]
    notices = json.loads((folder / "report.json").read_text())["notices"]
    errors = [notice["code"] for notice in notices if notice["severity"] == "ERROR"]
    assert bool(errors) == bool(done.returncode), done.stderr
    return errors


def alert_errors(alerts, agency_feed, folder, now):
    (folder / "agency.zip").write_bytes(agency_feed)
    (folder / "alerts.pb").write_bytes(alerts)
    files = "-gtfs", folder / "agency.zip", "-sa", folder / "alerts.pb", "--out", folder
    done = _run("gtfs-rt-validator", *files, "--at", now.isoformat())
    notices = json.loads((folder / "report.json").read_text())["notices"]
    errors = [notice["code"] for notice in notices if notice["severity"] == "ERROR"]
    assert bool(errors) == bool(done.returncode), done.stderr
    return errors
