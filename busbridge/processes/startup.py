"""What `serve`, `api` and `worker` check, and then start."""

import logging
import socket
from contextlib import closing

from busbridge.processes.listener import Address, ListenError, url_of
from busbridge.processes.supervisor import Part, supervise
from service import logs
from service.settings import Settings
from service.store import Store, StoreUnavailable, schema

log = logging.getLogger(__name__)


def serve(host: str, port: int, allow_keyless: bool, processes: int, concurrency: int) -> None:
    settings = _begin()
    with closing(Store(settings, patient=True)) as store:
        schema.migrate(store.database)
    address = Address.resolve(host, port)
    locked = check_exposure(settings, address, allow_keyless)
    with _listen(address) as listener:
        descriptor = listener.fileno()
        api = Part("api", [descriptor, processes, int(locked)], [descriptor])
        supervise([api, *_workers(concurrency)])


def api(host: str, port: int, allow_keyless: bool, processes: int) -> None:
    from busbridge.processes.api import run  # Only this process needs gunicorn.

    settings = _begin()
    _check_schema(settings)
    address = Address.resolve(host, port)
    locked = check_exposure(settings, address, allow_keyless)
    run(settings, _listen(address).detach(), processes, locked)


def worker(concurrency: int) -> None:
    _check_schema(_begin())
    supervise(_workers(concurrency))


def worker_is_alive() -> bool:
    with closing(Store(Settings.from_env())) as store:
        return store.workers.alive(socket.gethostname()) > 0


def check_exposure(settings: Settings, address: Address, allow_keyless: bool) -> bool:
    """Whether the API starts locked, and so asks for a key whatever the database says later."""
    needs_key = not (address.is_loopback or allow_keyless)
    with closing(Store(settings)) as store:
        try:
            locked = store.keys.check(None).locked
        except StoreUnavailable:
            return needs_key
    if needs_key and not locked:
        raise ListenError(
            f"With no API keys, anybody who can reach {address.ip} could use the service, so "
            "it listens on loopback only. Add a key with `busbridge keys add NAME`, or pass "
            "--allow-keyless if something else keeps strangers out."
        )
    return locked


def _begin() -> Settings:
    settings = Settings.from_env()
    logs.configure(settings.log_level)
    return settings


def _workers(concurrency: int) -> list[Part]:
    return [Part("worker", [concurrency]) for _ in range(concurrency)]


def _check_schema(settings: Settings) -> None:
    with closing(Store(settings)) as store:
        try:
            schema.check(store.database)
        except StoreUnavailable as error:
            if settings.database.get_backend_name() == "sqlite":
                raise
            # After a power cut, machines come back in any order.
            log.warning("Starting without the database, and waiting for it. %s", error)


def _listen(address: Address) -> socket.socket:
    listener = address.listen()
    log.info("Listening on %s", url_of(listener))
    return listener
