"""One signed request to a webhook's receiver."""

import base64
import socket
import ssl
import threading
from contextlib import suppress
from datetime import UTC, datetime
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from urllib.error import URLError
from urllib.parse import unquote_to_bytes, urlsplit
from urllib.request import AbstractHTTPHandler, OpenerDirector, ProxyHandler, Request

from standardwebhooks import Webhook

from service.store import Attempt

ANSWER_SECONDS = 15
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def post(attempt: Attempt, seconds: float = ANSWER_SECONDS) -> str | None:
    """None if the receiver took the event, or else why not, in words that are safe to log."""
    request, too_slow = _signed_request(attempt), f"no answer within {seconds:g} s"
    # An opener with only these handlers follows no redirect.
    opener, handler = OpenerDirector(), _DeadlineHandler(seconds)
    opener.add_handler(handler)
    if urlsplit(attempt.url).hostname not in _LOOPBACK:
        opener.add_handler(ProxyHandler())
    try:
        with opener.open(request, timeout=seconds) as response:
            status = response.status
    except (OSError, HTTPException) as error:
        cause = error.reason if isinstance(error, URLError) else error
        if handler.expired or isinstance(cause, TimeoutError):
            return too_slow
        return _in_words(cause)
    finally:
        handler.cancel()
    if handler.expired:  # Headers that were cut short read as if they were whole.
        return too_slow
    if 200 <= status < 300:
        return None
    return f"answered {status}" + (", and redirects are not followed" * (300 <= status < 400))


def _signed_request(attempt: Attempt) -> Request:
    now, split = datetime.now(UTC).replace(microsecond=0), urlsplit(attempt.url)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "busbridge",
        "webhook-id": attempt.event_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(attempt.secret).sign(attempt.event_id, now, attempt.body),
    }
    if split.username is not None:
        login = unquote_to_bytes(f"{split.username}:{split.password or ''}")
        headers["Authorization"] = f"Basic {base64.b64encode(login).decode()}"
    without_login = split._replace(netloc=split.netloc.rpartition("@")[2], path=split.path or "/")
    return Request(without_login.geturl(), attempt.body, headers)


def _in_words(cause: object) -> str:
    """Never an error's whole text: it may quote the URL, or whatever the receiver sent."""
    if isinstance(cause, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted: {cause.verify_message}"
    if isinstance(cause, ssl.SSLError):
        return f"TLS failed: {cause.reason}"
    if isinstance(cause, OSError):
        return cause.strerror or "the connection failed before an answer came"
    return "its answer is not HTTP"


class _DeadlineHandler(AbstractHTTPHandler):
    """Hangs up some seconds after connecting. A socket's own timeout starts again with every
    byte, so a receiver that trickles its answer would never run into it."""

    http_request = https_request = AbstractHTTPHandler.do_request_

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.expired = False
        self._socket: socket.socket | None = None
        self._timer = threading.Timer(seconds, self._hang_up)

    def http_open(self, request: Request) -> HTTPResponse:
        return self._open(HTTPConnection, request)

    def https_open(self, request: Request) -> HTTPResponse:
        return self._open(HTTPSConnection, request)

    def cancel(self) -> None:
        self._timer.cancel()

    def _open(self, kind: type[HTTPConnection], request: Request) -> HTTPResponse:
        handler = self

        class Watched(kind):  # type: ignore[valid-type, misc]
            def connect(self) -> None:
                super().connect()
                handler._socket = self.sock
                handler._timer.start()

        return self.do_open(Watched, request)

    def _hang_up(self) -> None:
        self.expired = True
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
