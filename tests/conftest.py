"""Fixtures that all tests share. `settings`, `store` and `deployment` run on both stacks."""

import shutil
from contextlib import closing
from dataclasses import replace

import hypothesis
import pytest
import redis

from service.queue import broker
from service.settings import Settings
from service.store import Store, postgresql, schema, sqlite
from tests.support.certificate import Certificate
from tests.support.deployment import LONG_LEASE_SECONDS, Deployment
from tests.support.requirements import require
from tests.support.servers import PgBouncer, Postgres, Redis, postgres_programs, system_program

hypothesis.settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50
)
hypothesis.settings.load_profile("seeded")


# A test that uses one of these fixtures, or the stack of PostgreSQL and Redis, is slow.
STARTS_PROCESSES = {"browser", "capped", "deployment", "postgres_server", "redis_server", "service"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        given = item.callspec.params if hasattr(item, "callspec") else {}
        if given.get("stack") == "postgres-redis" or STARTS_PROCESSES & {*item.fixturenames}:
            item.add_marker(pytest.mark.slow)


def migrated(settings):
    with closing(Store(settings)) as store:
        schema.migrate(store.database)
    return settings


@pytest.fixture(scope="session", autouse=True)
def _patience():
    """In this process, a slow machine is not taken for an outage."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(broker, "TIMEOUT_SECONDS", 60)
        patch.setattr(sqlite, "BUSY_SECONDS", 60)
        patch.setattr(postgresql, "ANSWER_SECONDS", 60)
        patch.setitem(postgresql.LIBPQ_DEFAULTS, "connect_timeout", 60)
        yield


@pytest.fixture(scope="session")
def postgres_server():
    require(postgres_programs(), "PostgreSQL")
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis_server():
    require(shutil.which("redis-server"), "Redis")
    with Redis() as server:
        yield server


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    require(shutil.which("openssl"), "OpenSSL")
    return Certificate(tmp_path_factory.mktemp("tls"))


@pytest.fixture
def pgbouncer(postgres_server):
    require(system_program("pgbouncer"), "PgBouncer")
    postgres_server.start()
    with PgBouncer(postgres_server) as server:
        yield server


@pytest.fixture(params=["embedded", "postgres-redis"])
def stack(request):
    return request.param


@pytest.fixture
def blank_settings(stack, request, tmp_path):
    """An empty database and an empty broker."""
    settings = Settings(tmp_path / "data", lease_seconds=LONG_LEASE_SECONDS)
    if stack == "embedded":
        return settings
    database, queue = map(request.getfixturevalue, ["postgres_server", "redis_server"])
    # An earlier test may have left them stopped.
    database.start()
    queue.start()
    with redis.Redis.from_url(queue.url) as client:
        client.flushall()
    return replace(settings, database_url=database.new_database(), broker_url=queue.url)


@pytest.fixture
def settings(blank_settings):
    return migrated(blank_settings)


@pytest.fixture
def embedded_settings(tmp_path):
    return migrated(Settings(tmp_path / "data", lease_seconds=LONG_LEASE_SECONDS))


@pytest.fixture
def store(settings):
    with closing(Store(settings)) as store:
        yield store


@pytest.fixture
def deployment(settings, tmp_path):
    """Nothing runs until the test starts it."""
    with Deployment(settings, tmp_path) as deployment:
        yield deployment
    for command in deployment.commands:
        print(command.log.name, command.log.read_text()[-6000:], sep="\n")


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `busbridge serve` on the embedded stack, with no keys, shared by the whole run."""
    folder = tmp_path_factory.mktemp("service")
    with Deployment(Settings(data_dir=folder / "data"), folder) as deployment:
        deployment.serve()
        yield deployment
