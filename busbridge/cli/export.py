"""The export command: a plan as files for drivers, trip planners and passengers' phones."""

import json
from pathlib import Path
from typing import Any
from urllib.parse import quote

import click

from busbridge.cli.client import Client, takes_key, takes_url
from busbridge.cli.files import NewFile, write_file
from busbridge.cli.plans import load_evaluation
from busbridge.cli.scenarios import takes_files
from busbridge.cli.terminal import console, print_notices, printable
from busbridge.documents import read_document
from solver.notices import BusbridgeError

Json = dict[str, Any]


@click.command()
@click.argument("source", nargs=-1, required=True, metavar="PLAN_ID | SCENARIO PLAN")
@click.option("--orders", type=NewFile(), help="Write the orders as CSV.")
@click.option("--changed", is_flag=True, help="Only the orders that a re-plan changes.")
@click.option("--feed", type=NewFile(), help="Write the buses as a GTFS feed: a zip.")
@click.option(
    "--alerts", type=NewFile(), help="Write Service Alerts: protobuf, or JSON to a .json."
)
@takes_url
@takes_key
@takes_files
def export(
    source: tuple[str, ...],
    orders: Path | None,
    changed: bool,
    feed: Path | None,
    alerts: Path | None,
    url: str,
    key: str | None,
    **flags: Any,
) -> None:
    """Write a plan's orders, GTFS feed and Service Alerts.

    The plan is a service's, by its id, or a file beside its scenario. Unless every file can be
    made, none is written.
    """
    from service.gtfs import alerts_json, alerts_pb, plan_feed
    from service.spreadsheets import orders_csv

    if not (orders or feed or alerts) or (changed and not orders):
        raise click.UsageError("Say what to write: --orders [--changed], --feed or --alerts.")
    if len(source) == 2:
        plan, scenario = _from_files(Path(source[0]), Path(source[1]), flags)
    elif len(source) == 1 and not source[0].endswith(".json") and not any(flags.values()):
        plan, scenario = stored_plan(Client(url, key), source[0])
    else:
        raise click.UsageError("Give a PLAN_ID alone, or a SCENARIO and then a PLAN.")
    if changed and "underway" not in scenario:
        raise BusbridgeError("This plan is no re-plan, so all its orders are new.")

    made = {}
    if orders:
        made[orders] = orders_csv(plan, scenario, changed=changed, with_routes=True)
    if feed:
        made[feed] = plan_feed(plan, scenario)
    if alerts and alerts.suffix.lower() == ".json":
        made[alerts] = json.dumps(alerts_json(plan, scenario), ensure_ascii=False).encode()
    elif alerts:
        made[alerts] = alerts_pb(plan, scenario)
    for path, content in made.items():
        write_file(path, content)
        click.echo(f"Wrote {printable(str(path))}.", err=True)


def stored_plan(client: Client, plan_id: str) -> tuple[Json, Json]:
    plan = client.get(f"/v1/plans/{quote(plan_id, safe='')}")
    return plan, client.get(f"/v1/jobs/{plan['job_id']}/scenario")


def _from_files(scenario: Path, plan: Path, flags: Json) -> tuple[Json, Json]:
    from service.plans.evaluation import score

    clean, orders = load_evaluation(scenario, plan, flags)
    scored = score(clean, orders)
    if scored["violations"]:
        print_notices(console(stderr=True), "Violation", scored["violations"], "bold red")
        raise BusbridgeError("The plan breaks its scenario's rules, so nothing was written.")
    return scored | {"id": read_document(plan).get("id")}, clean
