"""PostgreSQL as its administrator has set it up, which need not be as it comes."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime

import psycopg
import pytest
from sqlalchemy import select, text

from service.settings import Settings
from service.store import SchemaError, Search, Store, schema, tables
from tests.conftest import migrated
from tests.service.conftest import client_of
from tests.support.deployment import Deployment
from tests.support.scenarios import tiny
from tests.support.servers import free_port
from tests.support.solving import queue, solve_queued

NAME = "Zürich 南昌 🚌"


@pytest.fixture
def database(postgres_server, tmp_path):
    """Makes the settings for a new database, with options and defaults of its own."""
    postgres_server.start()
    return lambda *options, **defaults: Settings(
        tmp_path, postgres_server.new_database(*options, **defaults)
    )


def store_of(client):
    return client.application.extensions["busbridge"].store


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_posts_that_share_idempotency_keys_get_their_jobs_at_any_isolation_level(database, level):
    with client_of(migrated(database(default_transaction_isolation=level))) as client:

        def post(number):
            key = {"Idempotency-Key": str(number // 8)}
            reply = client.application.test_client().post("/v1/jobs", json=tiny(), headers=key)
            return reply.status_code, reply.json.get("id")

        with ThreadPoolExecutor(8) as clients:
            replies = set(clients.map(post, range(24)))
    assert [status for status, _ in replies] == [202] * 3


@pytest.mark.parametrize(
    "defaults",
    [
        {"DateStyle": "German", "TimeZone": "Asia/Kathmandu"},
        {"DateStyle": "SQL, DMY", "TimeZone": "<+03>-3", "IntervalStyle": "sql_standard"},
        {"extra_float_digits": -12, "bytea_output": "escape", "client_encoding": "LATIN1"},
        {"standard_conforming_strings": "off", "backslash_quote": "off"},
    ],
    ids=lambda defaults: next(iter(defaults)),
)
def test_the_servers_formats_change_no_answer(database, defaults):
    with client_of(migrated(database(**defaults))) as client:
        before = datetime.now(UTC)
        store_of(client).receivers.add(
            "desk", f"http://127.0.0.1:{free_port()}/"
        )  # Read in writes.
        job_id = client.post("/v1/jobs", json=tiny() | {"name": "50%\\ " + NAME}).json["id"]
        solve_queued(store_of(client))
        [job] = client.get(
            "/v1/jobs", query_string={"q": "%\\ z", "since": before.isoformat()}
        ).json["items"]
        assert before <= datetime.fromisoformat(job["created_at"]) <= datetime.now(UTC)
        for summary in client.get(f"/v1/jobs/{job_id}/front").json["plans"]:
            plan = client.get(f"/v1/plans/{summary['id']}").json
            assert (plan["cost"], plan["delay_minutes"]) == (
                summary["cost"],
                summary["delay_minutes"],
            )


@pytest.mark.parametrize("encoding", ["LATIN1", "WIN1251", "EUC_CN", "SQL_ASCII"])
def test_any_name_is_kept_and_found_in_any_encoding(database, encoding):
    settings = migrated(database(f"TEMPLATE template0 ENCODING '{encoding}'"))
    with client_of(settings) as client:
        store = store_of(client)
        key = {"Authorization": f"Bearer {store.keys.add(NAME)}"}
        for name in (NAME, "南京", "\x1a\x01\x01\x06\x04\x06\x08"):
            assert client.post("/v1/jobs", json=tiny() | {"name": name}, headers=key).json["id"]

        def found(part):
            return [(job.name, job.submitted_by) for job in store.jobs.find(Search(q=part)).items]

        assert found("ZÜRICH") == found("南昌 🚌") == [(NAME, NAME)]
        assert (len(found("南")), found("5357")) == (2, [])
        store.keys.revoke(NAME)
        assert [key.name for key in store.keys.all()] == [NAME]


def test_what_the_encoding_has_is_stored_as_itself(database):
    settings = migrated(database("TEMPLATE template0 ENCODING 'LATIN1'"))
    with closing(Store(settings)) as store:
        store.keys.add("Zürich")
    with psycopg.connect(settings.database_url) as connection:
        assert connection.execute("SELECT name FROM api_keys").fetchall() == [("Zürich",)]


@pytest.mark.parametrize(("default", "used"), [("off", "local"), ("remote_apply", "remote_apply")])
def test_a_commit_waits_for_the_disk_at_least(database, default, used):
    store = Store(database(synchronous_commit=default))
    with closing(store), store.database.write() as connection:
        assert connection.scalar(text("SHOW synchronous_commit")) == used


def test_a_migration_is_not_cut_short_by_the_servers_timeouts(database):
    store = Store(database(statement_timeout="1min", lock_timeout="1min"), patient=True)
    with closing(store), store.database.write() as connection:
        for timeout in ("statement_timeout", "lock_timeout"):
            assert connection.scalar(text(f"SHOW {timeout}")) == "0"


def test_of_several_hosts_the_one_that_answers_is_used(database, postgres_server):
    settings = database()
    hosts = f"@127.0.0.1:{free_port()},127.0.0.1:"
    settings = replace(settings, database_url=settings.database_url.replace("@127.0.0.1:", hosts))
    with closing(Store(migrated(settings))) as store:
        assert store.jobs.get(queue(store, tiny())).state == "queued"
        assert f",{postgres_server.port}" in store.database.name


@pytest.mark.parametrize(
    "statements",
    [
        ["CREATE TABLE jobs (title TEXT)"],
        *(
            [
                "CREATE TABLE alembic_version (version_num VARCHAR(32))",
                f"INSERT INTO alembic_version VALUES {revisions}",
            ]
            for revisions in ("('0001')", "('0002')", "('a1'), ('b2')")
        ),
    ],
    ids=["a table of our name", "0001", "0002", "two heads"],
)
def test_another_programs_database_is_left_alone(blank_settings, statements):
    with closing(Store(blank_settings)) as store:
        with store.database.write() as connection:
            for statement in statements:
                connection.execute(text(statement))
        for action in (schema.check, schema.migrate):
            with pytest.raises(SchemaError, match="another program's tables"):
                action(store.database)


def test_parts_that_start_before_their_database_check_its_version_when_it_comes(
    database, postgres_server, tmp_path
):
    def set_revision(revision):
        with ours.store.database.write() as connection:
            connection.execute(text(f"UPDATE alembic_version SET version_num = '{revision}'"))

    with Deployment(migrated(database()), tmp_path) as ours:
        job_id = queue(ours.store, tiny())
        [(current,)] = ours.store.database.read(text("SELECT version_num FROM alembic_version"))
        set_revision("9999")
        postgres_server.stop()
        ours.api()
        worker = ours.worker()
        postgres_server.start()
        worker.wait_for("Sweep skipped: The database is at revision 9999")
        assert [ours.get(path).status_code for path in ("/readyz", "/v1/jobs")] == [503, 503]
        assert ours.store.database.read(select(tables.jobs.c.state)) == [("queued",)]
        set_revision(current)
        assert ours.wait_for_job(job_id).state == "succeeded"
        ours.wait_for_status("/readyz", 200)
