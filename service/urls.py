"""Database and broker URLs as people write them, in the one form that the drivers take.

Each function raises `ValueError` with the rest of a sentence that begins with the setting's name.
No message repeats the URL, which may hold a password.
"""

import re
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote, urlsplit

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

EMBEDDED_PREFIX = "sqla+"

_DATABASE_FORMS = (
    "must look like postgresql://user:password@host:5432/name or sqlite:////path/to/file.db. "
    "Percent-encode any @, / or : in the password."
)
_BROKER_FORMS = (
    "must look like redis://:password@host:6379/0, rediss://… or "
    "sqla+sqlite:////path/to/file.db. Percent-encode any @, /, # or ; in the password."
)
_POSTGRESQL = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://(?P<user>[^:/]*(?::[^@]*)?@)?(?P<hosts>[^/?]*)(?P<rest>.*)",
    re.IGNORECASE,
)
_HOST = re.compile(r"(?:\[(?P<ipv6>[^]@]+)]|(?P<name>[^:@\[\]\s]*))(?::(?P<port>[0-9]{0,5}))?")
_CERTIFICATE_CHECKS = ("required", "optional", "none")
_TLS_TEXTS = ("ca_certs", "ca_data", "ca_path", "certfile", "ciphers", "keyfile", "password")


@dataclass(frozen=True)
class RedisAddress:
    """`tls` has redis-py's `ssl_*` arguments, and is empty for a plain connection."""

    url: str = field(repr=False)
    tls: dict[str, str | bool] = field(repr=False)


def database_url(text: str) -> URL:
    found = _POSTGRESQL.fullmatch(text)
    url = _postgresql(**found.groupdict("")) if found else _sqlite_file(text)
    if url is None:
        raise ValueError(_DATABASE_FORMS)
    return url


def broker_url(text: str) -> URL | RedisAddress:
    """The SQLite file of the embedded broker, or where Redis is."""
    embedded = text.startswith(EMBEDDED_PREFIX)
    url = _sqlite_file(text.removeprefix(EMBEDDED_PREFIX)) if embedded else _redis(text)
    if url is None:
        raise ValueError(_BROKER_FORMS)
    return url


def shown(url: URL) -> str:
    """A database in a message. The query is left out, because it may hold a password too."""
    if url.get_backend_name() == "sqlite":
        return str(url.database)
    hosts = {} if url.host else {k: v for k, v in url.query.items() if k in ("host", "port")}
    return unquote(str(url.set("postgresql", query=hosts)))


def _parsed(text: str) -> URL | None:
    try:
        return make_url(text)
    except (ArgumentError, ValueError):
        return None


def _sqlite_file(text: str) -> URL | None:
    url = _parsed(text)
    if url is None or url.get_backend_name() != "sqlite" or url.host:
        return None
    return None if url.database in (None, "", ":memory:") else url.set("sqlite")


def _postgresql(user: str, hosts: str, rest: str) -> URL | None:
    """libpq also takes several hosts, and a socket's folder. SQLAlchemy wants those in the query.

    A host with an @ is refused: it is the rest of a password, which errors would then quote.
    """
    url = _parsed(f"postgresql+psycopg://{user}{rest}")
    places = [place for host in hosts.split(",") if (place := _HOST.fullmatch(host))]
    if url is None or len(places) <= hosts.count(","):
        return None
    names = [unquote(place["ipv6"] or place["name"]) for place in places]
    ports = [place["port"] or "" for place in places]
    if len(places) == 1 and not names[0].startswith("/"):
        return url.set(host=names[0] or None, port=int(ports[0]) if ports[0] else None)
    query = {"host": ",".join(names)} | ({"port": ",".join(ports)} if any(ports) else {})
    if len(places) > 1:
        query["target_session_attrs"] = "read-write"  # A standby could accept no job.
    return url.set(query=query | dict(url.query))


def _redis(text: str) -> RedisAddress | None:
    try:
        url = urlsplit(text)
        port = url.port
    except ValueError:
        return None
    number = url.path.strip("/") or "0"
    query = {name: value.strip() for name, value in parse_qsl(url.query) if value.strip()}
    well_formed = port != 0 and ";" not in text and not url.fragment and number.isdecimal()
    only_tls = all(name.startswith("ssl_") for name in query)
    if not (url.scheme in ("redis", "rediss") and well_formed and only_tls):
        return None
    tls = _tls(query) if url.scheme == "rediss" or query else {}
    return RedisAddress(f"{url.scheme}://{url.netloc}/{int(number)}", tls)


def _tls(query: dict[str, str]) -> dict[str, str | bool]:
    """Left alone, Kombu would not check the server's certificate."""
    check = query.pop("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if check not in _CERTIFICATE_CHECKS:
        raise ValueError(f"must give ssl_cert_reqs as one of {', '.join(_CERTIFICATE_CHECKS)}.")
    check_name = query.pop("ssl_check_hostname", "").lower() != "false" and check != "none"
    known = [f"ssl_{name}" for name in _TLS_TEXTS]
    if query.keys() - known:
        names = ", ".join(["ssl_cert_reqs", "ssl_check_hostname", *known])
        raise ValueError(f"has an unknown parameter. Use any of {names}.")
    return {**query, "ssl_cert_reqs": check, "ssl_check_hostname": check_name}
