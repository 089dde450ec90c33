"""A feed's cells as a scenario's ids and names."""

import re

from service.gtfs.importing import limits
from service.gtfs.importing.report import Report, quoted
from service.schemas.limits import ID_LENGTH

_NOT_UTF_8 = re.compile("[\udc80-\udcff]")
_CONTROLS = re.compile("[\x00-\x1f\x7f]")


def read_id(cell: str, column: str, report: Report) -> str:
    text = _decoded(cell.strip(), report)
    if len(text) > ID_LENGTH or "\0" in text:
        cause = f"the {column} {quoted(cell)} is not text of at most {ID_LENGTH} characters."
        report.refuse("invalid_value", cause)
    return text


def read_name(cell: str, report: Report) -> str:
    return " ".join(_CONTROLS.sub(" ", _decoded(cell[: limits.NAME_LENGTH], report)).split())


def _decoded(cell: str, report: Report) -> str:
    if cell.isascii() or not _NOT_UTF_8.search(cell):
        return cell
    cause = "some text is not UTF-8, as GTFS requires, and was read as Windows-1252. Check names."
    report.warn("encoding_guessed", cause)
    return cell.encode(errors="surrogateescape").decode("cp1252", "replace")
