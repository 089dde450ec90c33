"""The algorithms and the integer program, side by side.

    python -m benchmarks.compare examples/nanchang.json --seeds 10 --growth

The reference is the file SCENARIO.STRATEGY.json in --references, with `points` as rows of cost and
delay; else the integer program's front; else, where that does not apply, long annealing.
"""

from collections.abc import Sequence
from pathlib import Path
from statistics import median

import click
import moocore

from benchmarks.runs import (
    NANCHANG,
    Document,
    Run,
    print_table,
    read,
    reference_for,
    run_all,
    with_options,
)
from solver.kernels.compiling import Floats
from solver.local_search.archive import shortfalls
from solver.scenario import ALGORITHMS, STRATEGIES

RIVALS = (*ALGORITHMS, "integer")
MOST_BUSES = 2000
HEADER = ("Scenario", "Strategy", "Algorithm", "Gap, median", "Gap, worst", "Hypervolume")
HEADER_OF_COSTS = ("Seconds", "÷ stock", "MB")


def tenfold(document: Document) -> Document:
    """Ten times the demand rows, and so the passengers, and as near that of buses as is allowed."""
    factor = min(10, MOST_BUSES / sum(depot["buses"] for depot in document["depots"]))
    depots = [depot | {"buses": int(depot["buses"] * factor)} for depot in document["depots"]]
    return document | {"demand": document["demand"] * 10, "depots": depots}


def quality(runs: Sequence[Run], reference: Floats) -> list[str]:
    """Hypervolume is a share of the reference's, from a corner 10 % beyond its worst figures."""
    if any(run.unserved for run in runs):
        return [f"{max(run.unserved for run in runs):,} unserved", "", ""]
    gaps = [shortfalls(run.points[:, :2], reference).max() for run in runs]
    corner = reference.max(axis=0) * 1.1
    volume = median(moocore.hypervolume(run.points[:, :2], ref=corner) for run in runs)
    share = volume / moocore.hypervolume(reference, ref=corner)
    return [f"{median(gaps):.2%}", f"{max(gaps):.2%}", f"{share:.3f}"]


def costs(runs: Sequence[Run], stock_seconds: float) -> list[str]:
    seconds = median(run.seconds for run in runs)
    cut = " (cut short)" if any(run.stopped_by == "max_seconds" for run in runs) else ""
    return [f"{seconds:.2f}{cut}", f"{seconds / stock_seconds:.2f}", f"{runs[-1].megabytes:.0f}"]


@click.command(help=__doc__)
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--strategy", "strategies", multiple=True, type=click.Choice(STRATEGIES))
@click.option(
    "--algorithm", "algorithms", multiple=True, type=click.Choice([*RIVALS, "integer_plain"])
)
@click.option("--seeds", default=3, show_default=True)
@click.option("--references", type=click.Path(exists=True, path_type=Path))
@click.option("--growth", is_flag=True, help="Also run hybrid at ten times the size.")
def main(
    scenarios: Sequence[Path],
    strategies: Sequence[str],
    algorithms: Sequence[str],
    seeds: int,
    references: Path | None,
    growth: bool,
) -> None:
    stock = with_options(read(NANCHANG), strategy="combined", algorithm="nsga2")
    stock_seconds = run_all([stock])[0].seconds
    print(f"Stock NSGA-II, 100 × 500, on Nanchang: {stock_seconds:.2f} s\n")
    rows = []
    for path in scenarios:
        document = read(path)
        for strategy in strategies or [document.get("options", {}).get("strategy", "flexible")]:
            case = with_options(document, strategy=strategy)
            results = _results(case, algorithms or RIVALS, seeds)
            known = reference_for(path, strategy, references)
            known = _yardstick(case, results) if known is None else known
            for name, runs in results.items():
                figures = quality(runs, known[:, :2]) + costs(runs, stock_seconds)
                rows.append((path.stem, strategy, name, *figures))
            if growth:
                runs = run_all([with_options(tenfold(case), algorithm="hybrid")])
                left = f"{runs[0].unserved:,} unserved" if runs[0].unserved else ""
                rows.append(
                    (
                        f"{path.stem} × 10",
                        strategy,
                        "hybrid",
                        left,
                        "",
                        "",
                        *costs(runs, stock_seconds),
                    )
                )
    print_table((*HEADER, *HEADER_OF_COSTS), rows)


def _results(case: Document, algorithms: Sequence[str], seeds: int) -> dict[str, list[Run]]:
    results = {}
    for algorithm in algorithms:
        numbers = range(1, seeds + 1 if algorithm in ALGORITHMS else 2)
        runs = run_all([with_options(case, algorithm=algorithm, seed=seed) for seed in numbers])
        if len(runs[0].points):
            results[algorithm] = runs
    return results


def _yardstick(case: Document, results: dict[str, list[Run]]) -> Floats:
    [run] = results.get("integer") or run_all([with_options(case, algorithm="integer")])
    return (
        run if len(run.points) else run_all([with_options(case, algorithm="annealed")])[0]
    ).points


if __name__ == "__main__":
    main()
