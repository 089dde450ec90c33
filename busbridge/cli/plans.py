"""The commands that end in one plan: solve, submit and evaluate."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from busbridge.cli.client import Client, takes_key, takes_url
from busbridge.cli.files import EXISTING_FILE, deliver, takes_output
from busbridge.cli.scenarios import load_scenario, takes_options, takes_scenario
from busbridge.cli.tables import Search, print_alerts, print_plan
from busbridge.cli.terminal import INTERRUPTED, console, progress_bar, stop_on_ctrl_c
from busbridge.documents import read_document
from solver.notices import BusbridgeError

Json = dict[str, Any]


@click.command()
@takes_output("the plan")
@takes_options
@takes_scenario
def solve(scenario: Path, output: Path | None, **flags: Any) -> None:
    """Solve a scenario in this process, and print the compromise plan.

    Ctrl-C stops the search and gives the best plan so far.
    """
    from service.plans.clock import add_clock_times
    from service.plans.evaluation import UNSTORED
    from service.schemas import read_scenario

    accepted = read_scenario(load_scenario(scenario, flags))
    with progress_bar("Solving") as show:
        show(0, "Loading the solver")
        from solver.solve import solve as search
        from solver.solve import warm_up

        warm_up()
        with stop_on_ctrl_c() as stop:
            front = search(accepted.scenario, progress=show, canceled=stop.is_set)
    plan = UNSTORED | {"recommended": True} | front.plans[front.compromise].to_dict()
    add_clock_times(plan, accepted.clean.get("starts_at"))
    points = [(p.cost, p.delay_minutes) for p in front.plans]
    carry_on = front.carry_on.summary if front.carry_on else None
    found = Search(points, front.solve_seconds, front.stopped_by, front.delay_gap, carry_on)
    warnings = [warning.to_dict() for warning in (*accepted.notes, *front.warnings)]
    _report(accepted.clean, plan, warnings, output, found)
    if stop.is_set():
        raise click.exceptions.Exit(INTERRUPTED)


@click.command()
@takes_url
@takes_key
@takes_output("the plan")
@takes_options
@takes_scenario
def submit(scenario: Path, url: str, key: str | None, output: Path | None, **flags: Any) -> None:
    """Solve a scenario through a service, and print the plan.

    It may name a network that the service keeps. Ctrl-C cancels the job and gives the best plan
    so far.
    """
    from service.schemas import read_scenario
    from service.schemas.networks import names_network

    client = Client(url, key)
    document = load_scenario(scenario, flags, client)
    if not names_network(document):
        read_scenario(document)  # Its faults are found sooner here.
    follow_job(client, client.post("/v1/jobs", document), output)


def follow_job(client: Client, job: Json, output: Path | None) -> None:
    """Waits for a job that has been posted, and prints its plan."""
    links = job["links"]
    click.echo(f"Job {client.url}{links['self']}", err=True)
    with progress_bar("Queued") as show, stop_on_ctrl_c() as stop:
        job = client.follow(job, lambda now: show(now["progress"], now["state"].title()), stop)
    if job["plan_id"]:
        points = [(p["cost"], p["delay_minutes"]) for p in client.get(links["front"])["plans"]]
        ended = job["solve_seconds"], job["stopped_by"], job["delay_gap"], job.get("carry_on")
        scenario, plan = client.get(f"{links['self']}/scenario"), client.get(links["plan"])
        click.echo(f"Plan {plan['id']}", err=True)
        _report(scenario, plan, job["warnings"], output, Search(points, *ended))
    elif job["error"]:
        raise BusbridgeError(f"The job failed. {job['error']['detail']}")
    elif not stop.is_set():
        raise BusbridgeError("The job was canceled before it had a plan.")
    if stop.is_set():
        raise click.exceptions.Exit(INTERRUPTED)


@click.command()
@takes_output("the scored plan")
@takes_scenario
@click.argument("plan", type=EXISTING_FILE)
def evaluate(scenario: Path, plan: Path, output: Path | None, **flags: Any) -> None:
    """Score a plan, and list the rules that it breaks.

    The plan needs only depots and stations. The exit code is 1 if it breaks any rule.
    """
    from service.plans.evaluation import score

    clean, orders = load_evaluation(scenario, plan, flags)
    scored = score(clean, orders)
    _report(clean, scored, [], output)
    if scored["violations"]:
        raise click.exceptions.Exit(1)


def load_evaluation(scenario: Path, plan: Path, flags: Mapping[str, Any]) -> tuple[Json, Json]:
    """The clean scenario and plan of two files."""
    from service.schemas import read_evaluation

    body = {"scenario": load_scenario(scenario, flags), "plan": read_document(plan)}
    if isinstance(body["plan"], dict) and "closures" in body["plan"]:
        raise BusbridgeError(f"{plan} is a scenario. Give the scenario first, and then the plan.")
    return read_evaluation(body)


def _report(
    scenario: Json,
    plan: Json,
    warnings: list[Any],
    output: Path | None,
    found: Search | None = None,
) -> None:
    def show() -> None:
        print_plan(console(), scenario, plan, found)
        print_alerts(console(), plan, warnings)

    if not deliver(plan, output, show):
        print_alerts(console(stderr=True), plan, warnings)
