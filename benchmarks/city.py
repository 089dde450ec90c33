"""Builds a case from a city's stations.csv, depots.csv and od_peak_hour.csv, and prints it.

    python -m benchmarks.city FOLDER LINE FROM TO --depots 5 --buses 20 > case.json

The trips appear over one hour. The nearest depots take part; vehicles and speeds are Nanchang's.
"""

import json
from pathlib import Path

import click
import numpy as np

from benchmarks.runs import NANCHANG, read
from service.spreadsheets import Upload, merge_files
from solver.model.travel import great_circle_km

AT_A_STOP = {"dwell_minutes": 0.25, "board_seconds": 1, "alight_seconds": 1}
FILES = {"stations": "stations.csv", "depots": "depots.csv", "demand": "od_peak_hour.csv"}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("line")
@click.argument("ends", nargs=2)
@click.option("--depots", default=5, show_default=True)
@click.option("--buses", default=20, show_default=True, help="In each depot.")
@click.option("--berths", type=int, help="Also gives the handbook's times at a stop.")
def main(
    folder: Path, line: str, ends: tuple[str, str], depots: int, buses: int, berths: int | None
) -> None:
    files = {kind: Upload(name, (folder / name).read_bytes()) for kind, name in FILES.items()}
    case, _ = merge_files({}, files)
    closed = np.array([(s["lat"], s["lon"]) for s in case["stations"] if s["id"] in ends])
    km = great_circle_km(np.array([(d["lat"], d["lon"]) for d in case["depots"]]), closed)
    nearest = [case["depots"][i] for i in np.argsort(km.sum(axis=1))[:depots]]
    case |= {
        "closures": [{"line": line, "from": ends[0], "to": ends[1]}],
        "demand": [row | {"until_minute": 60} for row in case["demand"]],
        "depots": [depot | {"buses": buses} for depot in nearest],
        "bus": read(NANCHANG)["bus"],
        "travel": {"loaded_kmh": 21, "empty_kmh": 25, "dwell_minutes": 1},
    }
    if berths:
        case["travel"] |= AT_A_STOP | {"berths": berths}
    print(json.dumps(case))


if __name__ == "__main__":
    main()
