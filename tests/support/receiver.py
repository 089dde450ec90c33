"""A receiver of webhooks on loopback, which can fail as real ones do."""

import json
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook

from tests.support.waiting import wait_until


@dataclass(frozen=True)
class Call:
    path: str
    headers: Message
    body: bytes
    answer: object

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def event(self):
        return json.loads(self.body)

    def verified(self, secret):
        return Webhook(secret).verify(self.body, dict(self.headers))

    def is_signed_with(self, secret):
        """At any time: `verified` refuses a call that is five minutes old."""
        sent = datetime.fromtimestamp(int(self.headers["webhook-timestamp"]), UTC)
        return self.headers["webhook-signature"] == Webhook(secret).sign(self.id, sent, self.body)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        receiver, length = self.server, int(self.headers["Content-Length"] or 0)
        body, answer = self.rfile.read(length), receiver.answer
        if len(body) < length:
            return  # Its sender died.
        receiver.calls.append(Call(self.path, self.headers, body, answer))
        with suppress(OSError):
            self._reply(answer, receiver.released)

    do_GET = do_POST

    def _reply(self, answer, released):
        match answer:
            case "crash":
                pass
            case "hang":
                released.wait()
            case "trickle":
                self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
                while not released.wait(0.02):
                    self.wfile.write(b".")
            case "echo":
                self.wfile.write(self.raw_requestline)
            case status:
                self.send_response(status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """`answer` is a status, or "crash", "hang", "trickle" or "echo". It holds its port from the
    start, but refuses connections until it listens."""

    request_queue_size = 64

    def __init__(self, answer=204, *, listening=True, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler, bind_and_activate=False)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.server_bind()
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self.server_port}/hook"
        self.answer = answer
        self.calls = []
        self.released = threading.Event()
        self._thread = threading.Thread(target=self.serve_forever, args=[0.02], daemon=True)
        if listening:
            self.listen()

    def listen(self):
        self.server_activate()
        self._thread.start()

    def __exit__(self, *_):
        self.released.set()
        if self._thread.is_alive():
            self.shutdown()
        self.server_close()

    def taken(self):
        """One call for each event that it answered with success."""
        return list({call.id: call for call in list(self.calls) if call.answer == 204}.values())

    def wait_for(self, count):
        wait_until(lambda: len(self.taken()) >= count, f"{count} webhooks")
        return self.taken()
