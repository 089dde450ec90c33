import json
from pathlib import Path

import pytest

from tests.support.scenarios import tiny

VARY = ["--vary", "strategy=single, combined", "--vary", "max-buses=0,4"]


def test_a_study_prints_a_row_per_combination(run):
    result = run("study", tiny(), *VARY, "--output", "rows.json")
    rows = json.loads(Path("rows.json").read_bytes())["rows"]
    lines = [line.split() for line in result.stdout.splitlines()]
    assert (result.exit_code, [row["plan"]["unserved"] for row in rows]) == (0, [190, 0, 190, 0])
    for row in rows:
        cells = [*map(str, row["varied"].values()), f"{row['plan']['cost']:,.2f}"]
        assert cells in [line[:3] for line in lines]
    assert "Warning for strategy=single, max_buses=0: " in result.stdout


def test_a_service_gives_the_same_table(run, service):
    here, there = run("study", tiny(), *VARY), run("study", tiny(), *VARY, "--url", service.url)
    assert (there.exit_code, there.stdout) == (0, here.stdout)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("vary", "words"),
    [("strategy=single,all_stop", "all_stop"), ("max_buses=0,2,4", "leaves people behind")],
)
def test_the_chart_names_what_it_shows(run, vary, words):
    run("study", tiny() | {"name": r"From $\bad to $5"}, "--vary", vary, "--chart", "chart.svg")
    drawing = Path("chart.svg").read_text(encoding="utf-8")
    assert words in drawing
    assert r"From $\bad to $5" in drawing


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--vary", "seed"], "KEY=A,B"),
        (["--vary", "stratgy=single"], 'Did you mean "strategy"?'),
        (["--vary", "seed=1,x"], "/vary/seed/1"),
        (["--vary", "seed=1", "--chart", "chart.doc"], ".png"),
    ],
)
def test_a_faulty_study_is_refused_with_its_cause(run, arguments, cause):
    result = run("study", tiny(), *arguments)
    assert result.exit_code != 0
    assert cause in result.stderr
