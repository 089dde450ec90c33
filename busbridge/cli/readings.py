"""How each file was read, for a terminal."""

import json
import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Any

from rich.console import Console
from rich.text import Text

from busbridge.cli.terminal import printable
from solver.notices import Notice, listing

Json = Mapping[str, Any]

_TOTALS = {"demand": "passengers", "depots": "buses", "stations": "stations"}
_PART = re.compile(r"\b(demand|stations|depots|km|minutes|gtfs)_reading\b")


def print_readings(out: Console, readings: Mapping[str, Json], feed_name: str) -> None:
    for kind, reading in readings.items():
        said = _of_feed(feed_name, reading) if kind == "gtfs" else _of_table(kind, reading)
        out.print(Text.assemble(("Read ", "bold"), printable(said)), soft_wrap=True)


def notice_lines(notice: Notice) -> list[str]:
    """The readers speak of a form's `demand_reading`. Here it is a flag, quoted for a shell."""
    part = _PART.search(notice.detail)
    choices = getattr(notice, "choices", ()) if part else ()
    cause = notice.detail.partition(f" {choices[0]['label']}: ")[0] if choices else notice.detail
    lines = [_PART.sub(r"--\1-reading", cause)]
    for choice in choices:
        reading = shlex.quote(json.dumps(choice["reading"], ensure_ascii=False))
        lines.append(f"  {choice['label']}: --{part and part[1]}-reading {reading}")
    return list(map(printable, lines))


def print_warnings(out: Console, warnings: Iterable[Notice]) -> None:
    for warning in warnings:
        text = "\n".join(notice_lines(warning))
        out.print(Text.assemble(("Warning: ", "bold yellow"), text), soft_wrap=True)


def _of_feed(name: str, reading: Json) -> str:
    routes = reading["routes"]
    found = f"{reading['stations']:,} stations on {reading['lines']:,} lines"
    share = f"{len(routes):,} of {len(reading['available']):,} routes"
    return f"{name}: {found}, from {share}: {listing(routes)}."


def _of_table(kind: str, reading: Json) -> str:
    sheet = f", sheet '{reading['sheet']}'" if len(reading["sheets"]) > 1 else ""
    rows = f"{reading['rows']:,} row{'s' * (reading['rows'] != 1)}"
    total = "" if reading["total"] is None else f", {reading['total']:,.10g} {_TOTALS[kind]}"
    if reading["layout"] == "matrix":
        how = f"A matrix whose rows are {reading['rows_are']}"
    else:
        how = ", ".join(
            name if name == field else f"{field} = {_called(name)}"
            for field, name in reading["columns"].items()
        )
        how = f"Columns: {how}"
    return f"{reading['file']}{sheet}: {rows}{total}. {how}."


def _called(column: str | int | list[str | int]) -> str:
    if isinstance(column, list):
        return listing(map(_called, column), most=3)
    return f"'{column}'" if isinstance(column, str) else f"column {column}"
