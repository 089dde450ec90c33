import json
import logging
import ssl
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


def test_redis_over_tls_checks_the_certificate():
    connection = celery_app(read(BROKER_URL="rediss://localhost/0")).connection_for_write()
    assert connection.ssl["ssl_cert_reqs"] == ssl.CERT_REQUIRED


def test_the_broker_of_another_celery_program_is_not_used(monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "redis://localhost/9")
    assert celery_app(read(BROKER_URL="redis://localhost/2")).connection().virtual_host == "2"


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
