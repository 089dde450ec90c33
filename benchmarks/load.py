"""The service on PostgreSQL with a long history: polling, reads, storage and throughput.

python -m benchmarks.load [--jobs 100000]

Things that are compared take turns within one run, so that the machine's noise falls on both.
"""

import multiprocessing
import random
import re
import socket
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from urllib.parse import quote

import click
from flask import Flask
from sqlalchemy import Table, create_engine, select, text

from busbridge.processes.api import Server
from service.settings import Settings
from service.store import Search, schema, tables
from tests.support.deployment import Deployment
from tests.support.scenarios import nanchang, tiny
from tests.support.servers import Postgres, Redis
from tests.support.solving import queue, solve_queued

BASELINE_JOBS = 1000
CONNECTIONS = 8
ROUNDS = 7
# With more, the rate depends on how the few connections happen to fall among them.
PROCESSES = 1


class Client:
    """One kept-alive connection. `requests` would take more of the cores than the server does."""

    def __init__(self, port: int, secret: str) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=30)
        self._replies = self._socket.makefile("rb")
        self._headers = f"Host: localhost\r\nAuthorization: Bearer {secret}\r\n\r\n"

    def get(self, path: str) -> None:
        self._socket.sendall(f"GET {path} HTTP/1.1\r\n{self._headers}".encode())
        head = b"".join(iter(lambda: self._replies.readline().rstrip(b"\r\n"), b""))
        length = re.search(rb"Content-Length: (\d+)", head)
        if not (length and head.startswith(b"HTTP/1.1 200")):
            raise click.ClickException(f"GET {path} was answered {head[:200]!r}")
        self._replies.read(int(length[1]))

    def mean_seconds(self, paths: Sequence[str], seconds: float) -> float:
        began, count = time.perf_counter(), 0
        while (spent := time.perf_counter() - began) < seconds:
            self.get(random.choice(paths))
            count += 1
        self._replies.close()
        self._socket.close()
        return spent / count


def fill(deployment: Deployment, count: int) -> None:
    """Copies of one small solved job, each with its own scenario, front and plans."""
    queue(deployment.store, tiny())
    solve_queued(deployment.store)
    job_id = "md5(n::text)::uuid::text"
    changes: dict[Table, dict[str, str]] = {
        tables.scenarios: {"number": "n"},
        tables.jobs: {
            "number": "n",
            "id": job_id,
            "scenario_number": "n",
            "plan_id": "md5(n || plan_id)::uuid::text",
            "created_at": "created_at + n * interval '1 millisecond'",
        },
        tables.fronts: {"job_id": job_id},
        tables.plans: {"id": "md5(n || id)::uuid::text", "job_id": job_id},
    }
    with deployment.store.database.write() as connection:
        for table, changed in changes.items():
            values = ", ".join(changed.get(column.name, column.name) for column in table.columns)
            copies = f"SELECT {values} FROM generate_series(2, {count}) AS n, {table.name}"
            names = ", ".join(table.columns.keys())
            connection.execute(text(f"INSERT INTO {table.name} ({names}) {copies}"))
        for name in ("scenarios", "jobs"):
            connection.execute(text(f"SELECT setval('{name}_number_seq', {count})"))
        connection.execute(text("ANALYZE"))
        connection.execute(text("CHECKPOINT"))


def sample(deployment: Deployment, column: str, table: str) -> list[str]:
    query = text(f"SELECT {column} FROM {table} ORDER BY random() LIMIT 1000")
    return [str(row[0]) for row in deployment.store.database.read(query)]


def serve_bare_route(settings: Settings, listener: socket.socket) -> None:
    def create() -> Flask:
        app = Flask(__name__)
        engine = create_engine(settings.database, isolation_level="AUTOCOMMIT", pool_size=8)
        query = text("SELECT id, state, progress FROM jobs WHERE id = :id")

        @app.get("/v1/jobs/<job_id>")
        def one_row(job_id: str) -> dict[str, object]:
            with engine.connect() as connection:
                return connection.execute(query, {"id": job_id}).one()._asdict()

        return app

    Server(create, listener.detach(), PROCESSES).run()


@contextmanager
def bare_route(settings: Settings) -> Iterator[int]:
    """The yardstick, under the same gunicorn with the same settings. Yields its port."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        spawn = multiprocessing.get_context("spawn")
        process = spawn.Process(target=serve_bare_route, args=[settings, listener])
        process.start()
        try:
            yield listener.getsockname()[1]
        finally:
            process.terminate()
            process.join()


def compare_polling(deployment: Deployment, secret: str) -> bool:
    paths = [f"/v1/jobs/{job_id}" for job_id in sample(deployment, "id", "jobs")]

    def rate(port: int) -> float:
        clients = [Client(port, secret) for _ in range(CONNECTIONS)]
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            return sum(pool.map(lambda client: 1 / client.mean_seconds(paths, 2), clients))

    with bare_route(deployment.settings) as port:
        rounds = [(rate(deployment.port), rate(port)) for _ in range(1 + ROUNDS)][1:]
    ours, bare = map(median, zip(*rounds, strict=True))
    print(f"polling: {ours:,.0f}/s, a bare route {bare:,.0f}/s, ratio {ours / bare:.2f} (>= 0.5)")
    print("  each round:", " ".join(f"{a / b:.2f}" for a, b in rounds))
    return ours >= bare / 2


def read_paths(deployment: Deployment) -> dict[str, list[str]]:
    cursors = sample(deployment, "greatest(number, 100)", "jobs")
    moments = sample(deployment, "to_json(created_at + interval '0.1 second')", "jobs")
    return {
        "history, first page": ["/v1/jobs?limit=50"],
        "history, any page": [f"/v1/jobs?limit=50&cursor={cursor}" for cursor in cursors],
        "history, until a time": [f"/v1/jobs?limit=50&until={quote(end)}" for end in moments],
        "history, by a rare state": ["/v1/jobs?state=failed"],
        "history, by a rare name": ["/v1/jobs?q=nowhere"],
        "plan by id": [f"/v1/plans/{plan_id}" for plan_id in sample(deployment, "id", "plans")],
        "metrics": ["/metrics"],
    }


def compare_reads(secrets: dict[Deployment, str]) -> bool:
    paths = {deployment: read_paths(deployment) for deployment in secrets}
    ratios = []
    for name in next(iter(paths.values())):
        rounds = [
            [Client(d.port, key).mean_seconds(paths[d][name], 0.3) for d, key in secrets.items()]
            for _ in range(ROUNDS)
        ]
        few, many = map(median, zip(*rounds, strict=True))
        ratios.append(many / few)
        print(
            f"{name}: {1e3 * few:.2f} ms, then {1e3 * many:.2f} ms, ratio {many / few:.2f} (<= 2)"
        )
    return max(ratios) <= 2


def measure_solving(deployment: Deployment, count: int) -> bool:
    """Nanchang with default options and different seeds, on an empty database."""
    size = text("SELECT pg_database_size(current_database())")
    before = deployment.store.database.read(size)[0][0]
    for workers in (1, 2):
        command = deployment.worker(concurrency=workers)
        began = time.perf_counter()
        for job_id in [deployment.submit(nanchang(seed=seed)) for seed in range(count)]:
            deployment.wait_for_job(job_id)
        print(f"--concurrency {workers}: {60 * count / (time.perf_counter() - began):.1f} jobs/min")
        command.stop()
    solved = deployment.store.jobs.find(Search(state="succeeded", limit=2 * count)).items
    each = (deployment.store.database.read(size)[0][0] - before) / len(solved)
    plans = len(deployment.store.database.read(select(tables.plans.c.id))) / len(solved)
    print(f"storage: {each / 1e3:,.0f} kB a job with {plans:.0f} plans, indexes included (< 1,000)")
    return len(solved) == 2 * count and each < 1e6


@click.command(help=__doc__.splitlines()[0])
@click.option("--jobs", default=100_000, show_default=True, help="Jobs in the long history.")
@click.option("--solves", default=10, show_default=True, help="Nanchang jobs per worker count.")
def main(jobs: int, solves: int) -> None:
    with ExitStack() as cleanup:
        postgres = cleanup.enter_context(Postgres(durable=True))
        redis = cleanup.enter_context(Redis())

        def deployed() -> Deployment:
            folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
            settings = Settings(folder, postgres.new_database(), redis.url)
            deployment = cleanup.enter_context(Deployment(settings, folder))
            schema.migrate(deployment.store.database)
            deployment.api("--processes", str(PROCESSES))
            return deployment

        secrets = {}
        for count in (BASELINE_JOBS, jobs):
            deployment = deployed()
            fill(deployment, count)
            secrets[deployment] = deployment.store.keys.add("benchmark")
        print(f"{BASELINE_JOBS:,} stored jobs, then {jobs:,}")
        met = [compare_reads(secrets), compare_polling(deployment, secrets[deployment])]
        if solves:
            met.append(measure_solving(deployed(), solves))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
