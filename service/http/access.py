"""Who may ask: API keys, and the checks that keep other sites' pages out of a browser's reach."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import Request, g, request

from service.http.context import parts
from service.http.problems import Refusal
from service.store import Store, StoreUnavailable

_READS = ("GET", "HEAD", "OPTIONS")
# These take a POST only because they need a body.
_STORE_NOTHING = {"/v1/scenarios/validate", "/v1/scenarios/import", "/v1/plans/evaluate"}


def check_access() -> None:
    held, environ = parts(), request.environ
    allowed_hosts = held.settings.allowed_hosts
    if "HTTP_ORIGIN" in environ and not _is_own_origin(request, allowed_hosts):
        raise Refusal(403, "The request's Origin is another site. Only this service's may call it.")
    in_api = request.path.startswith("/v1/")
    if in_api and _key_admits(held.store):
        return
    # A page of another site can point its own name at this machine (DNS rebinding). It cannot
    # change the Host that the browser sends, and it has no key.
    host, _ = _host_and_port("//" + environ.get("HTTP_HOST", "localhost"))
    if not (_is_loopback(host) or host in allowed_hosts) and (in_api or _is_open(held.store)):
        raise Refusal(
            403,
            "This service has no API keys, so it refuses a foreign Host. Call it as localhost, "
            "add a key with `busbridge keys add`, or list the name in BUSBRIDGE_ALLOWED_HOSTS.",
        )


def _key_admits(store: Store) -> bool:
    """False when the service has never had a key. Otherwise the caller needs one that will do."""
    scheme, _, secret = request.environ.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
    secret = secret.strip() if scheme.lower() == "bearer" else ""
    access = store.keys.check(secret)
    if not access.locked:
        return False
    if access.key is None:
        cause = (
            "This API key is unknown or revoked." if secret else "This service needs an API key."
        )
        detail = f"{cause} Send a valid one as `Authorization: Bearer KEY`."
        raise Refusal(401, detail, {"WWW-Authenticate": 'Bearer realm="busbridge"'})
    g.key_name = access.key.name
    writes = request.method not in _READS and request.path.rstrip("/") not in _STORE_NOTHING
    if access.key.read_only and writes:
        raise Refusal(403, "This API key is read-only. Use a full key to submit, cancel or store.")
    return True


def _is_open(store: Store) -> bool:
    try:
        return not store.keys.check(None).locked
    except StoreUnavailable:
        # Probes must still be answered, and with the database down there is nothing to leak.
        return False


def _is_own_origin(asking: Request, allowed_hosts: tuple[str, ...]) -> bool:
    """The scheme is not compared, because a TLS proxy in front changes it."""
    # Only the browser can set this header, and it is right even when a proxy rewrites Host.
    if site := asking.headers.get("Sec-Fetch-Site"):
        return site == "same-origin"
    origin = _host_and_port(asking.headers["Origin"])
    own = _host_and_port("//" + asking.headers.get("Host", ""))
    return bool(origin[0]) and (origin == own or (origin[0] in allowed_hosts and not origin[1]))


def _host_and_port(url: str) -> tuple[str, int | None]:
    """The lower-case host, and the port unless it is a default. The host is empty if malformed."""
    try:
        split = urlsplit(url)
        port = None if split.port in (80, 443) else split.port
    except ValueError:
        return "", None
    return ("" if "@" in split.netloc else (split.hostname or "").removesuffix(".")), port


def _is_loopback(host: str) -> bool:
    if host in ("localhost", "127.0.0.1"):
        return True
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False
