"""The stored form of scenarios, plans and a network's demand.

Each is one byte that names the format, then a zlib stream. Stored rows are never rewritten: a new
format gets a new number, and the reader of the old one stays.

1. JSON. In a plan, a bus is `[id, depot, mode, leave, runs]`, a run is a list of stops, and a stop
   is `[station, drive, dwell, board]`. Times are whole hundredths of a minute, each counted from
   the one before, so buses on the same route repeat each other and compress well.
2. A plan's own JSON, with only its stops written as in format 1.
3. Columns: a line of JSON with their values, then their codes as 32-bit little-endian numbers.

The flows' `windows` and the scenario's `starts_at` are shared by a job's plans, and stored with
the front.
"""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from service.store.columns import Columns
from service.store.errors import SchemaError

JSON_FORMAT, PLAN_FORMAT, COLUMNS_FORMAT = 1, 2, 3


def pack(value: object) -> bytes:
    return _compressed(JSON_FORMAT, _json(value))


def unpack(packed: bytes) -> Any:
    return json.loads(_decompressed(packed, JSON_FORMAT))


def pack_columns(columns: Columns) -> bytes:
    head = _json({"rows": len(columns), "values": columns.values})
    return _compressed(COLUMNS_FORMAT, head + b"\n" + columns.codes.astype("<u4").tobytes())


def unpack_columns(packed: bytes) -> Columns:
    line, _, codes = _decompressed(packed, COLUMNS_FORMAT).partition(b"\n")
    head = json.loads(line)
    shape = len(head["values"]), head["rows"]
    return Columns(head["values"], np.frombuffer(codes, "<u4").reshape(shape), np.arange(shape[1]))


def pack_shared(plan: Mapping[str, Any], starts_at: str | None) -> bytes:
    return pack({"starts_at": starts_at, "windows": [flow["windows"] for flow in plan["flows"]]})


def pack_plan(details: Mapping[str, Any]) -> bytes:
    """`details` are a plan's JSON without its summary. The flows' windows are left out."""
    flows = [{k: v for k, v in flow.items() if k != "windows"} for flow in details["flows"]]
    buses = [_with_short_stops(bus) for bus in details["buses"]]
    return _compressed(PLAN_FORMAT, _json({**details, "buses": buses, "flows": flows}))


def unpack_plan(packed: bytes, shared: Mapping[str, Any]) -> dict[str, Any]:
    """A plan's JSON without its summary. `shared` is what `pack_shared` packed."""
    plan = json.loads(_decompressed(packed, JSON_FORMAT, PLAN_FORMAT))
    if packed[0] == JSON_FORMAT:
        plan["buses"] = [_bus_of_format_one(*row) for row in plan["buses"]]
    for bus in plan["buses"]:
        _expand_stops(bus)
    for flow, windows in zip(plan["flows"], shared["windows"], strict=True):
        flow["windows"] = windows
    return plan


def _json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode()


def _compressed(format_number: int, content: bytes) -> bytes:
    return bytes([format_number]) + zlib.compress(content)


def _decompressed(packed: bytes, *known_formats: int) -> bytes:
    if packed[0] not in known_formats:
        raise SchemaError(f"A newer busbridge stored this, in format {packed[0]}. Upgrade.")
    return zlib.decompress(packed[1:])


def _with_short_stops(bus: Mapping[str, Any]) -> dict[str, Any]:
    clock = round(100 * bus["leave_minute"])
    runs = []
    for run in bus["runs"]:
        stops = []
        for stop in run["stops"]:
            arrive, depart = round(100 * stop["arrive_minute"]), round(100 * stop["depart_minute"])
            stops.append([stop["station"], arrive - clock, depart - arrive, stop["board"]])
            clock = depart
        runs.append(run | {"stops": stops})
    return {**bus, "runs": runs}


def _expand_stops(bus: dict[str, Any]) -> None:
    clock = round(100 * bus["leave_minute"])
    for run in bus["runs"]:
        stops = []
        for station, drive, dwell, board in run["stops"]:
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
        run["stops"] = stops


def _bus_of_format_one(bus_id: str, depot: str, mode: str, leave: int, rows: list) -> dict:
    runs = [{"stops": stops} for stops in rows]
    return {"id": bus_id, "depot": depot, "mode": mode, "leave_minute": leave / 100, "runs": runs}
