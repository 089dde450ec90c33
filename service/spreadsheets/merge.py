"""Merges files into a scenario."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from service.schemas import limits
from service.schemas.faults import Faults
from service.spreadsheets import words
from service.spreadsheets.demand.rows import read_demand
from service.spreadsheets.formats.workbook import unpacked_size
from service.spreadsheets.reading import Account, Json, Reading, check_reading, fields_of
from service.spreadsheets.registers.depots import read_depots
from service.spreadsheets.registers.stations import read_stations
from service.spreadsheets.travel import KM, MINUTES, read_travel
from service.spreadsheets.upload import Report, UnpackedTooLarge, UnreadFiles, Upload
from solver.notices import Notice, ScenarioError


@dataclass(frozen=True)
class _Kind:
    """`read` gives the scenario's keys that the file replaces. `keys` are those of its reading."""

    pointer: str
    read: Callable[[Upload, Mapping[str, Any], Report], Json]
    vocabulary: words.Vocabulary
    keys: tuple[str, ...] = ("sheet", "columns", "where")
    refers_to: tuple[str, ...] = ()


_TRAVEL = (*_Kind.keys, "rows_are"), ("stations", "depots")
# Places come first, because the other files refer to them.
_KINDS = {
    "stations": _Kind("/stations", read_stations, words.STATIONS),
    "depots": _Kind("/depots", read_depots, words.DEPOTS),
    "demand": _Kind("/demand", read_demand, words.DEMAND, tuple(vars(Reading())), ("stations",)),
    "km": _Kind("/travel/km", partial(read_travel, KM), words.KM, *_TRAVEL),
    "minutes": _Kind("/travel/minutes", partial(read_travel, MINUTES), words.MINUTES, *_TRAVEL),
}
KINDS = tuple(_KINDS)


@dataclass(frozen=True)
class Merged:
    """`readings` says how each file was read, by its kind."""

    scenario: Json
    warnings: list[Notice]
    readings: dict[str, Json]


def read_files(
    scenario: Mapping[str, Any], files: Mapping[str, Upload], told: Mapping[str, Any] | None = None
) -> Merged:
    """The scenario with each file, by its kind, in place of that part.

    `told` has the JSON that says how to read a file. The scenario may be incomplete, and is not
    checked. Raises UnreadFiles with the faults of every file.
    """
    reports = _reports(files, told or {})
    _check_size(files, reports)
    merged = dict(scenario)
    faults: dict[str, tuple[Notice, ...]] = {}
    for kind, report in reports.items():
        # Without its places, a file would only add a fault for every name in it.
        if faults.keys() & _KINDS[kind].refers_to:
            continue
        try:
            merged |= _KINDS[kind].read(files[kind], merged, report)
        except ScenarioError as error:
            faults[kind] = error.faults
            report.account.rows = None
    readings = {kind: asdict(report.account) for kind, report in reports.items()}
    if faults:
        raise UnreadFiles((fault for listed in faults.values() for fault in listed), readings)
    return Merged(merged, [w for report in reports.values() for w in report.warnings], readings)


def merge_files(
    scenario: Mapping[str, Any], files: Mapping[str, Upload]
) -> tuple[Json, list[Notice]]:
    """The scenario and the warnings, for files that need no reading."""
    merged = read_files(scenario, files)
    return merged.scenario, merged.warnings


def _reports(files: Mapping[str, Upload], told: Mapping[str, Any]) -> dict[str, Report]:
    faults, reports = Faults(), {}
    for name, kind in _KINDS.items():
        part, given = f"{name}_reading", told.get(name)
        if name in files:
            said = {} if given is None else given
            reading = check_reading(said, part, kind.keys, kind.vocabulary, faults)
            account = Account(files[name].name or name, fields_of(kind.vocabulary))
            reports[name] = Report(name, kind.pointer, reading, account)
        elif given:
            faults.add(
                (part,), "missing_file", f"It says how to read {name}, but that is not sent."
            )
    faults.raise_any()
    return reports


def _check_size(files: Mapping[str, Upload], reports: Mapping[str, Report]) -> None:
    sizes = {kind: unpacked_size(upload.content) for kind, upload in files.items()}
    if sum(sizes.values()) > limits.BODY_BYTES:
        largest = max(sizes, key=sizes.__getitem__)
        cause = (
            f"unpacked, the files take {sum(sizes.values()) / 2**20:,.1f} MB, and the limit is "
            f"{limits.BODY_BYTES // 2**20} MB. The same table is far smaller as CSV."
        )
        raise UnpackedTooLarge([reports[largest].notice("too_large", cause)])
