"""The study command: one scenario under several options."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from rich.text import Text

from busbridge.cli.client import FINAL_STATES, Client, takes_key
from busbridge.cli.files import NewFile, deliver, takes_output
from busbridge.cli.scenarios import load_scenario, takes_options, takes_scenario
from busbridge.cli.tables import FIGURES, figure_cells
from busbridge.cli.terminal import (
    INTERRUPTED,
    console,
    print_notices,
    printable,
    progress_bar,
    stop_on_ctrl_c,
    table,
)
from solver.notices import BusbridgeError

if TYPE_CHECKING:
    from service.schemas.studies import Study

Json = dict[str, Any]

CHART_FORMATS = (".png", ".svg", ".pdf")


def _read_vary(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> Json:
    vary: Json = {}
    for text in given:
        key, equals, values = text.partition("=")
        if not equals:
            raise click.BadParameter("Write it as KEY=A,B, such as strategy=single,combined.")
        listed = [value.strip() for value in re.split("[,，;]", values) if value.strip()]
        vary.setdefault(key.strip().replace("-", "_"), []).extend(listed)
    return vary


def _check_chart(_: click.Context, __: click.Parameter, chart: Path | None) -> Path | None:
    if chart and chart.suffix.lower() not in CHART_FORMATS:
        raise click.BadParameter(f"The name must end in one of {', '.join(CHART_FORMATS)}.")
    return chart


@click.command()
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=A,B",
    callback=_read_vary,
    help="Values of strategy, max_buses, max_routes, max_wait_minutes, berths, demand_factor, "
    "algorithm or seed. Repeat it to combine keys.",
)
@click.option(
    "--chart", type=NewFile(), callback=_check_chart, help="Save a PNG, SVG or PDF chart."
)
@click.option(
    "--url",
    envvar="BUSBRIDGE_URL",
    show_envvar=True,
    help="Run it on this service's workers, not in this process.",
)
@takes_key
@takes_output("the rows")
@takes_options
@takes_scenario
def study(
    scenario: Path,
    vary: Json,
    chart: Path | None,
    url: str | None,
    key: str | None,
    output: Path | None,
    **flags: Any,
) -> None:
    """Solve a scenario under several options, and compare the plans.

    Ctrl-C stops the study and gives the rows so far.
    """
    from service.schemas import read_study
    from service.schemas.networks import names_network

    client = Client(url, key) if url else None
    body = {"scenario": load_scenario(scenario, flags, client), "vary": vary}
    if client is None:
        accepted = read_study(body)
        vary, (rows, stopped) = accepted.vary, _run_here(accepted)
    else:
        if not names_network(body["scenario"]):
            read_study(body)  # Its faults are found sooner here.
        sent = client.post("/v1/studies", body)
        vary, (rows, stopped) = sent["vary"], _follow(client, sent)
    name = printable(str(body["scenario"].get("name") or scenario.name))
    deliver({"vary": vary, "rows": rows}, output, lambda: _print_rows(name, rows))
    if chart:
        from busbridge.cli.chart import save_chart

        save_chart(chart, name, vary, rows)
    if stopped:
        raise click.exceptions.Exit(INTERRUPTED)
    if failed := [row for row in rows if row["state"] == "failed"]:
        raise BusbridgeError(f"{len(failed)} of the jobs failed. {failed[0]['error']['detail']}")


def _run_here(accepted: "Study") -> tuple[list[Json], bool]:
    rows = [_row(varied) for varied, _ in accepted.variants]
    with progress_bar("Solving") as show:
        show(0, "Loading the solver")
        from service.store import varied_scenario
        from solver.scenario import Scenario
        from solver.solve import solve, warm_up

        warm_up()
        with stop_on_ctrl_c() as stop:
            for done, row in enumerate(rows):
                if stop.is_set():
                    break

                def progress(share: float, done: int = done) -> None:
                    show((done + share) / len(rows))

                varied = Scenario.from_dict(varied_scenario(accepted.clean, row["varied"]))
                front = solve(varied, progress=progress, canceled=stop.is_set)
                plans = [plan.summary for plan in front.plans]
                row["state"] = "canceled" if front.stopped_by == "cancel" else "succeeded"
                row["plan"], row["front"] = plans[front.compromise], plans
                row["warnings"] = [each.to_dict() for each in (*accepted.notes, *front.warnings)]
    return rows, stop.is_set()


def _follow(client: Client, sent: Json) -> tuple[list[Json], bool]:
    click.echo(f"Study {client.url}{sent['links']['self']}", err=True)
    with progress_bar("Queued") as show, stop_on_ctrl_c() as stop:

        def progress(now: Json) -> None:
            ended = sum(row["state"] in FINAL_STATES for row in now["rows"])
            show(ended / len(now["rows"]), now["state"].title())

        served = client.follow(sent, progress, stop)["rows"]
    rows = []
    for row in served:
        job = client.get(f"/v1/jobs/{row['job_id']}")
        front = client.get(job["links"]["front"])["plans"] if job["plan_id"] else []
        outcome = {key: job[key] for key in ("state", "warnings", "error")}
        rows.append(_row(row["varied"]) | outcome | {"plan": row["plan"], "front": front})
    return rows, stop.is_set()


def _row(varied: Json) -> Json:
    """A row that has not been solved."""
    empty: Json = {"plan": None, "front": [], "warnings": [], "error": None}
    return {"varied": varied, "state": "canceled"} | empty


def _cells(plan: Json) -> list[str | Text]:
    longest = plan.get("longest_wait_minutes") if plan["served"] else None
    wait = "-" if longest is None else f"{longest:.1f}"
    return [*figure_cells(plan), str(plan.get("route_count", "-")), wait]


def _print_rows(name: str, rows: list[Json]) -> None:
    out = console()
    headers = [*FIGURES, "Routes>", "Longest wait>"]
    all_done = all(row["state"] == "succeeded" for row in rows)
    shown = table(None, *rows[0]["varied"], *headers, *([] if all_done else ["State"]))
    for row in rows:
        figures = _cells(row["plan"]) if row["plan"] else ["-"] * len(headers)
        state = [] if all_done else [row["state"]]
        shown.add_row(*map(str, row["varied"].values()), *figures, *state)
    out.print(Text(name, style="bold"), "", shown, "", sep="\n")
    for row in rows:
        label = ", ".join(f"{key}={value}" for key, value in row["varied"].items())
        own = [w for w in row["warnings"] if any(w not in other["warnings"] for other in rows)]
        print_notices(out, f"Warning for {label}", own)
    common = [w for w in rows[0]["warnings"] if all(w in row["warnings"] for row in rows)]
    print_notices(out, "Warning", common)
