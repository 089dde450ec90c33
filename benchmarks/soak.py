"""Post jobs while parts of the service are killed at random; none may be lost or doubled.

python -m benchmarks.soak [--stack embedded] [--jobs 500]
"""

import random
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

import click
import psutil
import requests

from service.settings import Settings
from service.store import Search, schema
from tests.support.deployment import Deployment
from tests.support.scenarios import lasting
from tests.support.servers import Postgres, Redis

LEASE_SECONDS = 2


class Faults:
    """An API and two workers, and the things that can happen to them."""

    def __init__(self, deployment: Deployment, servers: list[Postgres | Redis], seed: int) -> None:
        self.done = Counter[str]()
        self._deployment = deployment
        self._random = random.Random(seed)
        self._api = deployment.api()
        self._workers = [deployment.worker(), deployment.worker()]
        self._kinds: dict[str, Callable[[], None]] = {
            "worker killed": lambda: self._replace_worker(signal.SIGKILL),
            "worker terminated": lambda: self._replace_worker(signal.SIGTERM),
            "worker's child killed": self._kill_child,
            "worker paused": self._pause_worker,
            "API killed": self._replace_api,
        }
        for server in servers:
            self._kinds[f"{type(server).__name__} restarted"] = self._restarter(server)

    def strike(self) -> None:
        time.sleep(self._random.uniform(1, 4))
        fewest = min(self.done[kind] for kind in self._kinds)
        kind = self._random.choice([kind for kind in self._kinds if self.done[kind] == fewest])
        self._kinds[kind]()
        self.done[kind] += 1

    def _replace_worker(self, number: int) -> None:
        old = self._workers.pop(self._random.randrange(2))
        old.signal_all(number)
        old.process.wait()
        self._workers.append(self._deployment.start("worker"))

    def _kill_child(self) -> None:
        for child in self._random.choice(self._workers).children():
            with suppress(psutil.NoSuchProcess):
                child.kill()

    def _pause_worker(self) -> None:
        worker = self._random.choice(self._workers)
        worker.signal_all(signal.SIGSTOP)
        time.sleep(2 * LEASE_SECONDS)
        worker.signal_all(signal.SIGCONT)

    def _replace_api(self) -> None:
        family = self._api.family()
        self._api.kill()
        psutil.wait_procs(family, timeout=1)
        self._api = self._deployment.api()

    def _restarter(self, server: Postgres | Redis) -> Callable[[], None]:
        def restart() -> None:
            server.stop()
            time.sleep(self._random.uniform(0, 3))
            server.start()

        return restart


def post_all(deployment: Deployment, count: int, deadline: float) -> list[str]:
    """As a careful client would: each job is sent again, under one key, until it gets its 202."""
    accepted: list[str] = []
    while len(accepted) < count and time.monotonic() < deadline:
        key = {"Idempotency-Key": f"soak-{len(accepted)}"}
        with suppress(requests.RequestException):
            reply = deployment.post("/v1/jobs", lasting(0.4), headers=key)
            if reply.status_code == 202:
                accepted.append(reply.json()["id"])
            elif reply.status_code not in (429, 503):
                raise click.ClickException(f"A post was answered {reply.status_code}: {reply.text}")
        time.sleep(0.15)
    return accepted


def audit(deployment: Deployment, accepted: list[str], wanted: int) -> bool:
    jobs = deployment.store.jobs.find(Search(limit=2 * wanted)).items
    reading = deployment.store.metrics.read()
    ended = {job.id for job in jobs if job.finished}
    flaws = {
        "never accepted": wanted - len(set(accepted)),
        "lost": len(set(accepted) - ended),
        "doubled": len({job.id for job in jobs} - set(accepted)),
        "ended twice": sum(reading.outcomes.values()) - len(ended),
        "wrong number of fronts": sum(
            deployment.fronts_of(job.id) != (job.state == "succeeded") for job in jobs
        ),
        "failed with attempts left": sum(j.state == "failed" and j.attempts < 3 for j in jobs),
    }
    print("outcomes:  ", reading.outcomes)
    print("attempts:  ", dict(sorted(Counter(job.attempts for job in jobs).items())))
    print("recoveries:", reading.recoveries)
    print("flaws:     ", flaws)
    return not any(flaws.values())


def soak(stack: str, count: int, seed: int, minutes: float) -> bool:
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        settings = Settings(data_dir=folder / "data", lease_seconds=LEASE_SECONDS)
        servers: list[Postgres | Redis] = []
        if stack != "embedded":
            postgres, redis = cleanup.enter_context(Postgres()), cleanup.enter_context(Redis())
            servers = [postgres, redis]
            settings = replace(settings, database_url=postgres.new_database(), broker_url=redis.url)
        deployment = cleanup.enter_context(Deployment(settings, folder))
        schema.migrate(deployment.store.database)
        faults = Faults(deployment, servers, seed)

        def unfinished() -> int:
            reading = deployment.store.metrics.read()
            return reading.queued + reading.running

        began = time.monotonic()
        deadline = began + 60 * minutes
        with ThreadPoolExecutor(1) as client:
            posting = client.submit(post_all, deployment, count, deadline)
            while (not posting.done() or unfinished()) and time.monotonic() < deadline:
                faults.strike()
        print(f"\n{stack}: {count} jobs in {time.monotonic() - began:.0f} s")
        print(f"faults:     {faults.done.total()}", dict(faults.done))
        return audit(deployment, posting.result(), count)


@click.command(help=__doc__.splitlines()[0])
@click.option("--stack", type=click.Choice(["embedded", "postgres-redis"]), help="Default: both.")
@click.option("--jobs", default=500, show_default=True)
@click.option("--seed", default=1, show_default=True, help="Chooses the faults.")
@click.option("--minutes", default=15.0, show_default=True, help="Give up on a stack after this.")
def main(stack: str | None, jobs: int, seed: int, minutes: float) -> None:
    stacks = [stack] if stack else ["embedded", "postgres-redis"]
    sound = [soak(name, jobs, seed, minutes) for name in stacks]
    sys.exit(not all(sound))


if __name__ == "__main__":
    main()
