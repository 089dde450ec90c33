"""The commands for a day that does not go as planned: stress beforehand, and replan on the way."""

import os
from pathlib import Path
from typing import Any
from uuid import UUID

import click
from rich.console import Console

from busbridge.cli.client import Client, takes_key, takes_url
from busbridge.cli.export import stored_plan
from busbridge.cli.files import deliver, takes_output
from busbridge.cli.plans import follow_job, load_evaluation
from busbridge.cli.scenarios import takes_files
from busbridge.cli.terminal import console, print_notices, table
from busbridge.documents import read_document

Json = dict[str, Any]

_FIGURES = {
    "cost": ("Cost", ",.0f"),
    "delay_minutes": ("Delay (min)", ".1f"),
    "longest_wait_minutes": ("Longest wait (min)", ".1f"),
    "finish_minute": ("Finish (min)", ".1f"),
    "unserved": ("Left behind", ",.0f"),
}
_OF_THE_CARRIED = ("delay_minutes", "longest_wait_minutes")


@click.command()
@click.argument("plan_id", type=click.UUID)
@click.argument("changes")
@takes_url
@takes_key
@takes_output("the plan")
def replan(plan_id: UUID, changes: str, url: str, key: str | None, output: Path | None) -> None:
    """Mend a stored plan that is under way, through a service.

    CHANGES is a JSON file, or the JSON itself, such as '{"now_minute": 20}'.
    Ctrl-C cancels the job and gives the best plan so far.
    """
    from service.schemas import parse_json

    client = Client(url, key)
    if changes.lstrip().startswith("{"):
        body = parse_json(os.fsencode(changes))
    else:
        body = read_document(changes)
    follow_job(client, client.post(f"/v1/plans/{plan_id}/replan", body), output)


@click.command()
@click.argument("source", nargs=-1, required=True, metavar="PLAN_ID | SCENARIO PLAN")
@click.option("--days", type=int, help="How many days to draw, up to 1,000.  [default: 100]")
@click.option("--seed", type=int, help="The same seed draws the same days.  [default: 1]")
@click.option(
    "--demand-spread", type=float, help="Sigma of the factors on demand, 0 to 1.  [default: 0.15]"
)
@click.option(
    "--driving-spread", type=float, help="Sigma of each drive's factor, 0 to 1.  [default: 0.15]"
)
@takes_output("the bands")
@takes_url
@takes_key
@takes_files
def stress(
    source: tuple[str, ...],
    url: str,
    key: str | None,
    output: Path | None,
    days: int | None,
    seed: int | None,
    demand_spread: float | None,
    driving_spread: float | None,
    **files: Any,
) -> None:
    """Play a plan out on many drawn days.

    The plan is a service's, by its id, or a file beside its scenario. Either way the days are
    played in this process.
    """
    from service.plans.evaluation import score
    from service.plans.stress import stress_test

    asked = _checked(days=days, seed=seed, demand=demand_spread, driving=driving_spread)
    if len(source) == 2:
        scenario, orders = load_evaluation(Path(source[0]), Path(source[1]), files)
        plan = score(scenario, orders)
    elif len(source) == 1 and not source[0].endswith(".json") and not any(files.values()):
        plan, scenario = stored_plan(Client(url, key), source[0])
        orders = plan
    else:
        raise click.UsageError("Give a PLAN_ID alone, or a SCENARIO and then a PLAN.")
    bands = stress_test(scenario, orders, asked)
    deliver(bands, output, lambda: _print_bands(console(), plan, bands))
    print_notices(console(stderr=True), "Violation", plan.get("violations", ()), "bold red")


def _checked(**given: float | None) -> Json:
    from service.schemas.stress import read_stress
    from solver.notices import ScenarioError

    try:
        return read_stress(given)
    except ScenarioError as error:
        name = (error.faults[0].pointer or "").lstrip("/")
        flag = f"--{name}-spread" if name in ("demand", "driving") else f"--{name}"
        raise click.BadParameter(error.faults[0].detail, param_hint=flag) from None


def _print_bands(out: Console, planned: Json, bands: Json) -> None:
    title = f"On {bands['days']:,} drawn day{'s' * (bands['days'] != 1)}"
    spread = table(title, "", "As planned>", "Half of the days, at most>", "9 days in 10, at most>")
    for name, (label, form) in _FIGURES.items():
        values = planned[name], bands[name]["median"], bands[name]["p90"]
        unknown = name in _OF_THE_CARRIED and not planned["served"]
        spread.add_row(label, *("-" if unknown else format(value, form) for value in values))
    out.print(spread)
    out.print(
        f"\nThis assumes that demand varies by about {bands['demand']:.0%}, "
        f"and each drive by about {bands['driving']:.0%}."
    )
