"""Behind a real PgBouncer in transaction mode, where processes share their sessions."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import psycopg
import pytest

from service.store import Search, Store
from tests.conftest import migrated
from tests.support.deployment import Deployment
from tests.support.scenarios import tiny

pytestmark = pytest.mark.parametrize("stack", ["postgres-redis"])


@pytest.fixture
def pooled(blank_settings, pgbouncer):
    url = pgbouncer.before(blank_settings.database_url)
    return migrated(replace(blank_settings, database_url=url))


def test_callers_with_a_key_get_in_and_those_without_never_do(pooled, tmp_path):
    with Deployment(pooled, tmp_path) as deployment:
        key = {"Authorization": f"Bearer {deployment.store.keys.add('control room')}"}
        deployment.serve()

        def poll(headers):
            path = f"/v1/jobs?state={'running' if headers else 'queued'}"
            return Counter(deployment.get(path, headers=headers).status_code for _ in range(100))

        with ThreadPoolExecutor(4) as clients:
            statuses = list(clients.map(poll, [key, key, key, {}]))
        assert statuses == [{200: 100}, {200: 100}, {200: 100}, {401: 100}]
        job_id = deployment.post("/v1/jobs", tiny(), headers=key).json()["id"]
        assert deployment.wait_for_job(job_id).state == "succeeded"


def test_nothing_is_left_in_a_session_for_its_next_client(pooled):
    with closing(Store(pooled)) as store:
        for _ in range(10):
            store.workers.report("a@host")
            store.jobs.find(Search())
    left = """
        SELECT name FROM pg_prepared_statements
        UNION SELECT name FROM pg_settings WHERE source = 'session' AND setting <> reset_val
            AND name <> 'application_name'
        UNION SELECT mode FROM pg_locks WHERE locktype = 'advisory'
    """
    # Two open transactions hold both of the pool's sessions.
    with psycopg.connect(pooled.database_url) as one, psycopg.connect(pooled.database_url) as two:
        assert [connection.execute(left).fetchall() for connection in (one, two)] == [[], []]
