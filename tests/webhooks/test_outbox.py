"""Events in the store. Nothing is sent here."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from itertools import pairwise

import pytest
from sqlalchemy import select, text, update

from service.store import Store, counters, tables, transitions
from service.store.database import Clock
from service.store.outbox import retry_seconds
from solver.notices import Notice
from tests.support.scenarios import tiny
from tests.support.solving import queue, queue_study
from tests.support.waiting import wait_until

BROKEN = Notice("broken", "Broken.")
EVENTS = tables.webhook_events


@pytest.fixture
def store(settings, receiver):
    """With one receiver, and leases that last as long as any test."""
    with closing(Store(replace(settings, lease_seconds=3600), patient=True)) as store:
        store.receivers.add("ops", receiver.url)
        yield store


def stored(store):
    return [json.loads(row.body) for row in store.database.read(select(EVENTS.c.body))]


def take_all(store):
    return [a for due in store.outbox.receivers_due() for a in store.outbox.take(due, 100)]


def change(store, table, **values):
    with store.database.write() as connection:
        connection.execute(update(table).values(**values))


def test_every_way_for_a_job_to_end_stores_one_event(store):
    canceled, failed, exhausted = (queue(store, tiny()) for _ in range(3))
    for _ in range(2):
        store.jobs.cancel(canceled)
    store.leases.fail(store.leases.claim(failed), BROKEN)
    store.leases.hand_back(store.leases.claim(exhausted))
    for _ in range(3):
        assert len(stored(store)) == 2
        store.leases.claim(exhausted)
        change(store, tables.jobs, lease_until=0)
        store.leases.recover_silent()

    events = {event["data"]["id"]: event for event in stored(store)}
    assert len(stored(store)) == 3
    for job_id, kind in (
        (canceled, "job.canceled"),
        (failed, "job.failed"),
        (exhausted, "job.failed"),
    ):
        job = store.jobs.get(job_id).to_dict()
        assert events[job_id] == {"type": kind, "timestamp": job["finished_at"], "data": job}


def test_a_job_that_could_not_be_ended_has_no_event(store, monkeypatch):
    job_id = queue(store, tiny())
    monkeypatch.setattr(counters, "add", lambda *_: 1 / 0)  # The transaction's last step.
    with pytest.raises(ZeroDivisionError):
        store.jobs.cancel(job_id)
    assert (store.jobs.get(job_id).state, stored(store)) == ("queued", [])


def test_a_study_sends_one_event_when_its_last_job_ends(store):
    study = queue_study(store, tiny(), seeds=[1, 2, 3])
    lease = store.leases.claim(study.rows[0].job_id)
    store.studies.cancel(study.id)
    assert stored(store) == []
    store.leases.fail(lease, BROKEN)
    store.studies.cancel(study.id)
    (event,) = stored(store)
    assert (event["type"], event["data"]) == ("study.failed", store.studies.get(study.id).to_dict())


def wait_for_a_lock_or(store, call):
    waiting = text(
        "SELECT 1 FROM pg_stat_activity "
        "WHERE datname = current_database() AND wait_event_type = 'Lock'"
    )
    wait_until(lambda: call.done() or store.database.read(waiting))


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_a_study_whose_last_jobs_end_at_once_sends_one_event(store):
    first, second = queue_study(store, tiny(), seeds=[1, 2]).rows
    lease = store.leases.claim(first.job_id)
    with ThreadPoolExecutor() as pool, store.database.write() as connection:
        transitions.cancel(connection, tables.jobs.c.id == second.job_id)
        wait_for_a_lock_or(store, pool.submit(store.leases.fail, lease, BROKEN))
    assert [event["type"] for event in stored(store)] == ["study.failed"]


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_a_job_ends_although_its_receiver_is_just_being_removed(store):
    job_id = queue(store, tiny())
    with ThreadPoolExecutor() as pool, store.database.write() as connection:
        connection.execute(tables.webhook_receivers.delete())
        wait_for_a_lock_or(store, ending := pool.submit(store.jobs.cancel, job_id))
    assert (ending.result().state, stored(store)) == ("canceled", [])


def test_a_receiver_gets_only_what_ends_while_it_is_named(store, receiver):
    store.jobs.cancel(queue(store, tiny()))
    store.receivers.add("later", receiver.url)
    store.jobs.cancel(queue(store, tiny()))
    assert [(r.name, r.undelivered) for r in store.receivers.all()] == [("ops", 2), ("later", 1)]
    attempts = take_all(store)
    assert store.receivers.remove("ops") == 2
    for attempt in attempts:
        store.outbox.settle(attempt, "answered 500")
    assert store.metrics.read().undelivered_webhooks == 1


def test_workers_that_look_at_once_share_the_events_out(store):
    for _ in range(6):
        store.jobs.cancel(queue(store, tiny()))
    (due,) = store.outbox.receivers_due()
    with ThreadPoolExecutor(6) as pool:
        shares = list(pool.map(store.outbox.take, [due] * 6, [2] * 6))
    ids = [attempt.event_id for share in [*shares, take_all(store)] for attempt in share]
    assert len(ids) == len(set(ids)) == 6


def test_an_event_whose_worker_fell_silent_is_taken_again_with_its_id(store):
    store.jobs.cancel(queue(store, tiny()))
    (first,) = take_all(store)
    change(store, EVENTS, due_at=0)
    store.outbox.renew([first])
    assert take_all(store) == []
    change(store, EVENTS, due_at=0)
    assert take_all(store) == [replace(first, number=2)]
    held_until = store.database.read(select(EVENTS.c.due_at))
    store.outbox.settle(first, "answered 500")
    assert store.database.read(select(EVENTS.c.due_at)) == held_until


def test_an_event_is_given_up_a_day_after_its_first_attempt(store):
    store.jobs.cancel(queue(store, tiny()))
    change(store, EVENTS, stored_at=Clock() - 7 * 86_400)  # No worker ran for a week.
    assert store.metrics.read().oldest_undelivered_seconds > 6 * 86_400
    outcomes = []
    for hours in (23, 2, 0):
        outcomes += [store.outbox.settle(attempt, "answered 500") for attempt in take_all(store)]
        change(store, EVENTS, due_at=0, first_tried_at=EVENTS.c.first_tried_at - hours * 3600)
    assert outcomes == ["failed", "failed", "given_up"]
    reading = store.metrics.read()
    assert reading.webhook_attempts == {"delivered": 0, "failed": 2, "given_up": 1}
    assert (reading.undelivered_webhooks, reading.oldest_undelivered_seconds) == (0, 0)


def test_retries_start_soon_and_slow_down():
    waits = [retry_seconds(failures) for failures in range(1, 5000)]
    assert (waits[0], waits[-1]) == (2, 600)
    assert all(earlier <= later for earlier, later in pairwise(waits))
