import csv
import json
import shlex
import zipfile
from pathlib import Path

import pytest

from tests.support.scenarios import ROOT, tiny

RIVERTON = ROOT / "examples/riverton"
FILES = ["--gtfs", RIVERTON / "feed", "--depots", RIVERTON / "depots.csv"]
FILES += ["--demand", RIVERTON / "ridership.csv"]


def incident():
    parts = [json.loads((RIVERTON / f"{n}.json").read_bytes()) for n in ("scenario", "incident")]
    return {key: value for key, value in (parts[0] | parts[1]).items() if key != "network"}


def one_run(depot, *stations):
    return {"buses": [{"depot": depot, "runs": [{"stops": [{"station": s} for s in stations]}]}]}


def test_each_flag_that_a_refusal_offers_works_as_it_is_printed(run):
    Path("od.csv").write_text("from,to,driver's count,evening\nA,C,30,7\n")
    command = "evaluate", tiny(), one_run("D", "A", "C"), "--demand", "od.csv", "-o", "-"
    offered = [line.partition(": ")[2] for line in run(*command).stderr.splitlines()[1:]]
    results = [run(*command, *shlex.split(flag)) for flag in offered]
    assert [json.loads(result.stdout)["served"] for result in results] == [30, 7]
    said = "Read od.csv: 1 row, 7 passengers. Columns: from, to, passengers = 'evening'."
    assert said in results[1].stderr


def test_a_reading_may_be_a_file(run):
    Path("od.csv").write_text("from,to\nA,C\nA,C\n")
    flags = "--demand", "od.csv", "--demand-reading", {"one_per_row": True}, "-o", "-"
    assert json.loads(run("evaluate", tiny(), one_run("D", "A", "C"), *flags).stdout)["served"] == 2


@pytest.mark.parametrize(
    ("reading", "cause"), [("{sheet: 1}", "Not valid JSON"), ("{}", "how to read --km. Give that")]
)
def test_a_faulty_reading_is_a_faulty_command_line(run, reading, cause):
    result = run("solve", tiny(), "--km-reading", reading)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_an_agency_s_files_give_orders_a_feed_and_alerts(run):
    outputs = "--orders", "o.csv", "--feed", "f.zip", "--alerts", "a.json"
    result = run("export", incident(), one_run("west", "OLD", "UNI"), *FILES, *outputs)
    assert (result.exit_code, "2 of 3 routes: Red, Blue" in result.stderr) == (0, True)
    rows = csv.DictReader(Path("o.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["station"], row["route"]) for row in rows] == [("OLD", "A"), ("UNI", "A")]
    assert len(zipfile.Path("f.zip", "stop_times.txt").read_text().splitlines()) == 3
    assert "NO_SERVICE" in Path("a.json").read_text()


@pytest.mark.parametrize(
    ("plan", "flags", "cause"),
    [
        (one_run("D", "A", "C"), ["--feed", "f.zip"], "starts_at"),
        (one_run("D", "A", "C"), ["--changed"], "no re-plan"),
        ({"buses": one_run("D", "A", "C")["buses"] * 5}, [], "Violation"),
    ],
)
def test_export_writes_all_or_nothing(run, plan, flags, cause):
    result = run("export", tiny(), plan, "--orders", "o.csv", *flags)
    assert (result.exit_code, cause in result.stderr, Path("o.csv").exists()) == (1, True, False)


def test_an_incident_on_a_stored_network_may_bring_its_own_demand(run, service):
    url = {"BUSBRIDGE_URL": service.url}
    run("networks", "put", "with-files", tiny(), **url)
    Path("od.csv").write_text("from,to,trips\na,c,30\n")
    named = {"network": "with-files"}
    plan = json.loads(run("submit", named, "--demand", "od.csv", "-o", "-", **url).stdout)
    assert plan["served"] == 30
    assert run("export", plan["id"], "--orders", "o.csv", **url).exit_code == 0
    rows = csv.DictReader(Path("o.csv").read_text(encoding="utf-8-sig").splitlines())
    assert sum(int(row["board"]) for row in rows) == 30
    rows = json.loads(run("study", named, "--vary", "seed=1,2", "-o", "-", **url).stdout)["rows"]
    assert [row["plan"]["served"] for row in rows] == [190, 190]
