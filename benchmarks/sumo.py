"""Replays the compromise of `routes` in SUMO, and sets its figures beside ours.

    pip install eclipse-sumo
    python -m benchmarks.sumo SCENARIO... [--keep FOLDER]

SUMO gets the orders and the people. It decides by itself when a bus arrives, who boards, and how
long that takes.
"""

import shutil
import subprocess
import tempfile
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import click

from benchmarks.runs import print_table, read, with_options
from benchmarks.sumo_input import write_input
from solver.plan import Plan
from solver.problem import build_problem
from solver.scenario import Scenario
from solver.solve import solve, warm_up

STEP_SECONDS = 0.25
# Attributes of a vehicle type. Without any, it is SUMO's own bus.
INSTANT_SPEED = {"accel": 100, "decel": 100, "emergencyDecel": 100, "sigma": 0}


class Figures(NamedTuple):
    delay_minutes: float
    finish_minute: float
    unserved: int


def on_plain_road(scenario: Scenario) -> Scenario:
    """With distances by the hop, so that an express cannot cut the corners of the line."""
    problem, travel = build_problem(scenario), scenario.travel
    km = {place: dict(row) for place, row in travel.km.items()}
    for lane in problem.lanes:
        for a, b in pairwise(lane):
            hop = float(problem.travel.loaded[a, b]) * travel.loaded_kmh / 60
            km.setdefault(problem.stations[a], {})[problem.stations[b]] = hop
    return replace(scenario, travel=replace(travel, km=km))


def replay(plan: Plan, folder: Path, driving: dict[str, int]) -> Figures:
    folder.mkdir(parents=True, exist_ok=True)
    write_input(plan, folder, driving)
    for command in (
        "netconvert -n road.nod.xml -e road.edg.xml -x road.con.xml -o road.net.xml"
        " --no-internal-links --no-turnarounds",
        "sumo -n road.net.xml -a stops.add.xml -r buses.rou.xml,people.rou.xml"
        f" --step-length {STEP_SECONDS} --end {plan.finish_minute * 60 * 3} --time-to-teleport -1"
        " --tripinfo-output trips.xml --stop-output calls.xml --no-step-log",
    ):
        arguments = [*command.split(), "--xml-validation", "never"]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, check=False)
        (folder / f"{arguments[0]}.log").write_text(done.stdout + done.stderr)
        if done.returncode:
            raise click.ClickException(f"{arguments[0]} failed: {done.stderr}")
    return _figures(plan, folder)


def _figures(plan: Plan, folder: Path) -> Figures:
    """As in our model, a passenger's delay ends when the bus takes its berth."""
    berthed, finish = defaultdict(list), 0.0
    for call in ElementTree.parse(folder / "calls.xml").iterfind("stopinfo[@busStop]"):
        berthed[call.attrib["id"]].append(float(call.attrib["started"]))
        finish = max(finish, float(call.attrib["ended"]))
    if (made := sum(map(len, berthed.values()))) != len(plan.itineraries.station):
        raise click.ClickException(f"SUMO made {made} of {len(plan.itineraries.station)} calls.")
    delays = []
    for person in ElementTree.parse(folder / "trips.xml").iterfind("personinfo"):
        for ride in person.iterfind("ride[@vehicle!='NULL']"):
            times, off = berthed[ride.attrib["vehicle"]], float(ride.attrib["arrival"])
            delays.append(times[bisect_right(times, off) - 1] - float(person.attrib["depart"]))
    return Figures(
        sum(delays) / len(delays) / 60, finish / 60, plan.problem.passengers - len(delays)
    )


def compare(path: Path, folder: Path) -> None:
    scenario = on_plain_road(
        Scenario.from_dict(with_options(read(path), strategy="routes", max_seconds=600))
    )
    travel = scenario.travel
    if travel.slowdowns or travel.board_seconds != travel.alight_seconds:
        raise click.ClickException(
            f"{path}: the replay has no slowdowns, and one time for getting on and off."
        )
    front = solve(scenario)
    plan = front.plans[front.compromise]
    results = {
        "Ours": Figures(plan.delay_minutes, plan.finish_minute, plan.unserved),
        "SUMO": replay(plan, folder / "default", {}),
        "SUMO, instant speed": replay(plan, folder / "instant", INSTANT_SPEED),
    }
    print(
        f"{path.stem}: {plan.served:,} people, {plan.buses_used} buses, {plan.route_count} routes\n"
    )
    print_table(
        ("Simulator", "Mean delay (min)", "Finish (min)", "Left behind"),
        [
            (
                name,
                f"{delay:.1f} ({delay / plan.delay_minutes - 1:+.1%})",
                f"{finish:.1f} ({finish / plan.finish_minute - 1:+.1%})",
                unserved,
            )
            for name, (delay, finish, unserved) in results.items()
        ],
    )


@click.command(help=__doc__)
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="For SUMO's files.")
def main(scenarios: Sequence[Path], keep: Path | None) -> None:
    if not (shutil.which("sumo") and shutil.which("netconvert")):
        raise click.ClickException("SUMO is not on the PATH: pip install eclipse-sumo")
    warm_up()
    with tempfile.TemporaryDirectory() as temporary:
        for path in scenarios:
            compare(path, (keep or Path(temporary)) / path.stem)


if __name__ == "__main__":
    main()
