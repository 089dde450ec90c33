"""This version beside another, on scenarios that both can take.

    python -m benchmarks.versions SCENARIO... --release OTHER/bin/python

Gaps are to the other version's own front, and times are shares of the time that it took for it.
With --chart, it draws gap against time for the first scenario instead, with HiGHS where it applies.
"""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np
from matplotlib.figure import Figure

from benchmarks.released import Solver
from benchmarks.runs import Document, Run, print_table, read, reference_for, run_all, with_options
from solver.kernels.compiling import Floats

SEARCHES = ("default", "tenth", "third", "thorough", "one_core", "another_seed")
CHART_SHARES = (0.1, 0.2, 0.35, 0.6)


@click.command(help=__doc__)
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--release", required=True, help="The Python of the other version's environment.")
@click.option("--strategy", default="flexible", show_default=True)
@click.option("--search", "searches", multiple=True, type=click.Choice([*SEARCHES, "half"]))
@click.option("--references", type=click.Path(exists=True, path_type=Path), help="Gaps to these.")
@click.option("--chart", type=click.Path(path_type=Path))
def main(
    scenarios: Sequence[Path],
    release: str,
    strategy: str,
    searches: Sequence[str],
    references: Path | None,
    chart: Path | None,
) -> None:
    rows = []
    for path in scenarios:
        case = with_options(read(path), strategy=strategy)
        reference = reference_for(path, strategy, references)
        with Solver(release) as old, Solver() as new:
            if chart:
                _draw(case, old, new, reference).savefig(chart)
                return
            before = Run.by(old, case)
            reference = before.points if reference is None else reference
            rows.append((path.stem, "the other version", *_figures(before, before, reference)))
            for search in searches or SEARCHES:
                run = _run(search, case, old, new, before.seconds)
                rows.append(("", search, *_figures(run, before, reference)))
    header = ("Gap", "Gap, middle", "Mean gap", "Seconds", "Share of the time", "MB")
    print_table(("Scenario", "Search", *header), rows)


def _run(search: str, case: Document, old: Solver, new: Solver, seconds: float) -> Run:
    """`another_seed` is the other version against itself: the noise in a gap."""
    if search == "another_seed":
        return Run.by(old, with_options(case, seed=2))
    if search == "thorough":
        return Run.by(new, with_options(case, effort="thorough", max_seconds=3 * seconds))
    share = {"tenth": 0.1, "third": 1 / 3, "half": 0.5}.get(search)
    case = with_options(case, max_seconds=share * seconds) if share else case
    return Run.by(new, case, 1 if search == "one_core" else None)


def _figures(run: Run, before: Run, reference: Floats) -> list[str]:
    """The middle is the four fifths of the reference's plans between its ends."""
    gaps, end = run.gaps(reference), len(reference) // 10
    shares = gaps.max(), gaps[end : len(gaps) - end].max(), gaps.mean()
    times = f"{run.seconds:.2f}", f"{run.seconds / before.seconds:.2f}"
    return [*(f"{share:.2%}" for share in shares), *times, f"{run.megabytes:.0f}"]


def _draw(case: Document, old: Solver, new: Solver, reference: Floats | None) -> Figure:
    before = Run.by(old, case)
    hurried = [with_options(case, max_seconds=share * before.seconds) for share in CHART_SHARES]
    longer = with_options(case, effort="thorough", max_seconds=3 * before.seconds)
    curves = {
        "This version": [Run.by(new, each) for each in (*hurried, case, longer)],
        "1.0.0": [*(Run.by(old, each) for each in hurried), before],
        "HiGHS": [r for r in run_all([with_options(case, algorithm="integer")]) if len(r.points)],
    }
    if reference is None:
        reference = (curves["HiGHS"] or curves["This version"])[-1].points
    figure = Figure((7, 3.8), dpi=120, layout="constrained")
    axes = figure.subplots()
    for name, runs in curves.items():
        points = sorted((run.seconds, 100 * run.gaps(reference).max()) for run in runs)
        if points:
            axes.plot(*np.transpose(points), "o-", label=name)
    axes.set(xscale="log", xlabel="Seconds", ylabel="Gap to the reference (%)")
    axes.set_yscale("symlog", linthresh=1)
    axes.set_ylim(min(axes.dataLim.y0, 0), 2 * axes.dataLim.y1)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    return figure


if __name__ == "__main__":
    main()
