"""The `BUSBRIDGE_*` variables, read and checked once."""

import math
import os
import sqlite3
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, TypeVar
from urllib.parse import urlsplit

from sqlalchemy import URL

from service import urls
from solver.notices import BusbridgeError

LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
OLDEST_SQLITE = (3, 35)  # It brought RETURNING.
Address = TypeVar("Address")


class SettingsError(BusbridgeError):
    """A setting cannot be used. The message names the variable, and never repeats a URL."""


@dataclass(frozen=True)
class Settings:
    """Each field is the variable `BUSBRIDGE_` + its name. An empty URL means the data folder."""

    data_dir: Path = Path("busbridge-data")
    database_url: str = field(default="", repr=False)
    broker_url: str = field(default="", repr=False)
    lease_seconds: float = 15
    max_queued_jobs: int = 1000
    allowed_hosts: tuple[str, ...] = ()
    log_level: str = "INFO"

    def __post_init__(self) -> None:
        self._check_sqlite(DATABASE_URL=self.database, BROKER_URL=self.broker)
        if not (math.isfinite(self.lease_seconds) and 0.5 <= self.lease_seconds <= 86_400):
            raise SettingsError("BUSBRIDGE_LEASE_SECONDS must be from 0.5 to 86400.")
        if self.max_queued_jobs < 1:
            raise SettingsError("BUSBRIDGE_MAX_QUEUED_JOBS must be 1 or more.")
        if self.log_level not in LOG_LEVELS:
            raise SettingsError(f"BUSBRIDGE_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}.")

    @classmethod
    def from_env(cls, environ: Mapping[str, str] = os.environ) -> Self:
        """A variable that is empty counts as not set."""

        def text(name: str, default: object = "") -> str:
            return environ.get(f"BUSBRIDGE_{name}", "").strip() or str(default)

        def number(name: str, default: float, *, whole: bool = False) -> float:
            try:
                return (int if whole else float)(text(name, default))
            except ValueError:
                kind = "a whole number" if whole else "a number"
                raise SettingsError(
                    f"BUSBRIDGE_{name} must be {kind}, such as {default}, not {text(name)!r}."
                ) from None

        return cls(
            data_dir=Path(text("DATA_DIR", cls.data_dir)).expanduser().absolute(),
            database_url=text("DATABASE_URL"),
            broker_url=text("BROKER_URL"),
            lease_seconds=number("LEASE_SECONDS", cls.lease_seconds),
            max_queued_jobs=int(number("MAX_QUEUED_JOBS", cls.max_queued_jobs, whole=True)),
            allowed_hosts=tuple(map(_host_name, text("ALLOWED_HOSTS").replace(",", " ").split())),
            log_level=text("LOG_LEVEL", cls.log_level).upper(),
        )

    @property
    def database(self) -> URL:
        if not self.database_url:
            return self._in_data_dir("busbridge.db")
        return _read_url("DATABASE_URL", urls.database_url, self.database_url)

    @property
    def broker(self) -> URL | urls.RedisAddress:
        if not self.broker_url:
            return self._in_data_dir("broker.db")
        return _read_url("BROKER_URL", urls.broker_url, self.broker_url)

    @property
    def embedded_broker(self) -> URL | None:
        """The SQLite database that carries the messages, or None when Redis does."""
        return broker if isinstance(broker := self.broker, URL) else None

    @staticmethod
    def _check_sqlite(**places: object) -> None:
        on_sqlite = [
            f"BUSBRIDGE_{name}"
            for name, url in places.items()
            if isinstance(url, URL) and url.get_backend_name() == "sqlite"
        ]
        if on_sqlite and sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise SettingsError(
                f"This Python has SQLite {sqlite3.sqlite_version}, and the service needs "
                f"{'.'.join(map(str, OLDEST_SQLITE))} or later. Use a Python that brings its own, "
                "such as uv's or conda's, or name PostgreSQL and Redis instead: set "
                f"{' and '.join(on_sqlite)}."
            )

    def _in_data_dir(self, name: str) -> URL:
        return URL.create("sqlite", database=str(self.data_dir.absolute() / name))


def _host_name(entry: str) -> str:
    """The bare name, from whatever people paste: with a scheme, a port or capitals."""
    bare_ipv6 = entry.count(":") > 1 and "[" not in entry and "/" not in entry
    try:
        name = entry if bare_ipv6 else urlsplit(entry if "//" in entry else f"//{entry}").hostname
    except ValueError:
        name = None
    if not name or "*" in name:
        raise SettingsError(f"BUSBRIDGE_ALLOWED_HOSTS must list host names; {entry!r} is not one.")
    return name.lower()


def _read_url(name: str, read: Callable[[str], Address], text: str) -> Address:
    try:
        return read(text)
    except ValueError as error:
        raise SettingsError(f"BUSBRIDGE_{name} {error}") from None
