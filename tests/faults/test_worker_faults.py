import signal
import time
from contextlib import closing

import psutil
from sqlalchemy import text, true, update

from service.store import Store, StoreUnavailable, sqlite, tables
from tests.support.deployment import wait_for_end
from tests.support.scenarios import endless, tiny
from tests.support.solving import queue_study
from tests.support.waiting import wait_until

NEVER = 1e12  # on the database's clock


def test_the_job_of_a_killed_worker_runs_again(deployment, submit, running, succeeds_once):
    worker = deployment.worker()
    job_id = submit(endless())
    running(job_id)
    deployment.shorten(job_id)
    (child,) = worker.children()
    worker.process.kill()
    wait_for_end(child)
    deployment.expire_leases()
    deployment.worker()
    succeeds_once(job_id, attempts=2)
    assert deployment.store.metrics.read().recoveries["lease_expired"] == 1


def test_a_killed_child_is_replaced_and_its_job_runs_again(
    deployment, submit, running, kill_child, succeeds_once
):
    worker = deployment.worker()
    job_id = submit(endless())
    running(job_id)
    deployment.shorten(job_id)
    kill_child(worker)
    succeeds_once(job_id, attempts=2)


def test_a_job_that_takes_three_workers_down_fails_and_spares_the_next(
    deployment, submit, running, kill_child, succeeds_once
):
    worker = deployment.worker()
    deadly, harmless = submit(endless()), submit(tiny())
    for attempt in (1, 2, 3):
        running(deadly, attempt)
        kill_child(worker)
    job = deployment.wait_for_job(deadly)
    assert (job.state, job.attempts, job.error["code"]) == ("failed", 3, "attempts_exhausted")
    assert deployment.fronts_of(deadly) == 0
    succeeds_once(harmless, attempts=1)


def pause_until_its_lease_is_out(worker, settings):
    """Outside a transaction: until it ended, its locks would hold up all the others."""
    with closing(Store(settings)) as store:
        while True:
            worker.signal_all(signal.SIGSTOP)
            wait_until(lambda: all(p.status() == psutil.STATUS_STOPPED for p in worker.family()))
            try:
                with store.database.write() as connection:
                    if connection.dialect.name == "postgresql":
                        connection.execute(text("LOCK TABLE jobs IN EXCLUSIVE MODE NOWAIT"))
                    connection.execute(update(tables.jobs).values(lease_until=0))
                return
            except StoreUnavailable:
                worker.signal_all(signal.SIGCONT)
                time.sleep(0.05)


def test_a_paused_worker_that_wakes_late_overwrites_nothing(
    deployment, submit, running, succeeds_once, monkeypatch
):
    sleeper = deployment.worker()
    job_id = submit(endless())
    running(job_id)
    deployment.shorten(job_id)
    with monkeypatch.context() as patch:
        patch.setattr(sqlite, "BUSY_SECONDS", 0.2)
        pause_until_its_lease_is_out(sleeper, deployment.settings)
    successor = deployment.worker()
    job, front = succeeds_once(job_id, attempts=2), deployment.store.plans.front(job_id)

    successor.kill()
    sleeper.signal_all(signal.SIGCONT)
    sleeper.wait_for("Job dropped")
    assert (succeeds_once(job_id), deployment.store.plans.front(job_id)) == (job, front)
    succeeds_once(submit(tiny()), attempts=1)


def test_sigterm_hands_the_job_back_without_using_an_attempt(
    deployment, submit, running, succeeds_once
):
    worker = deployment.worker()
    job_id = submit(endless())
    running(job_id)
    deployment.shorten(job_id)
    assert worker.stop() == 0
    job = deployment.store.jobs.get(job_id)
    assert (job.state, job.attempts, job.plan_id) == ("queued", 0, None)
    assert deployment.store.workers.alive() == 0
    deployment.worker()
    succeeds_once(job_id, attempts=1)


def test_two_workers_racing_over_doubled_messages_solve_each_job_once(
    deployment, submit, announce, running, succeeds_once
):
    workers = deployment.worker(concurrency=2)
    running(long_one := submit(endless()))
    succeeds_once(beside_it := submit(tiny()), attempts=1)
    deployment.store.jobs.cancel(long_one)
    deployment.wait_for_job(long_one)
    job_ids = [beside_it] + [submit(tiny(seed=seed)) for seed in range(12)]
    announce(*job_ids, *job_ids)
    for job_id in job_ids:
        succeeds_once(job_id, attempts=1)
    announce(*job_ids)
    job_ids.append(submit(tiny()))
    succeeds_once(job_ids[-1], attempts=1)
    starts = workers.records("Job started")
    assert sorted(start["job_id"] for start in starts) == sorted([long_one, *job_ids])
    assert len({start["pid"] for start in starts}) == 2


def test_a_direct_job_starts_before_a_study_and_a_canceled_one_never(
    deployment, submit, announce, succeeds_once
):
    rows = [row.job_id for row in queue_study(deployment.store, tiny(), seeds=range(3)).rows]
    announce(*rows)
    canceled, direct = submit(tiny()), submit(tiny())
    deployment.store.jobs.cancel(canceled)
    deployment.change_jobs(true(), announced_at=NEVER)  # No sweep makes up for a lost message.
    worker = deployment.worker()
    for job_id in [direct, *rows]:
        succeeds_once(job_id, attempts=1)
    assert [start["job_id"] for start in worker.records("Job started")] == [direct, *rows]
