from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from sqlalchemy import update
from sqlalchemy.exc import IntegrityError

from service.store import tables
from solver.notices import Notice
from tests.support.scenarios import tiny
from tests.support.solving import queue, queue_study


def let_leases_run_out(store):
    with store.database.write() as connection:
        connection.execute(update(tables.jobs).values(lease_until=0))


def test_of_many_simultaneous_claims_one_wins(store):
    job_id = queue(store, tiny())
    with ThreadPoolExecutor(8) as pool:
        leases = [lease for lease in pool.map(store.leases.claim, [job_id] * 8) if lease]
    assert [(lease.job_id, lease.attempt) for lease in leases] == [(job_id, 1)]


def test_a_second_delivery_claims_nothing_although_other_jobs_wait(store):
    first, second = queue(store, tiny()), queue(store, tiny())
    assert store.leases.claim(first).job_id == first
    assert store.leases.claim(first) is None
    assert store.jobs.get(second).state == "queued"


def test_direct_jobs_go_before_a_study_whatever_the_message_names(store):
    rows = [row.job_id for row in queue_study(store, tiny(), seeds=[1, 2]).rows]
    direct = [queue(store, tiny()), queue(store, tiny())]
    assert [store.leases.claim(rows[1]).job_id for _ in range(4)] == direct + rows


def test_a_job_canceled_while_queued_is_never_claimed(store):
    job_id = queue(store, tiny())
    job = store.jobs.cancel(job_id)
    assert (job.state, job.started_at, job.attempts) == ("canceled", None, 0)
    assert job.finished_at >= job.created_at
    assert store.leases.claim(job_id) is None


def test_a_cancel_leaves_a_finished_job_alone(store, result):
    job_id = queue(store, tiny())
    store.leases.finish(store.leases.claim(job_id), result())
    before = store.jobs.get(job_id)
    assert store.jobs.cancel(job_id) == before


def test_a_renewal_saves_a_lease_and_progress_never_falls(store):
    lease = store.leases.claim(queue(store, tiny()))
    let_leases_run_out(store)
    store.leases.renew(lease, 0.5)
    store.leases.renew(lease, 0.25)
    assert store.leases.recover_silent() == {}
    assert store.jobs.get(lease.job_id).progress == 0.5


def test_a_worker_that_lost_its_lease_can_change_nothing(store, result):
    job_id = queue(store, tiny())
    stale = store.leases.claim(job_id)
    let_leases_run_out(store)
    assert store.leases.recover_silent() == {job_id: "queued"}
    successor = store.leases.claim(job_id)
    before = store.jobs.get(job_id)

    store.leases.renew(stale, 0.9)
    assert store.leases.cancel_requested(stale) is None
    assert store.leases.finish(stale, result()) is None
    assert store.leases.fail(stale, Notice("late", "Late.")) is None
    assert store.leases.hand_back(stale) is None
    assert (store.jobs.get(job_id), store.plans.front(job_id)) == (before, None)
    assert store.leases.finish(successor, result()) == "succeeded"


def test_the_third_silence_fails_the_job_with_the_reason(store):
    job_id = queue(store, tiny())
    for expected in ("queued", "queued", "failed"):
        store.leases.claim(job_id)
        let_leases_run_out(store)
        assert store.leases.recover_silent() == {job_id: expected}
    job = store.jobs.get(job_id)
    assert (job.attempts, job.error["code"]) == (3, "attempts_exhausted")


def test_handing_back_uses_no_attempt_but_still_fences(store):
    job_id = queue(store, tiny())
    earlier = []
    for _ in range(4):
        earlier.append(store.leases.claim(job_id))
        assert store.leases.hand_back(earlier[-1]) == "queued"
    assert store.leases.claim(job_id).attempt == 1
    assert [store.leases.hand_back(lease) for lease in earlier] == [None] * 4


def test_a_canceled_job_whose_worker_dies_does_not_run_again(store):
    lease = store.leases.claim(queue(store, tiny()))
    assert store.jobs.cancel(lease.job_id).state == "running"
    assert store.leases.cancel_requested(lease) is True
    let_leases_run_out(store)
    assert store.leases.recover_silent() == {lease.job_id: "canceled"}


def test_a_front_is_stored_whole_or_not_at_all(store, result):
    lease = store.leases.claim(queue(store, tiny()))
    good = result()
    with pytest.raises(IntegrityError):
        store.leases.finish(lease, replace(good, plan_rows=good.plan_rows * 2))
    assert store.jobs.get(lease.job_id).state == "running"
    assert store.plans.front(lease.job_id) is None
    assert store.leases.finish(lease, good) == "succeeded"


def test_the_metrics_count_what_happened(store, result):
    solved, failed, canceled, running, waiting = (queue(store, tiny()) for _ in range(5))
    done = result()
    done.job_values["solve_seconds"] = 2.0
    store.leases.finish(store.leases.claim(solved), done)
    store.leases.fail(store.leases.claim(failed), Notice("broken", "Broken."))
    store.jobs.cancel(canceled)
    store.jobs.cancel(canceled)
    store.leases.hand_back(store.leases.claim(running))
    store.leases.claim(running)

    reading = store.metrics.read()
    assert (reading.queued, reading.running) == (1, 1)
    assert reading.outcomes == {"succeeded": 1, "failed": 1, "canceled": 1}
    assert reading.recoveries == {"lease_expired": 0, "handed_back": 1, "message_resent": 0}
    assert reading.solve_seconds_buckets[:4] == [(0.5, 0), (1, 0), (2.5, 1), (5, 1)]
    assert reading.solve_seconds_sum == 2
    assert reading.oldest_queued_seconds > 0
    store.jobs.cancel(waiting)
    assert store.metrics.read().oldest_queued_seconds == 0


def test_a_worker_counts_as_alive_until_it_leaves_or_falls_silent(store):
    for name in ("1@north", "2@south", "2@south"):
        store.workers.report(name)
    assert (store.workers.alive(), store.workers.alive("north")) == (2, 1)
    store.workers.leave("1@north")
    assert store.workers.alive() == 1
    with store.database.write() as connection:
        connection.execute(update(tables.workers).values(alive_until=0))
    assert store.workers.alive() == 0
