"""Repeats the paper's experiments on its Nanchang case, with its even boarding.

python -m benchmarks.paper [--charts docs/images]

`benchmarks.operators` compares its algorithms.
"""

from pathlib import Path

import click
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.runs import NANCHANG, cost_at, print_table, read, run_all, with_options

# The paper's Table 6: cost, and delay in hours.
PUBLISHED = {"single": (19468, 0.786), "combined": (16167, 0.625)}
CASE = with_options(read(NANCHANG), boarding="even", strategy="combined")
COLOURS = ("#0072b2", "#d55e00")


def published(name: str) -> tuple[float, float]:
    cost, hours = PUBLISHED[name]
    return cost, hours * 60


def figures(cost: float, delay: float) -> str:
    return f"{cost:,.0f} at {delay:.1f} min"


def chart() -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel="Cost (yuan)", ylabel="Mean delay (min)")
    axes.grid(alpha=0.25)
    return figure, axes


def strategies(charts: Path) -> None:
    """Table 6."""
    names = ("single", "combined")
    runs = run_all([with_options(CASE, strategy=name) for name in names])
    figure, axes = chart()
    rows = []
    for name, run, colour, marker in zip(names, runs, COLOURS, "so", strict=True):
        cost, delay = published(name)
        chosen = run.points[run.compromise, :2]
        rows.append(
            (
                f"`{name}`",
                figures(cost, delay),
                figures(*chosen),
                f"{cost_at(run.points, delay):,.0f}",
            )
        )
        axes.plot(*run.points[:, :2].T, marker=marker, ms=3, lw=0.8, color=colour, label=name)
        axes.plot(cost, delay, "*", ms=13, color=colour)
        axes.annotate(
            f"paper, {name}", (cost, delay), (-16, 9), textcoords="offset points", ha="center"
        )
    print_table(("Strategy", "Paper", "Our compromise", "Our cost at the paper's delay"), rows)
    delays = (60, 50, 45, 40)
    cheapest = [[cost_at(run.points, delay) for run in runs] for delay in delays]
    print_table(
        ("Delay", "`single`", "`combined`", "Change"),
        [
            (f"{d} min", f"{a:,.0f}", f"{b:,.0f}", f"{b / a - 1:+.1%}")
            for d, (a, b) in zip(delays, cheapest, strict=True)
        ],
    )
    axes.legend()
    figure.savefig(charts / "paper-strategies.png", dpi=110)


def fleets(charts: Path) -> None:
    """Figs. 4 and 5."""
    sizes = list(range(12, 41, 4))
    runs = run_all([with_options(CASE, max_buses=size) for size in sizes])
    chosen = np.array([run.points[run.compromise] for run in runs])
    quickest = np.array([run.points[-1] for run in runs])
    print_table(
        ("`max_buses`", "Compromise", "Its buses", "Quickest plan"),
        [
            (n, figures(*c[:2]), int(c[2]), figures(*q[:2]))
            for n, c, q in zip(sizes, chosen, quickest, strict=True)
        ],
    )
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    for axes, column, label in zip(
        figure.subplots(1, 2), (1, 0), ("Mean delay (min)", "Cost (yuan)"), strict=True
    ):
        axes.plot(sizes, chosen[:, column], "o-", color=COLOURS[0], label="compromise")
        axes.plot(sizes, quickest[:, column], "s--", color=COLOURS[1], label="quickest plan")
        axes.set(xlabel="Buses allowed", ylabel=label, xticks=sizes)
        axes.grid(alpha=0.25)
    axes.legend()
    figure.savefig(charts / "paper-fleet.png", dpi=110)


@click.command(help=__doc__)
@click.option("--charts", default="docs/images", type=click.Path(file_okay=False, path_type=Path))
def main(charts: Path) -> None:
    charts.mkdir(parents=True, exist_ok=True)
    strategies(charts)
    fleets(charts)


if __name__ == "__main__":
    main()
