"""Starts the service, solves the Nanchang case through it, and keeps serving until Ctrl-C.

python examples/demo.py [PORT]
"""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

BUSBRIDGE = [sys.executable, "-m", "busbridge"]
SCENARIO = Path(__file__).with_name("nanchang.json")


def free_port(preferred: int) -> int:
    with suppress(OSError), socket.create_server(("127.0.0.1", preferred)) as listener:
        return listener.getsockname()[1]
    print(f"Port {preferred} is in use, so the demo takes another.", flush=True)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until_ready(url: str, service: subprocess.Popen[bytes]) -> None:
    opener = build_opener(ProxyHandler({}))
    while service.poll() is None:
        with suppress(OSError), opener.open(f"{url}/readyz", timeout=5):
            return
        time.sleep(0.2)
    sys.exit("The service did not start.")


def main(preferred_port: str = "8000") -> int:
    port = free_port(int(preferred_port))
    url = f"http://127.0.0.1:{port}"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(
        "Starting the service. Its first start compiles the solver, which takes a minute.",
        flush=True,
    )
    quiet = {"BUSBRIDGE_LOG_LEVEL": "WARNING"} | dict(os.environ)
    service = subprocess.Popen([*BUSBRIDGE, "serve", "--port", str(port)], env=quiet)
    try:
        wait_until_ready(url, service)
        if failure := subprocess.call([*BUSBRIDGE, "submit", str(SCENARIO), "--url", url]):
            return failure
        print(f"Still serving. The page is at {url}/ and the API at {url}/docs. Ctrl-C stops it.")
        sys.stdout.flush()
        return service.wait()
    except KeyboardInterrupt:
        return 0
    finally:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        service.terminate()
        service.wait()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
