from sqlalchemy import update

from service.store import tables
from tests.support.scenarios import tiny
from tests.support.solving import queue
from tests.support.waiting import wait_until
from worker.sweeper import Sweeper


def age_everything(store):
    with store.database.write() as connection:
        connection.execute(update(tables.jobs).values(announced_at=0, lease_until=0))


def test_lost_messages_are_sent_again_once_however_many_sweeps_follow(store, broker):
    sweeper = Sweeper(store, broker, 15, "a@host")
    for _ in range(3):
        queue(store, tiny())
    for _ in range(5):
        age_everything(store)
        sweeper.sweep_messages()
        wait_until(lambda: broker.depth() >= 3)
    assert store.metrics.read().recoveries["message_resent"] == broker.depth() == 3


def test_a_job_that_was_just_stored_is_not_sent_again(store, broker, monkeypatch):
    queue(store, tiny())
    sweeper = Sweeper(store, broker, 15, "a@host")
    monkeypatch.setattr(sweeper, "_interval", 600)
    sweeper.sweep_messages()
    assert store.metrics.read().recoveries["message_resent"] == 0


def test_the_first_sweep_after_a_gap_gives_holders_a_turn_to_renew(store, broker):
    job_id = store.leases.claim(queue(store, tiny())).job_id
    age_everything(store)
    sweeper = Sweeper(store, broker, 15, "a@host")
    sweeper.sweep_leases()
    assert store.jobs.get(job_id).state == "running"
    sweeper.sweep_leases()
    assert store.jobs.get(job_id).state == "queued"
    assert wait_until(broker.depth) == 1
