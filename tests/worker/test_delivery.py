from concurrent.futures import ThreadPoolExecutor

import pytest

from solver.solve import warm_up
from tests.support.scenarios import lasting, tiny
from tests.support.solving import queue, queue_study
from tests.support.waiting import wait_until
from worker.delivery import Delivery
from worker.flag import Flag


@pytest.fixture
def stopping():
    return Flag()


@pytest.fixture
def delivery(store, broker, stopping):
    warm_up()
    return Delivery(store, broker, lease_seconds=15, threads=1, stopping=stopping)


def test_a_solved_job_has_its_result_and_its_times_in_order(store, delivery):
    job_id = queue(store, tiny())
    delivery.handle(job_id)
    job = store.jobs.get(job_id)
    assert (job.state, job.attempts, job.progress, job.error) == ("succeeded", 1, 1, None)
    assert job.created_at <= job.started_at <= job.finished_at
    assert job.summary["passengers"] == store.plans.get(job.plan_id)[0]["served"] == 190


def test_a_solver_error_fails_the_job_with_its_reason(store, delivery):
    broken = tiny()
    del broken["bus"]
    job_id = queue(store, broken)
    delivery.handle(job_id)
    job = store.jobs.get(job_id)
    assert (job.state, job.attempts, job.error["code"]) == ("failed", 1, "solver_error")
    assert "KeyError: 'bus'" in job.error["detail"]


def test_a_scenario_that_the_solver_refuses_fails_with_that_fault(store, delivery):
    job_id = queue(store, tiny(boarding="even", strategy="flexible"))
    delivery.handle(job_id)
    assert store.jobs.get(job_id).error["pointer"].startswith("/options")


def test_a_canceled_job_keeps_its_best_front(store, delivery):
    job_id = queue(store, lasting(100))
    with ThreadPoolExecutor() as pool:
        pool.submit(delivery.handle, job_id)
        wait_until(lambda: store.jobs.get(job_id).progress > 0)
        store.jobs.cancel(job_id)
    job = store.jobs.get(job_id)
    assert (job.state, job.stopped_by) == ("canceled", "cancel")
    assert store.plans.get(job.plan_id)[0]["unserved"] == 0


def test_a_cancel_just_before_a_shutdown_still_keeps_the_front(store, delivery, stopping):
    job_id = queue(store, lasting(100))
    with ThreadPoolExecutor() as pool:
        pool.submit(delivery.handle, job_id)
        wait_until(lambda: store.jobs.get(job_id).progress > 0)
        store.jobs.cancel(job_id)
        stopping.set()
    assert store.jobs.get(job_id).state == "canceled"
    assert store.plans.front(job_id).plans


def test_a_study_job_that_gives_way_gets_its_message_back(store, broker, delivery):
    (row,) = queue_study(store, tiny(), seeds=[1]).rows
    direct = queue(store, tiny())
    delivery.handle(row.job_id)
    assert [store.jobs.get(job).state for job in (direct, row.job_id)] == ["succeeded", "queued"]
    assert wait_until(broker.depth) == 1


def test_a_worker_that_is_stopping_starts_nothing(store, broker, delivery, stopping):
    job_id = queue(store, tiny())
    stopping.set()
    delivery.handle(job_id)
    assert store.jobs.get(job_id).attempts == 0
    assert wait_until(broker.depth) == 1
