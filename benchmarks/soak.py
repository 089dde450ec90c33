"""Post jobs while parts of the service are killed at random; no job or webhook may be lost.

python -m benchmarks.soak [--stack embedded] [--jobs 500]
"""

import random
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

import click
import psutil
import requests

from service.settings import Settings
from service.store import Job, Search, schema
from tests.support.deployment import Deployment
from tests.support.receiver import Receiver
from tests.support.scenarios import lasting
from tests.support.servers import Postgres, Redis

LEASE_SECONDS = 2


class Faults:
    """An API, two workers and a receiver of webhooks, and the things that can happen to them."""

    def __init__(
        self, deployment: Deployment, servers: list[Postgres | Redis], receiver: Receiver, seed: int
    ) -> None:
        self.done = Counter[str]()
        self._deployment = deployment
        self._receiver = receiver
        self._random = random.Random(seed)
        self._api = deployment.api()
        self._workers = [deployment.worker(), deployment.worker()]
        self._kinds: dict[str, Callable[[], None]] = {
            "worker killed": lambda: self._replace_worker(signal.SIGKILL),
            "worker terminated": lambda: self._replace_worker(signal.SIGTERM),
            "worker's child killed": self._kill_child,
            "worker paused": self._pause_worker,
            "API killed": self._replace_api,
            "receiver crashing": lambda: self._fail_receiver("crash"),
            "receiver answering 503": lambda: self._fail_receiver(503),
            "worker killed while the receiver hangs": self._kill_while_sending,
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

    def _fail_receiver(self, answer: str | int) -> None:
        self._receiver.answer = answer
        time.sleep(self._random.uniform(1, 4))
        self._receiver.answer = 204

    def _kill_while_sending(self) -> None:
        self._fail_receiver("hang")
        self._replace_worker(signal.SIGKILL)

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


def webhook_flaws(receiver: Receiver, secret: str, jobs: list[Job]) -> dict[str, int]:
    told = {call.event["data"]["id"]: call.event["data"] for call in receiver.taken()}
    ids = defaultdict(set)
    for call in receiver.calls:
        ids[call.event["data"]["id"]].add(call.id)
    return {
        "events lost": sum(job.id not in told for job in jobs),
        "events unlike their job": sum(
            job.id in told and told[job.id] != job.to_dict() for job in jobs
        ),
        "events with two ids": sum(len(each) > 1 for each in ids.values()),
        "bad signatures": sum(not call.is_signed_with(secret) for call in receiver.calls),
    }


def audit(
    deployment: Deployment, accepted: list[str], wanted: int, receiver: Receiver, secret: str
) -> bool:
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
        "logs with the secret": sum(
            secret.removeprefix("whsec_") in command.log.read_text()
            for command in deployment.commands
        ),
    } | webhook_flaws(receiver, secret, jobs)
    taken_again = sum(call.answer == 204 for call in receiver.calls) - len(receiver.taken())
    print("outcomes:  ", reading.outcomes)
    print("attempts:  ", dict(sorted(Counter(job.attempts for job in jobs).items())))
    print("recoveries:", reading.recoveries)
    print(f"webhooks:   {len(receiver.calls)} requests, {taken_again} for an event already taken")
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
        receiver = cleanup.enter_context(Receiver())
        secret = deployment.store.receivers.add("soak", receiver.url)
        faults = Faults(deployment, servers, receiver, seed)

        def unfinished() -> int:
            reading = deployment.store.metrics.read()
            return reading.queued + reading.running

        began = time.monotonic()
        deadline = began + 60 * minutes
        with ThreadPoolExecutor(1) as client:
            posting = client.submit(post_all, deployment, count, deadline)
            while (not posting.done() or unfinished()) and time.monotonic() < deadline:
                faults.strike()
        while deployment.store.metrics.read().undelivered_webhooks and time.monotonic() < deadline:
            time.sleep(0.5)
        print(f"\n{stack}: {count} jobs in {time.monotonic() - began:.0f} s")
        print(f"faults:     {faults.done.total()}", dict(faults.done))
        return audit(deployment, posting.result(), count, receiver, secret)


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
