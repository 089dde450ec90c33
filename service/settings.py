"""The `BUSBRIDGE_*` variables, read and checked once."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from urllib.parse import parse_qs, urlsplit

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from solver.notices import BusbridgeError

LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
EMBEDDED_PREFIX = "sqla+"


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
        _check_database_url(self.database_url)
        _check_broker_url(self.broker_url)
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
        url = make_url(self.database_url)
        driver = "sqlite" if url.get_backend_name() == "sqlite" else "postgresql+psycopg"
        return url.set(drivername=driver)

    @property
    def embedded_broker(self) -> URL | None:
        """The SQLite database that carries the messages, or None when Redis does."""
        if not self.broker_url:
            return self._in_data_dir("broker.db")
        if self.broker_url.startswith(EMBEDDED_PREFIX):
            return make_url(self.broker_url.removeprefix(EMBEDDED_PREFIX))
        return None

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


def _check_database_url(text: str) -> None:
    if text and not (_is_sqlite_file(text) or _is_postgresql(text)):
        raise SettingsError(
            "BUSBRIDGE_DATABASE_URL must look like postgresql://user:password@host:5432/name or "
            "sqlite:////path/to/file.db. Percent-encode any @, / or : in the password."
        )


def _check_broker_url(text: str) -> None:
    embedded = text.startswith(EMBEDDED_PREFIX) and _is_sqlite_file(text[len(EMBEDDED_PREFIX) :])
    if text and not (embedded or _is_redis(text)):
        raise SettingsError(
            "BUSBRIDGE_BROKER_URL must look like redis://:password@host:6379/0, rediss://… or "
            "sqla+sqlite:////path/to/file.db. Percent-encode any @, / or ; in the password."
        )


def _parsed(text: str) -> URL | None:
    try:
        return make_url(text)
    except (ArgumentError, ValueError):
        return None


def _is_sqlite_file(text: str) -> bool:
    url = _parsed(text)
    if url is None or url.get_backend_name() != "sqlite":
        return False
    return not url.host and url.database not in (None, "", ":memory:")


def _is_postgresql(text: str) -> bool:
    url = _parsed(text)
    if url is None or url.get_backend_name() not in ("postgres", "postgresql"):
        return False
    # An unescaped @ would make the rest of the password a host name, which errors then quote.
    return "@" not in (url.host or "")


def _is_redis(text: str) -> bool:
    try:
        url = urlsplit(text)
        port = url.port
    except ValueError:
        return False
    number = url.path.strip("/")
    well_formed = port != 0 and ";" not in text and (not number or number.isdecimal())
    only_tls_parameters = all(name.startswith("ssl_") for name in parse_qs(url.query))
    return url.scheme in ("redis", "rediss") and well_formed and only_tls_parameters
