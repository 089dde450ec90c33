"""The API's socket. It is opened before anything starts, and stays open across restarts."""

import errno
import ipaddress
import socket
import struct
from dataclasses import dataclass
from typing import Self

from solver.notices import BusbridgeError

SILENCE_SECONDS = 15


class ListenError(BusbridgeError):
    """The address cannot be listened on."""


@dataclass(frozen=True)
class Address:
    family: socket.AddressFamily
    ip: str
    port: int

    @classmethod
    def resolve(cls, host: str, port: int) -> Self:
        try:
            found = socket.getaddrinfo(host.strip("[] "), port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError):
            raise ListenError(
                f"--host must be an address or a name of this machine, not {host!r}."
            ) from None
        family, *_, where = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        return cls(family, str(where[0]), port)

    @property
    def is_loopback(self) -> bool:
        return ipaddress.ip_address(self.ip).is_loopback

    def listen(self) -> socket.socket:
        try:
            listener = socket.create_server((self.ip, self.port), family=self.family, backlog=2048)
        except OSError as error:
            causes = {
                errno.EADDRINUSE: "the port is already in use. Choose another with --port",
                errno.EACCES: "the port needs privileges. Choose one above 1023 with --port",
                errno.EADDRNOTAVAIL: "that is not an address of this machine",
            }
            cause = causes.get(error.errno or 0, error.strerror)
            raise ListenError(f"Cannot listen on {self.ip}, port {self.port}: {cause}.") from None
        # Connections inherit this. Without it, a client that loses power in mid-request would
        # keep one of gunicorn's few threads for good.
        for direction in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            listener.setsockopt(socket.SOL_SOCKET, direction, struct.pack("ll", SILENCE_SECONDS, 0))
        return listener


def url_of(listener: socket.socket) -> str:
    ip, port, *_ = listener.getsockname()
    return f"http://[{ip}]:{port}" if ":" in ip else f"http://{ip}:{port}"
