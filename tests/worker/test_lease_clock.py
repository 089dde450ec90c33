"""Leases on the real clock. Other tests let them run out by changing the row."""

from contextlib import closing
from dataclasses import replace

from sqlalchemy import select, update

from service.store import Store, tables
from tests.support.scenarios import tiny
from tests.support.solving import queue
from tests.support.waiting import wait_until
from worker.flag import Flag
from worker.heartbeat import Heartbeat


def test_a_lease_that_nobody_renews_runs_out(settings):
    with closing(Store(replace(settings, lease_seconds=0.5))) as store:
        lease = store.leases.claim(queue(store, tiny()))
        assert wait_until(store.leases.recover_silent) == {lease.job_id: "queued"}


def test_heartbeats_keep_the_lease_of_a_search_that_reports_no_progress(store):
    lease = store.leases.claim(queue(store, tiny()))
    with Heartbeat(store, lease, 0.5, Flag()):
        for _ in range(2):
            with store.database.write() as connection:
                connection.execute(update(tables.jobs).values(lease_until=0))
            wait_until(lambda: store.database.read(select(tables.jobs.c.lease_until))[0][0])
            assert store.leases.recover_silent() == {}
