"""A plan as tables for a terminal."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from busbridge.cli.routes import (
    MOST_ROUTES,
    Names,
    calls_table,
    duties_table,
    routes_table,
    street_lines,
)
from busbridge.cli.terminal import print_notices, printable, table

Json = Mapping[str, Any]

# With more groups of buses than this, their runs no longer fit a screen or two.
MOST_GROUPS = 40
FIGURES = "Cost>", "Delay (min)>", "Buses>", "Finish (min)>", "Served>", "Left behind>"
_EVERY_RUN = "--output FILE and `busbridge export --orders` have the runs of every bus."
_ALARM = "bold white on red"
_ENDINGS = {
    "converged": "until the front stopped improving",
    "generations": "to its last generation",
    "max_seconds": "and was cut short by max_seconds",
    "cancel": "and was stopped early",
}


@dataclass(frozen=True)
class Search:
    """How a plan was found. `front` is (cost, delay) of each plan, cheapest first.

    `carry_on` is the summary of what the standing orders give, for a re-plan.
    """

    front: Sequence[tuple[float, float]]
    seconds: float
    stopped_by: str
    delay_gap: float | None
    carry_on: Json | None = None


def print_plan(out: Console, scenario: Json, plan: Json, search: Search | None) -> None:
    """The figures come last, where they are still on the screen after a long table."""
    names = Names(scenario)
    blocks: list[Table | Text] = []
    if "name" in scenario:
        blocks.append(Text(printable(scenario["name"]), style="bold"))
    routes = plan.get("routes") or ()
    if 0 < len(routes) <= MOST_ROUTES:
        blocks.append(routes_table(plan, names))
    lines = street_lines(plan, scenario, names) + (_search_lines(search) if search else [])
    if "underway" in scenario:
        calls = calls_table(plan, scenario, names)
        blocks.append(calls if calls.row_count else Text("No bus gets new orders."))
    elif search and routes and scenario.get("options", {}).get("strategy") == "routes":
        blocks.append(duties_table(plan, names))
        lines.append(_EVERY_RUN)
    elif len(plan["allocation"]) > MOST_GROUPS:
        blocks.append(_depots(plan, names))
        lines.append(_EVERY_RUN)
    elif plan["buses"]:
        blocks.append(_orders(plan, names))
    if plan["flows"]:
        blocks.append(_stations(plan, names))
    blocks.append(_figures(plan, search))
    if lines:
        blocks.append(Text("\n".join(lines)))
    for block in blocks:
        out.print(block, soft_wrap=isinstance(block, Text))
        out.print()


def print_alerts(out: Console, plan: Json, warnings: Sequence[Mapping[str, str]]) -> None:
    print_notices(out, "Warning", warnings)
    if violations := plan.get("violations"):
        print_notices(out, "Violation", violations, "bold red")
    elif "violations" in plan:
        out.print("No violations.")
    if unserved := plan["unserved"]:
        everybody = plan["served"] + unserved
        out.print(Text(f" LEFT BEHIND: {unserved:,} of {everybody:,} passengers ", style=_ALARM))


def _orders(plan: Json, names: Names) -> Table:
    orders = table("Orders", "Depot", "Buses>", "Mode", "Runs", "Repeats>")
    for group in plan["allocation"]:
        runs = " | ".join("→".join(map(names.of_station, run)) for run in group["runs"])
        cells = str(group["buses"]), group["mode"], runs, str(group["repeats"])
        orders.add_row(names.with_id(group["depot"], is_depot=True), *cells)
    return orders


def _depots(plan: Json, names: Names) -> Table:
    starts: dict[str, Counter[str]] = defaultdict(Counter)
    for group in plan["allocation"]:
        first = next((station for run in group["runs"] for station in run), "nowhere")
        starts[group["depot"]][first] += group["buses"]
    depots = table("Orders", "Depot", "Buses>", "Sent first to")
    for depot, sent in starts.items():
        depots.add_row(
            names.with_id(depot, is_depot=True), str(sent.total()), names.of_starts(sent)
        )
    return depots


def _stations(plan: Json, names: Names) -> Table:
    waiting = defaultdict(list)
    for flow in plan["flows"]:
        waiting[flow["from"]].append(flow)
    headers = "Passengers>", "Left behind>", "Delay (min)>", "Cleared at minute>"
    stations = table("Stations", "Station", *headers)
    for station in filter(waiting.__contains__, names.stations):
        flows = waiting[station]
        passengers, served = (sum(flow[key] for flow in flows) for key in ("passengers", "served"))
        delay = sum(flow["served"] * (flow["delay_minutes"] or 0) for flow in flows)
        left = passengers - served
        stations.add_row(
            names.with_id(station),
            f"{passengers:,}",
            Text(f"{left:,}", style=_ALARM if left else ""),
            f"{delay / served:.1f}" if served else "-",
            "never" if left else f"{max(flow['cleared_minute'] for flow in flows):.1f}",
        )
    return stations


def _figures(plan: Json, search: Search | None) -> Table:
    if not (search and search.carry_on):
        figures = table("Compromise plan" if search else "This plan", *FIGURES)
        figures.add_row(*figure_cells(plan), style="bold")
        return figures
    figures = table("Compromise plan", "", *FIGURES, "Buses changed>")
    figures.add_row("New orders", *figure_cells(plan), str(plan["buses_changed"]), style="bold")
    figures.add_row("Carry on", *figure_cells(search.carry_on), "0")
    return figures


def figure_cells(plan: Json) -> list[str | Text]:
    return [
        f"{plan['cost']:,.2f}",
        f"{plan['delay_minutes']:.2f}" if plan["served"] else "-",
        str(plan["buses_used"]),
        f"{plan['finish_minute']:.2f}",
        f"{plan['served']:,}",
        Text(f"{plan['unserved']:,}", style=_ALARM if plan["unserved"] else ""),
    ]


def _search_lines(search: Search) -> list[str]:
    cheapest, quickest = (
        f"{c:,.0f} at {d:.1f} min" for c, d in (search.front[0], search.front[-1])
    )
    plans = len(search.front)
    lines = [
        f"The front has {plans} plans, from a cost of {cheapest} to {quickest}."
        if plans > 1
        else "It is the only plan on the front.",
        f"The search ran for {search.seconds:.1f} s, {_ENDINGS[search.stopped_by]}.",
    ]
    if search.delay_gap is not None:
        gap = f"{search.delay_gap:.1%}"
        lines.append(f"At this cost, its delay is within {gap} of the least for this strategy.")
    return lines
