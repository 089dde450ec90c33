import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime

import psutil
import psycopg
import pytest

from service.store import Search, StoreUnavailable, postgresql
from tests.support.scenarios import endless, lasting, tiny
from tests.support.solving import queue
from tests.support.waiting import wait_until


def assert_refused_for_now(response):
    assert response.status_code == 503
    assert int(response.headers["Retry-After"]) > 0


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_a_restart_of_postgresql_costs_no_job_and_no_attempt(
    deployment, postgres_server, running, succeeds_once
):
    service = deployment.serve()
    with closing(psycopg.connect(deployment.settings.database_url)) as connection:
        connection.execute("LOCK TABLE fronts IN SHARE MODE")  # No result before the restart.
        under_way, waiting = deployment.submit(lasting(1.5)), deployment.submit(tiny())
        running(under_way)
        postgres_server.stop()
    assert_refused_for_now(deployment.post("/v1/jobs", tiny()))
    assert_refused_for_now(deployment.get(f"/v1/jobs/{under_way}"))
    assert [deployment.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
    service.wait_for("Waiting for the database")

    postgres_server.start()
    assert deployment.get(f"/v1/jobs/{under_way}").status_code == 200
    for job_id in (under_way, waiting, deployment.submit(tiny())):
        succeeds_once(job_id, attempts=1)
    assert len(deployment.store.jobs.find(Search()).items) == 3
    assert len(service.records("Worker ready")) == 1


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_the_parts_may_start_before_the_database(deployment, postgres_server, succeeds_once):
    postgres_server.stop()
    deployment.api()
    deployment.worker()
    assert_refused_for_now(deployment.post("/v1/jobs", tiny()))
    postgres_server.start()
    succeeds_once(deployment.submit(tiny()), attempts=1)


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_a_frozen_postgresql_is_an_outage_and_not_an_endless_wait(
    store, postgres_server, monkeypatch
):
    job_id = queue(store, tiny())
    frozen = [first := psutil.Process(postgres_server.process.pid), *first.children()]
    try:
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        with monkeypatch.context() as patch, pytest.raises(StoreUnavailable):
            patch.setattr(postgresql, "ANSWER_SECONDS", 0.2)
            patch.setitem(postgresql.LIBPQ_DEFAULTS, "connect_timeout", 2)
            store.jobs.get(job_id)
    finally:
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.resume()
    assert store.jobs.get(job_id).state == "queued"


def test_everything_killed_at_once_as_in_a_power_cut(
    deployment, stack, request, running, succeeds_once
):
    service = deployment.serve()
    under_way, waiting = deployment.submit(endless()), deployment.submit(tiny())
    running(under_way)
    deployment.shorten(under_way)
    service.kill()
    deployment.store.close()
    if stack != "embedded":
        for server in map(request.getfixturevalue, ["postgres_server", "redis_server"]):
            server.stop()
            server.start()
    deployment.expire_leases()
    deployment.serve()
    succeeds_once(under_way, attempts=2)
    succeeds_once(waiting, attempts=1)


@contextmanager
def full_disk(processes, run_as):
    """The kernel refuses these processes' writes to any file, their log's included."""

    def limit(size):
        # As the processes' owner, who needs no privilege for it. Some may have ended.
        for process in processes:
            subprocess.run(["prlimit", f"--pid={process.pid}", f"--fsize={size}:"], **run_as)

    limit(0)
    try:
        yield
    finally:
        limit("unlimited")


def is_solving(worker):
    return sum(child.cpu_percent(0.3) for child in worker.children()) > 10


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a running process")
def test_a_full_disk_refuses_new_jobs_and_loses_no_accepted_one(
    deployment, stack, request, running, succeeds_once
):
    api, worker = deployment.api(), deployment.worker()
    under_way, waiting = deployment.submit(lasting(2)), deployment.submit(tiny())
    running(under_way)
    if stack == "embedded":
        server, writers = None, api.family() + worker.family()
    else:
        server = request.getfixturevalue("postgres_server")
        writers = [first := psutil.Process(server.process.pid), *first.children()]

    with full_disk(writers, server.run_as if server else {}):
        filled_at, stored = datetime.now(UTC), 0
        assert_refused_for_now(deployment.post("/v1/jobs", tiny()))
        wait_until(lambda: not is_solving(worker), "the search to end")
        with suppress(StoreUnavailable):
            stored = deployment.fronts_of(under_way)
    if server:  # PostgreSQL shuts down when it cannot write its log.
        server.stop()
        server.start()

    for job_id in (under_way, waiting, deployment.submit(tiny())):
        succeeds_once(job_id, attempts=1)
    assert len(deployment.store.jobs.find(Search()).items) == 3
    assert not stored or deployment.store.jobs.get(under_way).finished_at < filled_at
