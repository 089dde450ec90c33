import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from service.settings import Settings
from service.store import SchemaError, Store, schema, tables
from tests.support.scenarios import tiny
from tests.support.solving import queue


def test_the_migrations_build_exactly_the_tables_of_the_code(store):
    with store.database.write() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, tables.metadata) == []


def test_migrating_again_keeps_what_is_stored(store):
    job_id = queue(store, tiny())
    schema.migrate(store.database)
    assert store.jobs.get(job_id).state == "queued"


def migrate_with_the_others(settings, barrier):
    with closing(Store(settings)) as store:
        barrier.wait()
        schema.migrate(store.database)
        return queue(store, tiny())


@pytest.mark.slow
def test_processes_may_migrate_at_the_same_moment(blank_settings):
    spawn = multiprocessing.get_context("spawn")
    with spawn.Manager() as shared, ProcessPoolExecutor(3, spawn) as pool:
        barrier = shared.Barrier(3)
        ids = list(pool.map(migrate_with_the_others, [blank_settings] * 3, [barrier] * 3))
    with closing(Store(blank_settings)) as store:
        assert [store.jobs.get(job_id).state for job_id in ids] == ["queued"] * 3


def test_a_database_from_a_newer_version_is_left_alone(store):
    with store.database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    for action in (schema.check, schema.migrate):
        with pytest.raises(SchemaError, match="newer version"):
            action(store.database)


def test_sqlite_runs_in_wal_mode_and_waits_for_the_disk(embedded_settings):
    with closing(Store(embedded_settings)) as store:
        assert store.database.read(text("PRAGMA journal_mode")) == [("wal",)]
        assert store.database.read(text("PRAGMA synchronous")) == [(2,)]


def test_the_data_folder_is_made_private(tmp_path):
    with closing(Store(Settings(data_dir=tmp_path / "new"))) as store:
        schema.migrate(store.database)
    assert (tmp_path / "new").stat().st_mode & 0o777 == 0o700
