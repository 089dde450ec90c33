"""The stored form of scenarios and plans.

Each is one byte that names the format, then zlib-compressed JSON. Stored rows are never
rewritten: a new format gets a new number, and the reader of the old one stays.

In format 1, a plan's bus is `[id, depot, mode, leave, runs]`, a run is a list of stops, and a
stop is `[station, drive, dwell, board]`. Times are whole hundredths of a minute, each counted
from the one before, so buses on the same route repeat each other and compress well. The flows'
`windows` and the scenario's `starts_at` are shared by a job's plans, and stored with the front.
"""

import json
import zlib
from collections.abc import Mapping
from typing import Any

from service.store.errors import SchemaError

FORMAT = 1


def pack(value: object) -> bytes:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return bytes([FORMAT]) + zlib.compress(text.encode())


def unpack(packed: bytes) -> Any:
    if packed[0] != FORMAT:
        raise SchemaError(f"A newer busbridge stored this, in format {packed[0]}. Upgrade.")
    return json.loads(zlib.decompress(packed[1:]))


def pack_shared(plan: Mapping[str, Any], starts_at: str | None) -> bytes:
    return pack({"starts_at": starts_at, "windows": [flow["windows"] for flow in plan["flows"]]})


def pack_plan(plan: Mapping[str, Any]) -> bytes:
    """All of a plan's JSON but its summary and its flows' windows."""
    flows = [{k: v for k, v in flow.items() if k != "windows"} for flow in plan["flows"]]
    buses = [_bus_as_row(bus) for bus in plan["buses"]]
    return pack({"buses": buses, "flows": flows, "allocation": plan["allocation"]})


def unpack_plan(packed: bytes, packed_shared: bytes) -> tuple[dict[str, Any], str | None]:
    """The plan's `buses`, `flows` and `allocation`, and its scenario's `starts_at`."""
    plan, shared = unpack(packed), unpack(packed_shared)
    plan["buses"] = [_bus_from_row(*row) for row in plan["buses"]]
    for flow, windows in zip(plan["flows"], shared["windows"], strict=True):
        flow["windows"] = windows
    return plan, shared["starts_at"]


def _bus_as_row(bus: Mapping[str, Any]) -> list[Any]:
    leave = clock = round(100 * bus["leave_minute"])
    runs = []
    for run in bus["runs"]:
        stops = []
        for stop in run["stops"]:
            arrive, depart = round(100 * stop["arrive_minute"]), round(100 * stop["depart_minute"])
            stops.append([stop["station"], arrive - clock, depart - arrive, stop["board"]])
            clock = depart
        runs.append(stops)
    return [bus["id"], bus["depot"], bus["mode"], leave, runs]


def _bus_from_row(bus_id: str, depot: str, mode: str, leave: int, rows: list) -> dict[str, Any]:
    clock = leave
    runs = []
    for row in rows:
        stops = []
        for station, drive, dwell, board in row:
            arrive = clock + drive
            clock = arrive + dwell
            stops.append(
                {
                    "station": station,
                    "arrive_minute": arrive / 100,
                    "depart_minute": clock / 100,
                    "board": board,
                }
            )
        runs.append({"stops": stops})
    return {"id": bus_id, "depot": depot, "mode": mode, "leave_minute": leave / 100, "runs": runs}
