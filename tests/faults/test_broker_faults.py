import signal
import sqlite3
from contextlib import closing

import pytest

from tests.support.scenarios import lasting, tiny
from tests.support.solving import queue
from tests.support.waiting import wait_until

with_redis = pytest.mark.parametrize("stack", ["postgres-redis"])
embedded = pytest.mark.parametrize("stack", ["embedded"])


def test_a_job_whose_message_was_never_sent_runs(deployment, succeeds_once):
    job_id = queue(deployment.store, tiny())
    deployment.worker()
    succeeds_once(job_id, attempts=1)
    assert deployment.store.metrics.read().recoveries["message_resent"] >= 1


@with_redis
def test_redis_restarted_empty_loses_no_job(deployment, redis_server, running, succeeds_once):
    deployment.serve()
    under_way, waiting = deployment.submit(lasting(1.5)), deployment.submit(tiny())
    running(under_way)
    redis_server.stop()
    posted_meanwhile = deployment.submit(tiny())
    assert deployment.get("/readyz").status_code == 503
    succeeds_once(under_way, attempts=1)
    redis_server.start()
    for job_id in (waiting, posted_meanwhile, deployment.submit(tiny())):
        succeeds_once(job_id, attempts=1)
    deployment.wait_for_status("/readyz", 200)
    assert len(deployment.commands[0].records("Worker ready")) == 1


@with_redis
def test_a_redis_that_hangs_holds_up_no_submission(deployment, redis_server, succeeds_once):
    deployment.serve()
    redis_server.process.send_signal(signal.SIGSTOP)
    try:
        job_id = deployment.submit(tiny())
        assert deployment.get("/readyz").status_code == 503
    finally:
        redis_server.process.send_signal(signal.SIGCONT)
    succeeds_once(job_id, attempts=1)


@with_redis
def test_a_worker_may_start_and_stop_while_redis_is_down(deployment, redis_server):
    redis_server.stop()
    worker = deployment.worker()
    worker.wait_for("Waiting for the broker")
    assert worker.stop() == 0
    assert not worker.records("The worker did not stop in time")


@embedded
def test_a_locked_embedded_broker_holds_up_no_submission_and_keeps_no_rows(
    deployment, succeeds_once
):
    deployment.serve()
    with closing(sqlite3.connect(deployment.settings.embedded_broker.database)) as broker:
        broker.execute("BEGIN IMMEDIATE")
        job_ids = [deployment.submit(tiny()) for _ in range(5)]
        assert {deployment.store.jobs.get(job_id).state for job_id in job_ids} == {"queued"}
        broker.rollback()
        for job_id in job_ids:
            succeeds_once(job_id, attempts=1)
        wait_until(lambda: broker.execute("SELECT * FROM kombu_message").fetchall() == [])
