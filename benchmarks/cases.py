"""Generates cases of the paper's kind: one closed line, everybody waiting at minute 0.

    python -m benchmarks.cases FOLDER [--count 12] [--first-seed 0]

FOLDER/references gets the integer program's fronts, for `compare --references`.
"""

import json
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import click
import numpy as np

from benchmarks.integer_program import integer_front
from benchmarks.runs import read, with_options
from solver.problem import build_problem
from solver.scenario import Scenario

SECONDS_PER_POINT = 5


def paper_like(seed: int) -> dict[str, Any]:
    """4 to 10 stations, 3 to 6 depots, 20 to 60 buses. An odd seed has a tight time limit."""
    random = np.random.default_rng(seed)
    stations = [f"S{i + 1}" for i in range(random.integers(4, 11))]
    depots = [f"D{i + 1}" for i in range(random.integers(3, 7))]
    buses = int(random.integers(max(20, 4 * len(stations)), 61))
    hops = random.uniform(0.5, 1.6, len(stations) - 1).round(2)
    along = np.append(0, np.cumsum(hops))

    km = {a: {b: hop} for a, b, hop in zip(stations, stations[1:], hops.tolist(), strict=False)}
    for depot in depots:
        distances = random.uniform(2, 6) + np.abs(along - random.uniform(0, along[-1]))
        km[depot] = dict(zip(stations, distances.round(2).tolist(), strict=True))
    pairs = [(a, end) for end in (0, len(stations) - 1) for a in range(len(stations)) if a != end]
    through = np.array([abs(a - b) == len(stations) - 1 for a, b in pairs])
    shares = random.uniform(0.4, 1, len(pairs)) * np.where(through, 2.5, 1)
    people = (shares / shares.sum() * buses * random.uniform(130, 230)).round().astype(int)

    # A tight limit is little more than the whole fleet needs, shuttling without a pause.
    lengths = np.array([abs(along[a] - along[b]) for a, b in pairs])
    driving = (np.ceil(people / 70) * lengths).sum() * (60 / 21 + 60 / 25)
    fleet = random.multinomial(buses - 2 * len(depots), np.ones(len(depots)) / len(depots)) + 2
    return {
        "name": f"Generated case {seed}",
        "stations": [{"id": station} for station in stations],
        "lines": [{"id": "1", "stations": stations, "turnbacks": [stations[0], stations[-1]]}],
        "closures": [{"line": "1", "from": stations[1], "to": stations[2]}],
        "demand": [
            {"from": stations[a], "to": stations[b], "passengers": n}
            for (a, b), n in zip(pairs, people.tolist(), strict=True)
        ],
        "depots": [{"id": d, "buses": n} for d, n in zip(depots, fleet.tolist(), strict=True)],
        "bus": {"capacity": 70, "cost_per_hour": 300, "cost_per_dispatch": 200},
        "travel": {"loaded_kmh": 21, "empty_kmh": 25, "km": km},
        "time_limit_minutes": round(25 + 1.3 * driving / buses) if seed % 2 else 180,
    }


def write_reference(path: Path, strategy: str) -> None:
    problem = build_problem(Scenario.from_dict(with_options(read(path), strategy=strategy)))
    points = integer_front(problem, SECONDS_PER_POINT)
    if points is not None:
        file = path.parent / "references" / f"{path.stem}.{strategy}.json"
        file.write_text(json.dumps({"points": points.tolist()}))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--count", default=12)
@click.option("--first-seed", default=0)
def main(folder: Path, count: int, first_seed: int) -> None:
    (folder / "references").mkdir(parents=True, exist_ok=True)
    paths = []
    for seed in range(first_seed, first_seed + count):
        paths.append(folder / f"case-{seed:02}.json")
        paths[-1].write_text(json.dumps(paper_like(seed)))
    with ProcessPoolExecutor() as pool:
        tasks = product(paths, ("combined", "single"))
        for done in [pool.submit(write_reference, *task) for task in tasks]:
            done.result()


if __name__ == "__main__":
    main()
