"""`routes` on the street: its quality and time, and what each further route buys.

python -m benchmarks.street speed examples/street.json --release OTHER/bin/python
python -m benchmarks.street savings examples/street.json
"""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks.released import Solver
from benchmarks.runs import Document, Run, cost_at, print_table, read, reference_for, with_options

STREET_FIELDS = ("board_seconds", "alight_seconds", "berths", "slowdowns")
scenario_files = click.argument(
    "scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path)
)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@scenario_files
@click.option("--release", required=True, help="The Python of an environment with 1.0.0.")
@click.option("--references", type=click.Path(exists=True, path_type=Path))
@click.option("--seeds", default=1, show_default=True)
def speed(scenarios: Sequence[Path], release: str, references: Path | None, seeds: int) -> None:
    """Against the time that 1.0.0 takes for `flexible`, on the same closure without the street.

    A scenario with no reference gets four plans of a thorough search, three times as long.
    """
    rows = []
    with Solver(release) as old, Solver() as new:
        for path in scenarios:
            case = with_options(read(path), strategy="routes")
            allowed = Run.by(old, off_the_street(case)).seconds
            runs = [Run.by(new, with_options(case, seed=seed + 1)) for seed in range(seeds)]
            seconds = float(np.median([run.seconds for run in runs]))
            hurried = Run.by(new, with_options(case, max_seconds=seconds / 3))
            reference = reference_for(path, "routes", references)
            if reference is None:
                longer = with_options(case, effort="thorough", max_seconds=3 * allowed, seed=0)
                points = Run.by(new, longer).points
                reference = points[(np.array([0.15, 0.4, 0.65, 0.85]) * len(points)).astype(int)]
            gaps = np.array([run.gaps(reference) for run in runs])
            own = hurried.gaps(runs[0].points)
            rows.append(
                (
                    path.stem,
                    f"{np.median(gaps.max(axis=1)):.1%}",
                    f"{gaps.mean():.1%}",
                    f"{seconds:.1f}",
                    f"{seconds / allowed:.2f}",
                    f"{own.max():.1%}, {own.mean():.1%}",
                )
            )
    print_table(("Scenario", "Gap", "Mean gap", "Seconds", "÷ 1.0.0", "In a third"), rows)


@main.command()
@scenario_files
def savings(scenarios: Sequence[Path]) -> None:
    """The cost of the all-stop shuttle's delay, and the delay at its cost, by number of routes."""
    rivals: dict[str, Document] = {
        f"{count} route{'s' * (count > 1)}": {"strategy": "routes", "max_routes": count}
        for count in (1, 2, 3, 4, 6)
    }
    rivals["`flexible`"] = {"strategy": "flexible"}
    columns = []
    with Solver() as solver:
        for path in scenarios:
            case = with_options(read(path), holds=True)
            shuttle = Run.by(solver, with_options(case, strategy="all_stop"))
            cost, delay, _ = shuttle.points[shuttle.compromise]
            columns.append([f"{cost:,.0f} at {delay:.1f} min"])
            for options in rivals.values():
                points = Run.by(solver, with_options(case, **options)).points
                quickest = points[points[:, 0] <= cost, 1].min(initial=np.inf)
                saved = cost_at(points, delay) / cost - 1, quickest / delay - 1
                columns[-1].append("{:+.0%} cost, or {:+.0%} delay".format(*saved))
    rows = list(zip(("All-stop shuttle", *rivals), *columns, strict=True))
    print_table(("", *(path.stem for path in scenarios)), rows)


@main.command()
@scenario_files
@click.option("--seconds", "limits", multiple=True, type=float, default=(5, 10, 60))
@click.option("--tenfold", is_flag=True, help="Also with ten times the demand, buses and berths.")
def scale(scenarios: Sequence[Path], limits: Sequence[float], tenfold: bool) -> None:
    """The recommended plan, by `max_seconds`."""
    rows = []
    for path in scenarios:
        cases = {path.stem: read(path)}
        cases |= {f"{path.stem} × 10": _tenfold(read(path))} if tenfold else {}
        for name, case in cases.items():
            with Solver() as solver:
                for limit in limits:
                    run = Run.by(solver, with_options(case, max_seconds=limit))
                    cost, delay, _ = run.points[run.compromise]
                    plan = f"{cost:,.0f} at {delay:.1f} min"
                    figures = f"{run.seconds:.2f}", run.unserved, plan, f"{run.megabytes:.0f}"
                    rows.append((name, f"{limit:g}", *figures))
    print_table(("Scenario", "`max_seconds`", "Seconds", "Left behind", "Compromise", "MB"), rows)


def off_the_street(case: Document) -> Document:
    """As 1.0.0 can take it. A stop takes a minute there, boarding and all."""
    travel = {key: value for key, value in case["travel"].items() if key not in STREET_FIELDS}
    stations = [{k: v for k, v in s.items() if k != "berths"} for s in case["stations"]]
    plain = {"travel": travel | {"dwell_minutes": 1}, "stations": stations}
    return case | plain | {"options": {"strategy": "flexible"}}


def _tenfold(case: Document) -> Document:
    depots = [depot | {"buses": depot["buses"] * 10} for depot in case["depots"]]
    travel = case["travel"] | {"berths": case["travel"]["berths"] * 10}
    return case | {"demand_factor": 10, "depots": depots, "travel": travel}


if __name__ == "__main__":
    main()
