"""What a released version stored opens whole. `record.py` made the stores, with that version."""

import csv
import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.conftest import migrated
from tests.service.conftest import client_of
from tests.support.deployment import Deployment

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/sqlite.json.gz"))
# What is new for each request, and the gauges that move with the clock.
PASSING = ("request_id", "busbridge_workers", "busbridge_oldest_queued_job_seconds")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def record(request, blank_settings):
    """Also puts that version's store in place, as it left it."""
    kind = blank_settings.database.get_backend_name()
    record = json.loads(gzip.decompress((request.param / f"{kind}.json.gz").read_bytes()))
    if kind == "sqlite":
        blank_settings.data_dir.mkdir()
        with closing(sqlite3.connect(blank_settings.database.database)) as database:
            database.executescript(record["dump"])
    else:
        with psycopg.connect(blank_settings.database_url) as database:
            database.execute(record["dump"])
    return record


@pytest.fixture
def client(record, blank_settings):
    with client_of(migrated(blank_settings)) as client:
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {record['keys']['full']}"
        yield client


def differences(old, new, at):
    """An object may have more members than it had. All else is as it was."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - PASSING:
            yield from differences(old[key], new.get(key, "nothing"), f"{at}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for position, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{at}[{position}]")
    elif old != new or type(old) is not type(new):
        yield f"{at} was {old!r:.200} and is {new!r:.200}"


def read(path, text):
    """A column keeps its place, and later ones may follow."""
    if path.endswith(".csv"):
        return [dict(enumerate(row)) for row in csv.reader(text.splitlines())]
    families = text_string_to_metric_families(text)
    return {
        f"{sample.name}{sample.labels or ''}": sample.value
        for family in families
        for sample in family.samples
    }


def test_each_old_field_of_each_old_answer_is_unchanged(record, client):
    states = {job["state"] for job in record["answers"]["/v1/jobs"]["body"]["items"]}
    assert states == {"queued", "running", "succeeded", "failed", "canceled"}
    found = []
    for path, old in record["answers"].items():
        reply = client.get(path)
        new = {"status": reply.status_code, "body": reply.json if reply.is_json else reply.text}
        if isinstance(old["body"], str):
            old["body"], new["body"] = read(path, old["body"]), read(path, new["body"])
        found += differences(old, new, path)
    assert found == []


def test_keys_keep_their_rights(record, client):
    def statuses(secret):
        key = {"Authorization": f"Bearer {secret}"}
        post = client.post("/v1/jobs", json=record["posts"][0]["body"], headers=key)
        return client.get("/v1/jobs", headers=key).status_code, post.status_code

    assert {name: statuses(secret) for name, secret in (record["keys"] | {"": ""}).items()} == {
        "full": (200, 202),
        "read-only": (200, 403),
        "revoked": (401, 401),
        "": (401, 401),
    }


def test_a_post_that_is_repeated_across_the_upgrade_makes_no_second_job(record, client):
    for post in record["posts"]:
        key = {"Idempotency-Key": post["key"]}
        assert client.post(post["path"], json=post["body"], headers=key).json["id"] == post["id"]


def test_an_old_plan_scores_as_it_did_and_can_be_replanned(record, client):
    solved = [job for job in record["answers"]["/v1/jobs"]["body"]["items"] if job["plan_id"]]
    assert len(solved) >= 5
    for job in solved:
        scenario, plan = (record["answers"][job["links"][p]]["body"] for p in ("scenario", "plan"))
        scored = client.post("/v1/plans/evaluate", json={"scenario": scenario, "plan": plan}).json
        assert scored["violations"] == []
        for figure in ("cost", "delay_minutes", "finish_minute", "served", "unserved"):
            assert scored[figure] == pytest.approx(plan[figure])
        replanned = client.post(f"/v1/plans/{plan['id']}/replan", json={"now_minute": 5})
        assert replanned.status_code == 202, replanned.text


@pytest.mark.slow
def test_the_jobs_that_were_queued_and_running_succeed(record, blank_settings, tmp_path):
    ids = {post["key"]: post["id"] for post in record["posts"]}
    with Deployment(blank_settings, tmp_path) as deployment:
        assert "busbridge migrate" in deployment.run("worker").stderr
        deployment.expire_leases()
        deployment.serve()
        for state, attempts in (("queued", 1), ("running", 2)):
            job = deployment.wait_for_job(ids[state])
            assert (job.state, job.attempts) == ("succeeded", attempts)
            assert deployment.fronts_of(job.id) == 1
