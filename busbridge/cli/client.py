"""A client of the service that rides out a restart."""

import json
import time
import uuid
from collections.abc import Callable
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import click

from busbridge.cli.files import Command
from solver.notices import BusbridgeError, Notice, ScenarioError
from worker.flag import Flag

Json = dict[str, Any]

DEFAULT_URL = "http://127.0.0.1:8000"
FINAL_STATES = ("succeeded", "failed", "canceled")
POLL_SECONDS = 0.2
PATIENCE_SECONDS = 60
_PASSING = (429, 502, 503, 504)


def takes_url(command: Command) -> Command:
    flag = click.option(
        "--url",
        default=DEFAULT_URL,
        envvar="BUSBRIDGE_URL",
        show_default=True,
        show_envvar=True,
        help="The service's address.",
    )
    return flag(command)


def takes_key(command: Command) -> Command:
    meaning = "The service's API key. The variable keeps it out of the list of processes."
    flag = click.option("--key", envvar="BUSBRIDGE_API_KEY", show_envvar=True, help=meaning)
    return flag(command)


class _Outage(BusbridgeError):
    """The service gave no answer, or one that says to try again."""


class Client:
    def __init__(self, url: str, key: str | None = None) -> None:
        self.url = _base_url(url)
        self._key = (key or "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise BusbridgeError("The API key has characters that no key has. Copy it again.")
        local = urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1")
        self._opener = build_opener(ProxyHandler({} if local else None))
        self._has_answered = False

    def get(self, path: str) -> Json:
        return self._patiently(Request(self.url + path))

    def put(self, path: str, body: object) -> Json:
        headers = {"Content-Type": "application/json"}
        return self._patiently(Request(self.url + path, _encoded(body), headers, method="PUT"))

    def delete(self, path: str) -> None:
        self._patiently(Request(self.url + path, method="DELETE"))

    def post(self, path: str, body: object = None) -> Json:
        content = b"" if body is None else _encoded(body)
        headers = {"Content-Type": "application/json", "Idempotency-Key": str(uuid.uuid4())}
        return self._patiently(Request(self.url + path, content, headers))

    def follow(self, work: Json, show: Callable[[Json], None], stop: Flag) -> Json:
        """Polls a job or a study to its end, and cancels it once `stop` is set."""
        canceled = False
        while work["state"] not in FINAL_STATES:
            show(work)
            time.sleep(POLL_SECONDS)
            if stop.is_set() and not canceled:
                canceled = True
                self.post(work["links"]["cancel"])
            work = self.get(work["links"]["self"])
        return work

    def _patiently(self, request: Request) -> Json:
        """A first request fails at once. Later ones wait, because the job outlives an outage."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                reply = self._send(request)
            except _Outage:
                if not self._has_answered or time.monotonic() > deadline:
                    raise
                time.sleep(1)
            else:
                self._has_answered = True
                return reply

    def _send(self, request: Request) -> Json:
        if self._key:
            request.add_unredirected_header("Authorization", f"Bearer {self._key}")
        try:
            with self._opener.open(request, timeout=PATIENCE_SECONDS) as response:
                reply = _json_object(response.read())
        except HTTPError as error:
            with error:
                raise self._refusal(error.code, _json_object(error.read())) from None
        except (OSError, HTTPException) as error:
            reason = getattr(error, "reason", error)
            cause = getattr(reason, "strerror", None) or reason
            raise _Outage(
                f"Cannot reach the service at {self.url}: {cause}. "
                "Start one with `busbridge serve`, or give its address with --url."
            ) from None
        # A network may have any keys or none, and a deletion has no reply.
        in_our_form = response.status == 204 or response.headers.get_content_subtype() == "json"
        if not (
            reply.keys() & {"id", "plans"} or (in_our_form and "X-Request-ID" in response.headers)
        ):
            raise BusbridgeError(f"{self.url} answers, but not as busbridge does. Check --url.")
        return reply

    def _refusal(self, status: int, problem: Json) -> BusbridgeError:
        if status == 422 and "errors" in problem:
            return ScenarioError(
                Notice(e["code"], e["detail"], e["pointer"]) for e in problem["errors"]
            )
        if status == 401:
            cause = "does not accept this key" if self._key else "needs an API key"
            return BusbridgeError(f"The service {cause}. Set BUSBRIDGE_API_KEY, or give --key.")
        message = f"{self.url} answered {status}. {problem.get('detail', 'Check --url.')}"
        return _Outage(message) if status in _PASSING else BusbridgeError(message)


def _base_url(text: str) -> str:
    """From an address as people type it: perhaps with no scheme, or with /v1 at the end."""
    url = (text if "://" in text else f"http://{text.strip()}").strip().rstrip("/")
    try:
        split = urlsplit(url)
        usable = split.scheme in ("http", "https") and split.hostname and split.port != 0
    except ValueError:
        usable = False
    if not usable or not url.isascii() or "@" in url:
        raise BusbridgeError(f"--url must be an address such as {DEFAULT_URL}.")
    return url.removesuffix("/v1")


def _encoded(body: object) -> bytes:
    """Refuses what would change on the way, such as an object that gave a key twice."""
    from service.schemas.faults import Faults
    from service.schemas.records import check_plain_json

    faults = Faults()
    if isinstance(body, dict | list):
        check_plain_json(body, (), faults)
    faults.raise_any()
    return json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode()


def _json_object(content: bytes) -> Json:
    try:
        value = json.loads(content)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}
