import signal
import socket

import pytest

from busbridge.processes.listener import Address, ListenError
from busbridge.processes.startup import check_exposure
from busbridge.processes.worker import solver_threads
from service.settings import Settings
from service.store import schema
from tests.support.deployment import Deployment, is_alive, wait_for_end
from tests.support.scenarios import tiny
from tests.support.servers import PASSWORD
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


@pytest.fixture
def fresh(tmp_path):
    """Nothing is migrated, and the folder's name means something in a URL."""
    with Deployment(Settings(data_dir=tmp_path / "数据 50%25; a?b#c"), tmp_path) as deployment:
        yield deployment


def refusal(finished):
    assert finished.returncode == 1
    assert "Traceback" not in finished.stderr
    return finished.stderr


def part(service, name):
    return next(
        c for c in service.process.children() if f"busbridge.processes.{name}" in c.cmdline()
    )


def test_serve_restarts_either_part_and_takes_all_with_it_when_killed(fresh):
    service = fresh.serve()
    for name in ("api", "worker"):
        process = part(service, name)
        orphans = process.children()
        process.kill()
        service.wait_for(f"The {name} ended")
        wait_for_end(*orphans)
    # The supervisor holds the port, so this waits for the new API and is not refused.
    assert fresh.wait_for_job(fresh.submit(tiny())).state == "succeeded"
    wait_until(lambda: fresh.run("worker", "--check").returncode == 0)
    assert {path.name for path in fresh.folder.iterdir() if path.suffix != ".log"} == {
        fresh.settings.data_dir.name
    }

    family = service.family()
    service.process.kill()
    wait_for_end(*family)


def test_ctrl_c_during_start_up_leaves_no_process_and_no_traceback(fresh):
    service = fresh.start("serve", "--port", "0")
    wait_until(lambda: len(service.children()) >= 2)
    family = service.family()
    service.signal_all(signal.SIGINT)
    assert service.process.wait(60) == 0
    wait_for_end(*family)
    assert "Traceback" not in service.log.read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_lone_api_ends_cleanly_on_a_signal(fresh, number):
    schema.migrate(fresh.store.database)
    api = fresh.api()
    family = api.family()
    api.signal_all(number)
    assert api.process.wait(60) == 0
    assert not any(map(is_alive, family))
    assert "Traceback" not in api.log.read_text()


def test_a_port_that_is_taken_is_named(fresh):
    with socket.create_server(("127.0.0.1", fresh.port)):
        message = refusal(fresh.run("serve", "--port", str(fresh.port)))
    assert f"port {fresh.port}: the port is already in use" in message


def test_the_parts_ask_for_a_migration(fresh):
    for arguments in (["api", "--port", "0"], ["worker"]):
        assert "Run `busbridge migrate`" in refusal(fresh.run(*arguments))
    assert fresh.run("migrate").returncode == 0
    assert "No worker" in refusal(fresh.run("worker", "--check"))


def test_a_bad_url_or_data_folder_is_named(fresh):
    assert "BUSBRIDGE_BROKER_URL" in refusal(fresh.run("worker", BUSBRIDGE_BROKER_URL="localhost"))
    fresh.settings.data_dir.write_text("a file")
    assert fresh.settings.data_dir.name in refusal(fresh.run("migrate"))


def test_a_database_that_is_down_is_named_without_its_password(fresh, postgres_server):
    postgres_server.stop()
    message = refusal(fresh.run("migrate", BUSBRIDGE_DATABASE_URL=postgres_server.url("bus")))
    assert f"127.0.0.1:{postgres_server.port}/bus" in message and PASSWORD not in message


def test_without_keys_only_loopback_is_served(fresh):
    for command in ("serve", "api"):
        message = refusal(fresh.run(command, "--host", "0.0.0.0", "--port", "0"))
        assert "busbridge keys add" in message and "--allow-keyless" in message


def test_a_key_or_the_flag_allows_other_addresses(fresh):
    everywhere = Address(socket.AF_INET, "0.0.0.0", 0)
    schema.migrate(fresh.store.database)
    with pytest.raises(ListenError):
        check_exposure(fresh.settings, everywhere, allow_keyless=False)
    check_exposure(fresh.settings, everywhere, allow_keyless=True)
    fresh.store.keys.add("ops")
    check_exposure(fresh.settings, everywhere, allow_keyless=False)


def test_keys_take_effect_at_once_and_revoking_the_last_does_not_open_the_service(fresh):
    def status(secret):
        return fresh.get("/v1/jobs", headers={"Authorization": f"Bearer {secret}"}).status_code

    assert fresh.run("keys", "list").stdout == ""
    fresh.api()
    assert fresh.get("/v1/jobs").status_code == 200
    (secret,) = fresh.run("keys", "add", "wall screen", "--read-only").stdout.splitlines()
    assert (status(secret), status("wrong")) == (200, 401)
    assert fresh.run("keys", "revoke", "wall screen").returncode == 0
    assert (status(secret), fresh.get("/v1/jobs").status_code) == (401, 401)
    listing = fresh.run("keys", "list").stdout
    assert listing.startswith("wall screen  read-only") and "revoked" in listing
    assert "No active key" in refusal(fresh.run("keys", "revoke", "wall screen"))


def test_what_gunicorn_itself_refuses_is_a_problem_too(service):
    reply = service.get("/v1/jobs", params={"q": "x" * 9000})
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert reply.status_code == reply.json()["status"] == 414


def test_workers_share_the_cores(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(12), raising=False)
    monkeypatch.setattr("os.cpu_count", lambda: 12)
    assert [solver_threads(workers) for workers in (1, 2, 5, 20)] == [None, 4, 2, 1]
