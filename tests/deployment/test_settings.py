import json
import logging
from pathlib import Path

import pytest

from service.logs import JsonFormatter
from service.queue.broker import celery_app
from service.settings import Settings, SettingsError


def read(**variables):
    return Settings.from_env({f"BUSBRIDGE_{name}": value for name, value in variables.items()})


def test_by_default_everything_lives_in_the_data_folder():
    settings = read(DATABASE_URL="", LEASE_SECONDS=" ")
    assert Path(settings.database.database).parent == Path("busbridge-data").absolute()
    assert Path(settings.embedded_broker.database).parent == settings.data_dir
    assert (settings.lease_seconds, settings.max_queued_jobs) == (15, 1000)


@pytest.mark.parametrize("scheme", ["postgresql", "postgres", "postgresql+psycopg2"])
def test_a_postgresql_url_may_be_written_in_any_usual_way(scheme):
    settings = read(DATABASE_URL=f" {scheme}://ops:p%40ss@localhost/bus?sslmode=require\r")
    url = settings.database
    assert (url.drivername, url.password) == ("postgresql+psycopg", "p@ss")
    assert url.query == {"sslmode": "require"}
    assert "p%40ss" not in repr(settings)


def test_allowed_hosts_may_be_pasted_with_scheme_and_port():
    hosts = read(ALLOWED_HOSTS="https://Bus.example/, control:8000 [::1]:80,::1").allowed_hosts
    assert hosts == ("bus.example", "control", "::1", "::1")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://ops:hunter2@localhost/bus"),
        ("DATABASE_URL", "hunter2"),
        ("DATABASE_URL", "postgresql://ops:a@hunter2@localhost/bus"),
        ("DATABASE_URL", "postgresql://ops:hunter2@localhost:port/bus"),
        ("DATABASE_URL", "sqlite://"),
        ("BROKER_URL", "amqp://ops:hunter2@localhost"),
        ("BROKER_URL", "redis://:hunter2@localhost/jobs"),
        ("BROKER_URL", "redis://:hunter2/x@localhost"),
        ("BROKER_URL", "redis://localhost?password=hunter2"),
        ("BROKER_URL", "redis://:12#hunter2@localhost"),
        ("BROKER_URL", "rediss://localhost?ssl_cert_reqs=hunter2"),
        ("BROKER_URL", "rediss://localhost?ssl_hunter2=1"),
        ("DATABASE_URL", "postgresql://ops:hunter2@one:5432,two:port/bus"),
        ("LEASE_SECONDS", "0"),
        ("LEASE_SECONDS", "nan"),
        ("LEASE_SECONDS", "15s"),
        ("MAX_QUEUED_JOBS", "1.5"),
        ("MAX_QUEUED_JOBS", "0"),
        ("ALLOWED_HOSTS", "*"),
        ("LOG_LEVEL", "loud"),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(name, value):
    with pytest.raises(SettingsError, match=f"BUSBRIDGE_{name}") as refusal:
        read(**{name: value})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("hosts", "host", "port"),
    [
        ("one:5432,two:5433", "one,two", "5432,5433"),
        ("one,[::1]:5433", "one,::1", ",5433"),
        ("%2Frun%2Fpostgresql", "/run/postgresql", None),
        ("[::1]:5433", "::1", 5433),
        ("", None, None),
    ],
)
def test_hosts_may_be_written_as_libpq_takes_them(hosts, host, port):
    url = read(DATABASE_URL=f"postgresql://ops:hunter2@{hosts}/bus?sslmode=require").database
    _, given = url.get_dialect()().create_connect_args(url)
    assert (given.get("host"), given.get("port")) == (host, port)
    assert (given["password"], given["dbname"], given["sslmode"]) == ("hunter2", "bus", "require")
    assert given.get("target_session_attrs") == ("read-write" if "," in hosts else None)


def test_an_old_sqlite_is_refused_wherever_it_would_be_used(monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr("sqlite3.sqlite_version", "3.34.1")
    servers = {"DATABASE_URL": "postgresql://localhost/bus", "BROKER_URL": "redis://localhost"}
    assert read(**servers).embedded_broker is None
    for name in servers:
        with pytest.raises(SettingsError, match=f"3.34.1.* 3.35 or later.* set BUSBRIDGE_{name}.$"):
            read(**servers | {name: ""})


def test_the_broker_of_another_celery_program_is_not_used(monkeypatch):
    for name in ("URL", "READ_URL", "WRITE_URL"):
        monkeypatch.setenv(f"CELERY_BROKER_{name}", "redis://localhost/9")
    app = celery_app(read(BROKER_URL="redis://localhost/2"))
    assert app.connection().virtual_host == app.connection_for_read().virtual_host == "2"


@pytest.mark.parametrize(
    "text",
    [
        "cannot reach redis://:hunter2@localhost:6379/0",
        "postgresql://ops:a@hunter2@localhost/bus",
        "host=localhost password=hunter2 dbname=bus",
        "Authorization: Bearer hunter2",
        "/v1/jobs/bbk_hunter2",
    ],
)
def test_a_log_line_is_one_json_object_without_secrets(text):
    record = logging.makeLogRecord({"msg": f"{text}\nmore", "levelname": "INFO", "path": text})
    line = JsonFormatter().format(record)
    assert "hunter2" not in line and "\n" not in line
    assert "***" in json.loads(line)["path"]
