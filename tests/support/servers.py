"""Servers of our own, on free loopback ports, which may be stopped and started again."""

import itertools
import os
import pwd
import random
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import redis

from tests.support.waiting import wait_until

PASSWORD = "s3cret-of-the-tests"


# Below the range from which the kernel numbers outgoing connections, so that none of them takes
# the port of a server that is yet to start, or is stopped for a moment.
PORTS = range(15_000, 30_000)
_reservations = []


def free_port():
    """Ours until this process ends: holding the UDP port of that number tells other test runs."""
    for port in random.SystemRandom().sample(PORTS, 100):
        reservation = socket.socket(type=socket.SOCK_DGRAM)
        try:
            reservation.bind(("127.0.0.1", port))
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            reservation.close()
            continue
        _reservations.append(reservation)
        return port
    raise OSError("No port is free")


def system_program(name):
    """Debian keeps servers in /usr/sbin, which is not on an ordinary user's PATH."""
    return shutil.which(name) or shutil.which(name, path="/usr/sbin")


def postgres_programs():
    """The folder of the server's programs, which Debian keeps off the PATH; or None."""
    if found := shutil.which("initdb"):
        return Path(found).resolve().parent
    installed = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max(
        (path.parent for path in installed), key=lambda p: float(p.parent.name), default=None
    )


class Server:
    stop_signal = signal.SIGTERM

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="busbridge-"))
        self.port = free_port()
        self.process = None
        self.run_as = {}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def give_up_root(self):
        """For a server that refuses to run as root."""
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            self.run_as = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    def answers(self):
        try:
            socket.create_connection(("127.0.0.1", self.port)).close()
        except OSError:
            return False
        return True

    def start(self):
        """Does nothing if it is running."""
        if self.process and self.process.poll() is None:
            return
        log = self.folder / "server.log"
        with log.open("ab") as output:
            self.process = subprocess.Popen(
                self.command(), cwd=self.folder, stdout=output, stderr=output, **self.run_as
            )
        wait_until(lambda: self.process.poll() is not None or self.answers(), "the server")
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        if self.process:
            self.process.send_signal(signal.SIGCONT)
            self.process.send_signal(self.stop_signal)
            self.process.wait()


class Postgres(Server):
    # An immediate shutdown: connections are cut, and the next start recovers as after a crash.
    stop_signal = signal.SIGQUIT

    def __init__(self, durable=False):
        super().__init__()
        self.programs = postgres_programs()
        self._durable = durable
        self._numbers = itertools.count()
        self.give_up_root()
        initdb = [self.programs / "initdb", "--no-sync", "--auth=trust", "--username=busbridge"]
        subprocess.run(
            [*initdb, "--encoding=UTF8", "--locale=C", "data"],
            cwd=self.folder,
            check=True,
            capture_output=True,
            **self.run_as,
        )

    def command(self):
        where = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return [self.programs / "postgres", *where, *([] if self._durable else ["-F"])]

    def answers(self):
        try:
            psycopg.connect(self.url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True

    def url(self, database):
        return f"postgresql://busbridge:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def new_database(self, options="", **defaults):
        """`options` are those of CREATE DATABASE, and `defaults` its sessions' settings."""
        name = f"test{next(self._numbers)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
            for setting, value in defaults.items():
                connection.execute(f"ALTER DATABASE {name} SET {setting} = '{value}'")
        return self.url(name)


class PgBouncer(Server):
    """In transaction mode, with so few connections that all clients share each of them."""

    def __init__(self, postgres):
        super().__init__()
        self.give_up_root()
        self._postgres = postgres
        (self.folder / "users.txt").write_text(f'"busbridge" "{PASSWORD}"\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\n"
            "unix_socket_dir =\nauth_type = scram-sha-256\nauth_file = users.txt\n"
            "pool_mode = transaction\ndefault_pool_size = 2\n"
        )

    def command(self):
        return [system_program("pgbouncer"), "pgbouncer.ini"]

    def before(self, url):
        return url.replace(f":{self._postgres.port}/", f":{self.port}/")


class Redis(Server):
    """It keeps nothing on disk, so it comes back empty."""

    stop_signal = signal.SIGKILL

    @property
    def url(self):
        return f"redis://:{PASSWORD}@127.0.0.1:{self.port}/0"

    def command(self):
        where = ["--bind", "127.0.0.1", "--port", str(self.port)]
        return ["redis-server", *where, "--save", "", "--requirepass", PASSWORD]

    def answers(self):
        if not super().answers():
            return False
        with redis.Redis.from_url(self.url) as client:
            return client.ping()


class TlsRedis(Redis):
    """It speaks TLS on a second port."""

    def __init__(self, certificate):
        super().__init__()
        self.tls_port = free_port()
        self._certificate = certificate

    def command(self):
        files = ["--tls-cert-file", self._certificate.file, "--tls-key-file", self._certificate.key]
        tls = ["--tls-port", str(self.tls_port), "--tls-auth-clients", "no"]
        return [*super().command(), *tls, *files]


class Nginx(Server):
    """`configure` gives it a server block, which listens on its port."""

    def configure(self, server_block):
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
            f"http {{ access_log off; {folders}\n{server_block} }}"
        )

    def command(self):
        return [system_program("nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]
