#!/usr/bin/env python3
"""Submit a scenario to busbridge, wait, and print the plan. Needs only the standard library.

    python client.py SCENARIO.json [URL]

If the service has keys, put one in the variable BUSBRIDGE_API_KEY.
"""

from __future__ import annotations

import json
import os
import sys
import time
import uuid
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

ATTEMPTS = 3


def call(url: str, body: bytes | None = None) -> Any:
    """GET, or POST with a body. The idempotency key makes it safe to send a POST again."""
    request = Request(url, body, {"Content-Type": "application/json"})
    request.add_header("Idempotency-Key", str(uuid.uuid4()))
    if key := os.environ.get("BUSBRIDGE_API_KEY"):
        request.add_unredirected_header("Authorization", f"Bearer {key}")
    for attempt in range(1, ATTEMPTS + 1):
        try:
            with urlopen(request, timeout=60) as response:
                return json.load(response)
        except HTTPError as error:
            cause, wait = explain(error), int(error.headers.get("Retry-After", 0))
        except OSError as error:
            cause, wait = f"Cannot reach {url}: {error}", 1
        if not wait or attempt == ATTEMPTS:
            break
        time.sleep(wait)
    sys.exit(cause)


def explain(error: HTTPError) -> str:
    if error.headers.get_content_type() != "application/problem+json":
        return str(error)
    problem = json.load(error)
    faults = [f"{fault['pointer']}: {fault['detail']}" for fault in problem.get("errors", [])]
    return "\n".join(faults) or problem["detail"]


def describe(run: dict[str, Any]) -> str:
    stations = "-".join(stop["station"] for stop in run["stops"])
    hold = f" from minute {run['hold_until_minute']:g}" if "hold_until_minute" in run else ""
    return f"route {run['route']} {stations}{hold}"


def main(scenario: str, url: str = "http://127.0.0.1:8000") -> None:
    url = url.rstrip("/")
    job = call(f"{url}/v1/jobs", Path(scenario).read_bytes())
    while job["state"] in ("queued", "running"):
        print(f"{job['state']} {job['progress']:.0%}", file=sys.stderr)
        time.sleep(1)
        job = call(url + job["links"]["self"])
    if job["plan_id"] is None:
        sys.exit(job["error"]["detail"] if job["error"] else "The job was canceled.")
    for warning in job["warnings"]:
        print(f"Warning: {warning['detail']}", file=sys.stderr)

    plan = call(url + job["links"]["plan"])
    print(
        f"{plan['buses_used']} buses, cost {plan['cost']:.2f}, "
        f"delay {plan['delay_minutes']:.2f} min, {plan['unserved']} left behind, "
        f"longest wait {plan['longest_wait_minutes']:.0f} min"
    )
    for bus in plan["buses"]:
        runs = map(describe, bus["runs"])
        print(f"{bus['id']} leaves at minute {bus['leave_minute']:g}: {', '.join(runs)}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
