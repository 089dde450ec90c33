"""How fast a job that names a network is accepted, beside the same incident posted whole.

    python -m benchmarks.networks

The application runs in this process on SQLite, so no time on the wire counts against the whole
body. No worker runs. It exits with 1 if naming the network is the slower.
"""

import itertools
import json
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from flask.testing import FlaskClient

from service.app import create_app
from service.schemas import limits
from service.schemas.formats import DAYS
from service.settings import Settings
from service.store import Store, schema

Json = dict[str, Any]

ROUNDS = 5
STATIONS = [f"S{i}" for i in range(50)]
INCIDENT = {
    "closures": [{"line": "1", "from": "S20", "to": "S27"}],
    "starts_at": "2026-08-11T08:30:00+05:30",
    "duration_minutes": 60,
}


def network(by_clock: bool) -> Json:
    """One line, and as many rows as a network may have: a week by the hour, or all in minutes."""
    draw = random.Random(1)
    slots = itertools.product(DAYS, range(6, 21), itertools.permutations(STATIONS, 2))
    demand = []
    for day, hour, (a, b) in itertools.islice(slots, limits.DEMAND_ROWS):
        clock = {"days": [day], "from_time": f"{hour:02}:00", "until_time": f"{hour + 1:02}:00"}
        when = clock if by_clock else {"from_minute": hour, "until_minute": hour + 1}
        demand.append({"from": a, "to": b, "passengers": draw.randint(1, 9)} | when)
    return {
        "stations": [{"id": s, "lat": 13, "lon": 77 + i / 100} for i, s in enumerate(STATIONS)],
        "lines": [{"id": "1", "stations": STATIONS}],
        "demand": demand,
        "depots": [{"id": "D", "lat": 13.02, "lon": 77.2, "buses": 100}],
        "bus": {"capacity": 80, "cost_per_hour": 100, "cost_per_dispatch": 60},
        "travel": {"loaded_kmh": 18, "empty_kmh": 25},
    }


def timed(client: FlaskClient, method: str, path: str, body: Json) -> tuple[float, Any]:
    content = json.dumps(body, separators=(",", ":"))
    began = time.perf_counter()
    reply = client.open(path, method=method, data=content)
    seconds = time.perf_counter() - began
    if reply.status_code >= 300:
        sys.exit(reply.text)
    return seconds, reply.json


def compare(client: FlaskClient, by_clock: bool) -> float:
    """Prints a row of medians, and returns named ÷ whole."""
    stored = network(by_clock)
    put_seconds, _ = timed(client, "PUT", "/v1/networks/city", stored)
    bodies = {"named": {"network": "city"} | INCIDENT, "whole": stored | INCIDENT}
    seconds: dict[str, list[float]] = {way: [] for way in bodies}
    jobs = {}
    for _, way in itertools.product(range(ROUNDS), bodies):
        took, jobs[way] = timed(client, "POST", "/v1/jobs", bodies[way])
        seconds[way].append(took)
    accepted = [client.get(job["links"]["scenario"]).json for job in jobs.values()]
    if accepted[0] != accepted[1]:
        sys.exit("The two ways gave different scenarios.")
    named, whole = map(statistics.median, seconds.values())
    rows = f"{len(client.get(jobs['named']['links']['scenario']).get_json()['demand']):,}"
    print(
        f"| {'by the clock' if by_clock else 'in minutes'} | {rows} | {put_seconds:.2f} s "
        f"| {named:.2f} s | {whole:.2f} s | {named / whole:.2f} |"
    )
    return named / whole


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(Path(folder))
        store = Store(settings, patient=True)
        schema.migrate(store.database)
        store.close()
        client = create_app(settings).test_client()
        print("| 250,000 rows | In the incident | `PUT` | Named | Whole | Named ÷ whole |")
        print("| --- | --- | --- | --- | --- | --- |")
        return int(max(compare(client, by_clock) for by_clock in (True, False)) > 1)


if __name__ == "__main__":
    sys.exit(main())
