"""How each file was read, for a terminal."""

import json
import re
import shlex
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rich.console import Console
from rich.text import Text

from busbridge.cli.terminal import printable
from solver.notices import Notice, listing

Json = Mapping[str, Any]

_TOTALS = {"demand": "passengers", "depots": "buses", "stations": "stations"}
_PART = re.compile(r"\b(demand|stations|depots|km|minutes|gtfs)_reading(?:=(?=\{))?")


def print_readings(out: Console, readings: Mapping[str, Json], feed_name: str) -> None:
    for kind, reading in readings.items():
        said = _of_feed(feed_name, reading) if kind == "gtfs" else _of_table(kind, reading)
        out.print(Text.assemble(("Read ", "bold"), printable(said)), soft_wrap=True)


def with_flags(notice: Notice) -> Notice:
    """The readers speak of a form's `demand_reading`. Here it is a flag, quoted for a shell."""
    text, rest = "", notice.detail
    while found := _PART.search(rest):
        text += f"{rest[: found.start()]}--{found[1]}-reading"
        rest = rest[found.end() :]
        if found[0].endswith("="):
            try:
                end = json.JSONDecoder().raw_decode(rest)[1]
            except ValueError:
                continue
            text, rest = f"{text} {shlex.quote(rest[:end])} ", rest[end:].removeprefix(".").lstrip()
    return replace(notice, detail=(text + rest).rstrip())


def _of_feed(name: str, reading: Json) -> str:
    routes = reading["routes"]
    return f"{name}: {len(routes):,} of {len(reading['available']):,} routes: {listing(routes)}."


def _of_table(kind: str, reading: Json) -> str:
    sheet = f", sheet '{reading['sheet']}'" if len(reading["sheets"]) > 1 else ""
    rows = f"{reading['rows']:,} row{'s' * (reading['rows'] != 1)}"
    total = "" if reading["total"] is None else f", {reading['total']:,.10g} {_TOTALS[kind]}"
    if reading["layout"] == "matrix":
        how = f"A matrix whose rows are {reading['rows_are']}"
    else:
        how = ", ".join(f"{field} = {_called(name)}" for field, name in reading["columns"].items())
    return f"{reading['file']}{sheet}: {rows}{total}. {how}."


def _called(column: str | int | list[str | int]) -> str:
    if isinstance(column, list):
        return listing(map(_called, column), most=3)
    return f"'{column}'" if isinstance(column, str) else f"column {column}"
