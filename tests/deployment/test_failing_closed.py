"""Whatever goes wrong with the database, a service that has keys never opens."""

import socket

import pytest
from sqlalchemy import delete

from busbridge.processes.listener import Address
from busbridge.processes.startup import check_exposure
from service.store import keys, tables
from tests.service.conftest import client_of

ODD_ANSWERS = {
    "empty": lambda digest: [],
    "of another statement": lambda digest: [(0,)],
    "to another question": lambda digest: [("0" * 64, False, None, None, None, None)],
    "undecided": lambda digest: [(digest, None, None, None, None, None)],
    "another's key": lambda digest: [("0" * 64, True, "ops", False, None, None)],
    "two": lambda digest: [(digest, False, None, None, None, None)] * 2,
}


def forget_keys(store):
    with store.database.write() as connection:
        connection.execute(delete(tables.api_keys))


@pytest.mark.parametrize("name", ODD_ANSWERS)
def test_an_odd_answer_to_the_key_check_admits_nobody(embedded_settings, monkeypatch, name):
    with client_of(embedded_settings) as client:
        database = client.application.extensions["busbridge"].store.database
        read = database.read

        def misread(query, **given):
            return ODD_ANSWERS[name](**given) if "digest" in given else read(query, **given)

        monkeypatch.setattr(database, "read", misread)
        assert client.get("/v1/jobs").status_code == 503


def test_a_process_that_has_seen_a_key_stays_locked(settings, store, monkeypatch):
    monkeypatch.setattr(keys, "REUSE_SECONDS", 0)
    with client_of(settings) as client:
        key = {"Authorization": f"Bearer {store.keys.add('ops')}"}
        assert client.get("/v1/jobs", headers=key).status_code == 200
        forget_keys(store)
        assert [client.get("/v1/jobs", headers=h).status_code for h in ({}, key)] == [401, 401]


@pytest.mark.parametrize("stack", ["embedded"])
@pytest.mark.parametrize("command", ["api", "serve"])
def test_processes_inherit_the_lock_that_was_seen_at_the_start(deployment, command):
    deployment.store.keys.add("ops")
    deployment.start(command, "--port", str(deployment.port)).wait_for("Listening")
    forget_keys(deployment.store)
    assert deployment.get("/v1/jobs").status_code == 401


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_beyond_loopback_an_api_that_cannot_see_the_keys_starts_locked(settings, postgres_server):
    postgres_server.stop()
    everywhere = Address(socket.AF_INET, "0.0.0.0", 0)
    assert check_exposure(settings, everywhere, allow_keyless=False)
    assert not check_exposure(settings, everywhere, allow_keyless=True)
