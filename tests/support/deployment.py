"""Real `busbridge` processes that share one database and one broker, and a client of their API."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil
import requests
from sqlalchemy import func, select, update

from service.settings import Settings
from service.store import Store, tables
from tests.support.servers import free_port
from tests.support.waiting import wait_until

BUSBRIDGE = Path(sys.executable).with_name("busbridge")
# No lease runs out by itself, however slow the machine. A test that needs it says `expire_leases`.
LONG_LEASE_SECONDS = 3_600


def environment(settings):
    ours = {
        "BUSBRIDGE_DATA_DIR": str(settings.data_dir),
        "BUSBRIDGE_DATABASE_URL": settings.database_url,
        "BUSBRIDGE_BROKER_URL": settings.broker_url,
        "BUSBRIDGE_LEASE_SECONDS": str(settings.lease_seconds),
        "BUSBRIDGE_MAX_QUEUED_JOBS": str(settings.max_queued_jobs),
    }
    return {k: v for k, v in os.environ.items() if not k.startswith("BUSBRIDGE_")} | ours


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for_end(*processes):
    wait_until(lambda: not any(map(is_alive, processes)), "the processes to end")


class Command:
    """A running command, in a process group of its own as it would be in a terminal."""

    def __init__(self, arguments, log, **options):
        self.log = log
        with log.open("ab") as output:
            self.process = psutil.Popen(
                arguments, stdout=output, stderr=output, start_new_session=True, **options
            )

    def children(self):
        return [child for child in self.process.children(recursive=True) if is_alive(child)]

    def family(self):
        return [self.process, *self.children()]

    def signal_all(self, number):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, number)

    def kill(self):
        if self.process.returncode is None:
            family = self.family()
            self.signal_all(signal.SIGKILL)
            self.process.wait()
            wait_for_end(*family)

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def records(self, message=""):
        """The JSON log lines whose message starts so."""
        lines = self.log.read_text().split("\n")[:-1]
        records = [json.loads(line) for line in lines if line.startswith("{")]
        return [record for record in records if record["message"].startswith(message)]

    def wait_for(self, message, count=1):
        def seen():
            assert is_alive(self.process), self.log.read_text()
            return self.records(message)[count - 1 :]

        return wait_until(seen, f"{message!r} in the log", seconds=300)[0]


class Deployment:
    """Everything that it started is killed on leaving the `with` block.

    Leases are long, unless the settings choose their length.
    """

    def __init__(self, settings, folder, program=BUSBRIDGE):
        if settings.lease_seconds == Settings.lease_seconds:
            settings = replace(settings, lease_seconds=LONG_LEASE_SECONDS)
        self.settings = settings
        self.folder = folder
        self.program = program
        self.store = Store(settings, patient=True)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.commands = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for command in self.commands:
            command.kill()
        self.store.close()

    def run(self, *arguments, **variables):
        return subprocess.run(
            [self.program, *arguments],
            env=environment(self.settings) | variables,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=120,
        )

    def start(self, *arguments, **variables):
        log = self.folder / f"{len(self.commands)}-{arguments[0]}.log"
        options = {"env": environment(self.settings) | variables, "cwd": self.folder}
        self.commands.append(Command([self.program, *arguments], log, **options))
        return self.commands[-1]

    def serve(self, *arguments):
        command = self.start("serve", "--port", str(self.port), *arguments)
        command.wait_for("Worker ready")
        self.wait_for_status("/readyz", 200)
        return command

    def api(self, *arguments):
        command = self.start("api", "--port", str(self.port), *arguments)
        command.wait_for("Listening")
        self.wait_for_status("/healthz", 200)
        return command

    def worker(self, concurrency=1):
        command = self.start("worker", "--concurrency", str(concurrency))
        command.wait_for("Worker ready", count=concurrency)
        return command

    def get(self, path, **options):
        return requests.get(self.url + path, timeout=60, **options)

    def post(self, path, body=None, **options):
        return requests.post(self.url + path, json=body, timeout=60, **options)

    def wait_for_status(self, path, status):
        def answers():
            with suppress(requests.ConnectionError):
                return self.get(path).status_code == status

        wait_until(answers, f"{status} from {path}")

    def submit(self, scenario):
        response = self.post("/v1/jobs", scenario)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def wait_for_job(self, job_id, condition=lambda job: job.finished):
        def job_if_so():
            job = self.store.jobs.get(job_id)
            assert condition(job) or not job.finished, job
            return job if condition(job) else None

        return wait_until(job_if_so, f"job {job_id}")

    def expire_leases(self):
        """What time does to the leases of workers that are dead or paused."""
        self.change_jobs(tables.jobs.c.state == "running", lease_until=0)

    def shorten(self, job_id):
        """The job's next attempt ends in a moment. One that is under way goes on."""
        self.change_jobs(tables.jobs.c.id == job_id, varied={"population": 8, "generations": 2})

    def change_jobs(self, which, **values):
        with self.store.database.write() as connection:
            connection.execute(update(tables.jobs).where(which).values(**values))

    def fronts_of(self, job_id):
        """How many fronts the job has, counted by their recommended plans."""
        plans = tables.plans.c
        query = select(func.count()).where(plans.job_id == job_id, plans.recommended)
        return self.store.database.read(query)[0][0]
