"""Records what a released version offers and stores, for later versions to be held against.

    python -m tests.promises.record ENVIRONMENT

ENVIRONMENT is a virtual environment in which that version is installed. It is driven by its
commands and its API alone. What was recorded for a version is never recorded again.
"""

import gzip
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from service.settings import Settings
from tests.support.deployment import Deployment, wait_for_end
from tests.support.scenarios import ROOT, endless, lasting, tiny
from tests.support.servers import Postgres
from tests.support.waiting import wait_until

HERE = Path(__file__).parent
UNFINISHED = ("queued", "running")


class Recorder:
    def __init__(self, deployment):
        self.deployment = deployment
        self.keys = {name: self._add_key(name) for name in ("full", "read-only", "revoked")}
        deployment.run("keys", "revoke", "revoked")
        self.headers = {"Authorization": f"Bearer {self.keys['full']}"}
        self.posts = []

    def _add_key(self, name):
        flags = ["--read-only"] if name == "read-only" else []
        return self.deployment.run("keys", "add", name, *flags).stdout.strip()

    def get(self, path):
        reply = self.deployment.get(path, headers=self.headers)
        is_json = "json" in reply.headers["Content-Type"]
        return {"status": reply.status_code, "body": reply.json() if is_json else reply.text}

    def post(self, name, body, path="/v1/jobs"):
        reply = self.deployment.post(path, body, headers=self.headers | {"Idempotency-Key": name})
        assert reply.status_code == 202, reply.text
        self.posts.append({"path": path, "key": name, "body": body, "id": reply.json()["id"]})
        return f"{path}/{reply.json()['id']}"

    def wait(self, path, condition=lambda job: job["state"] not in UNFINISHED):
        wait_until(lambda: condition(self.get(path)["body"]), path)

    def wait_for_progress(self, path, attempt=1):
        self.wait(path, lambda job: job["attempts"] == attempt and job["progress"] > 0)

    def cancel(self, path):
        self.deployment.post(f"{path}/cancel", headers=self.headers)
        self.wait(path)

    def fill(self):
        """A job in each state, one that was canceled with a front, and a study."""
        self.deployment.api()
        self.cancel(self.post("canceled", tiny()))
        worker = self.deployment.worker()
        two_lines = json.loads((ROOT / "examples/two-lines.json").read_bytes())
        self.wait(self.post("two lines", two_lines | {"options": {"population": 6}}))
        timed = {"name": "Zürich 南昌", "starts_at": "2026-03-02T23:55:00+01:00"}
        self.wait(self.post("succeeded", tiny() | timed | {"metadata": {"desk": [1, None]}}))
        self.wait(self.post("left behind", tiny(max_buses=1) | {"time_limit_minutes": 15}))
        vary = {"strategy": ["all_stop", "combined"], "max_buses": [3]}
        self.wait(self.post("study", {"scenario": tiny(), "vary": vary}, "/v1/studies"))
        stopped = tiny(algorithm="nsga2", generations=100_000, max_seconds=600)
        self.wait_for_progress(path := self.post("canceled with a front", stopped))
        self.cancel(path)
        path = self.post("failed", endless())
        for attempt in (1, 2, 3):
            self.wait_for_progress(path, attempt)
            (child,) = worker.children()
            child.kill()
            wait_for_end(child)
            self.deployment.expire_leases()
        self.wait(path)
        self.wait_for_progress(path := self.post("running", lasting(2)))
        worker.kill()
        assert self.get(path)["body"]["state"] == "running"
        self.post("queued", tiny())

    def answers(self):
        paths = ["/v1/jobs", "/v1/jobs?limit=2", "/v1/jobs?q=z%C3%BCrich", "/v1/studies"]
        paths.append("/v1/jobs?cursor=" + self.get(paths[1])["body"]["next_cursor"])
        paths += [study["links"]["self"] for study in self.get("/v1/studies")["body"]["items"]]
        for job in self.get("/v1/jobs")["body"]["items"]:
            paths += [job["links"][part] for part in ("self", "scenario", "front", "plan")]
            plans = self.get(job["links"]["front"])["body"].get("plans", [])
            for plan in plans[:1] + plans[-1:]:
                paths += [f"/v1/plans/{plan['id']}{form}" for form in ("", "/orders.csv")]
        return {path: self.get(path) for path in [*paths, "/metrics"]}


def dumped(settings, postgres):
    if not settings.database_url:
        with closing(sqlite3.connect(settings.database.database)) as database:
            return "\n".join(database.iterdump())
    flags = ["--inserts", "--no-owner", "--no-comments"]
    dump = subprocess.check_output([postgres.programs / "pg_dump", *flags, settings.database_url])
    return "\n".join(line for line in dump.decode().splitlines() if not line.startswith("\\"))


def save(path, text):
    with path.open("xb") as file:
        file.write(gzip.compress(text.encode(), mtime=0))


def main(environment):
    program = environment / "bin/busbridge"
    folder = HERE / subprocess.check_output([program, "--version"], text=True).split()[-1]
    folder.mkdir()
    with Postgres() as postgres, tempfile.TemporaryDirectory() as scratch:
        for kind, url in {"sqlite": "", "postgresql": postgres.new_database()}.items():
            (here := Path(scratch, kind)).mkdir()
            with Deployment(Settings(here / "data", url), here, program) as deployment:
                recorder = Recorder(deployment)
                recorder.fill()
                record = {"keys": recorder.keys, "posts": recorder.posts}
                record["answers"] = recorder.answers()
                (contract := here / "openapi.yaml").write_bytes(
                    deployment.get("/openapi.yaml").content
                )
            record["dump"] = dumped(deployment.settings, postgres)
            save(folder / f"{kind}.json.gz", json.dumps(record))
        script = [environment / "bin/python", "-P", HERE / "interface.py", contract]
        save(folder / "interface.txt.gz", subprocess.check_output(script, text=True))


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
