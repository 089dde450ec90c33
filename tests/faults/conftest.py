from contextlib import closing

import pytest

from service.queue.broker import Broker
from tests.support.deployment import wait_for_end
from tests.support.solving import queue


@pytest.fixture
def announce(deployment):
    def send(*job_ids):
        with closing(Broker(deployment.settings)) as broker:
            broker.announce(*job_ids)

    return send


@pytest.fixture
def submit(deployment, announce):
    """What the API does with a scenario, for tests that need no API."""

    def store_and_announce(scenario):
        job_id = queue(deployment.store, scenario)
        announce(job_id)
        return job_id

    return store_and_announce


@pytest.fixture
def running(deployment):
    def wait(job_id, attempt=1):
        return deployment.wait_for_job(job_id, lambda j: j.attempts == attempt and j.progress > 0)

    return wait


@pytest.fixture
def kill_child(deployment):
    """Kills the process that solves, and lets its lease run out."""

    def kill(worker):
        (child,) = worker.children()
        child.kill()
        wait_for_end(child)
        deployment.expire_leases()

    return kill


@pytest.fixture
def succeeds_once(deployment):
    """The promise: one final state, and exactly one stored front."""

    def check(job_id, attempts=None):
        job = deployment.wait_for_job(job_id)
        assert (job.state, deployment.fronts_of(job_id)) == ("succeeded", 1)
        assert attempts in (None, job.attempts)
        return job

    return check
