"""What the paper's two operators are worth: each alone, together, and inside `hybrid`.

    python -m benchmarks.operators SCENARIO... [--seeds 20] [--references FOLDER] [--chart FILE]

Runs are paired by scenario and seed, and each variant is tested against the first. The reference
is the file SCENARIO.STRATEGY.json in --references; else the integer program's front; else, where
that does not apply, the best plans of all the runs.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import click
import numpy as np
from matplotlib.figure import Figure
from scipy.stats import wilcoxon

from benchmarks.integer_program import integer_front
from benchmarks.runs import Document, print_table, read, with_options
from solver.evolution import offspring
from solver.evolution.nsga2 import evolve
from solver.evolution.variation import cross
from solver.kernels.compiling import Floats
from solver.local_search.archive import non_dominated, shortfalls
from solver.problem import build_problem
from solver.scenario import STRATEGIES, Scenario
from solver.solve import solve


class Operators(NamedTuple):
    normal_crossover: bool
    differential: bool


VARIANTS = {
    "neither": Operators(normal_crossover=False, differential=False),
    "crossover": Operators(normal_crossover=True, differential=False),
    "differential": Operators(normal_crossover=False, differential=True),
    "both": Operators(normal_crossover=True, differential=True),
}
COLOURS = dict(zip(VARIANTS, ("#0072b2", "#009e73", "#cc79a7", "#d55e00"), strict=True))
NO_CLOCK = 3600  # so that a busy machine changes nothing


def front_with(variant: str, document: Document) -> Floats:
    """Rows of cost and delay. In `hybrid`, an operator that is off leaves the parent's mutant."""
    on = VARIANTS[variant]

    def cross_if_on(*parents: Any, differential: bool) -> Any:
        wanted = on.differential if differential else on.normal_crossover
        return cross(*parents, differential=differential) if wanted else None

    with (
        patch("solver.solve.run_nsga2", lambda pool, improved: evolve(pool, **on._asdict())),
        patch.object(offspring, "cross", cross_if_on),
    ):
        front = solve(Scenario.from_dict(document), threads=1)
    if front.plans[0].unserved:
        raise click.ClickException(f"{variant} left people behind in {document.get('name')}.")
    return np.array([(plan.cost, plan.delay_minutes) for plan in front.plans])


def reference_for(case: Document, file: Path | None, fronts: Sequence[Floats]) -> Floats:
    if file and file.exists():
        return np.array(read(file)["points"])[:, :2]
    exact = integer_front(build_problem(Scenario.from_dict(case)))
    points = np.concatenate(fronts) if exact is None else exact[:, :2]
    return points[non_dominated(points)]


def paired(figures: Floats, baseline: Floats) -> str:
    """By Wilcoxon's signed-rank test, two-sided."""
    if (figures == baseline).all():
        return ""
    better, worse = (figures < baseline).sum(), (figures > baseline).sum()
    return f"{better} to {worse}, p = {wilcoxon(figures, baseline).pvalue:.2g}"


def report(lags: dict[str, list[Floats]]) -> None:
    """`lags` has, for each run, by what share it misses each plan of its reference."""
    gaps = {name: np.array([run.max() for run in runs]) for name, runs in lags.items()}
    means = {name: np.array([run.mean() for run in runs]) for name, runs in lags.items()}
    first = next(iter(lags))
    print_table(
        ("Operators", "Gap, median", "Worst", "Wins to losses", "Mean lag", "Wins to losses"),
        [
            (
                name,
                f"{np.median(gaps[name]):.2%}",
                f"{gaps[name].max():.2%}",
                paired(gaps[name], gaps[first]),
                f"{np.median(means[name]):.2%}",
                paired(means[name], means[first]),
            )
            for name in lags
        ],
    )


def draw(lags: dict[str, list[Floats]], reference: Floats, file: Path) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for (name, runs), marker in zip(lags.items(), "os^D", strict=False):
        low, median, high = 100 * np.quantile(runs, [0.25, 0.5, 0.75], axis=0)
        axes.plot(reference[:, 0], median, marker=marker, ms=3, color=COLOURS[name], label=name)
        axes.fill_between(reference[:, 0], low, high, color=COLOURS[name], alpha=0.12, lw=0)
    axes.set(xlabel="Cost of the reference's plan", ylabel="Lag behind that plan (%)")
    axes.grid(alpha=0.25)
    axes.legend(title="Operators: median and quartiles")
    figure.savefig(file, dpi=110)


@click.command(help=__doc__)
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--algorithm", default="nsga2", type=click.Choice(["nsga2", "hybrid"]))
@click.option("--strategy", default="combined", type=click.Choice(STRATEGIES))
@click.option("--operators", "variants", multiple=True, type=click.Choice(list(VARIANTS)))
@click.option("--seeds", default=20, show_default=True)
@click.option("--references", type=click.Path(exists=True, path_type=Path))
@click.option("--chart", type=click.Path(path_type=Path), help="Of the last scenario.")
def main(
    scenarios: Sequence[Path],
    variants: Sequence[str],
    seeds: int,
    references: Path | None,
    chart: Path | None,
    **options: str,
) -> None:
    pooled: dict[str, list[Floats]] = {name: [] for name in variants or VARIANTS}
    for path in scenarios:
        case = with_options(read(path), max_seconds=NO_CLOCK, **options)
        seeded = [with_options(case, seed=seed + 1) for seed in range(seeds)]
        fronts = {name: list(map(partial(front_with, name), seeded)) for name in pooled}
        file = references and references / f"{path.stem}.{options['strategy']}.json"
        reference = reference_for(case, file, [run for runs in fronts.values() for run in runs])
        lags = {name: [shortfalls(run, reference) for run in fronts[name]] for name in fronts}
        print(f"{path.stem}\n")
        report(lags)
        for name, runs in lags.items():
            pooled[name] += runs
        if chart:
            draw(lags, reference, chart)
    if len(scenarios) > 1:
        print("All together\n")
        report(pooled)


if __name__ == "__main__":
    main()
