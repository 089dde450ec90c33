"""What `flexible` saves over the all-stop shuttle, and how both do with only three seconds.

python -m benchmarks.shuttle examples/two-lines.json
"""

from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.runs import cost_at, print_table, read, run_all, with_options


@click.command(help=__doc__)
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(scenarios: Sequence[Path]) -> None:
    rows = []
    for path in scenarios:
        cases = [with_options(read(path), strategy=name) for name in ("all_stop", "flexible")]
        shuttle, flexible, *hurried = run_all(
            [*cases, *(with_options(case, max_seconds=3) for case in cases)]
        )
        cost, delay, _ = shuttle.points[shuttle.compromise]
        cheaper = cost_at(flexible.points, delay)
        quicker = flexible.points[flexible.points[:, 0] <= cost, 1].min()
        rows.append(
            (
                path.stem,
                f"{cost:,.0f} at {delay:.1f} min",
                f"{cheaper:,.0f} ({cheaper / cost - 1:+.0%})",
                f"{quicker:.1f} min ({quicker / delay - 1:+.0%})",
                max(run.unserved for run in hurried),
            )
        )
    header = ("Scenario", "Shuttle's compromise", "`flexible`, no slower", "`flexible`, no dearer")
    print_table((*header, "Left behind after 3 s"), rows)


if __name__ == "__main__":
    main()
