"""Merges files into a scenario."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from service.schemas import limits
from service.spreadsheets.demand import read_demand
from service.spreadsheets.depots import read_depots
from service.spreadsheets.stations import read_stations
from service.spreadsheets.travel import KM, MINUTES, read_travel
from service.spreadsheets.upload import Report, UnpackedTooLarge, Upload
from service.spreadsheets.workbook import unpacked_size
from solver.notices import Notice, ScenarioError

# Each reader returns the scenario's keys that its file replaces. Places come first, because the
# other files refer to them.
Reader = Callable[[Upload, Mapping[str, Any], Report], dict[str, Any]]
_READERS: dict[str, tuple[str, Reader]] = {
    "stations": ("/stations", read_stations),
    "depots": ("/depots", read_depots),
    "demand": ("/demand", read_demand),
    "km": ("/travel/km", partial(read_travel, KM)),
    "minutes": ("/travel/minutes", partial(read_travel, MINUTES)),
}
_REFERS_TO = {
    "demand": {"stations"},
    "km": {"stations", "depots"},
    "minutes": {"stations", "depots"},
}
KINDS = tuple(_READERS)


def merge_files(
    scenario: Mapping[str, Any], files: Mapping[str, Upload]
) -> tuple[dict[str, Any], list[Notice]]:
    """The scenario with each file, by its kind, in place of that part; and the warnings.

    The scenario may be incomplete, and is not checked. Raises ScenarioError with the faults of
    every file.
    """
    reports = {
        kind: Report(files[kind].name or kind, _READERS[kind][0])
        for kind in sorted(files, key=KINDS.index)
    }
    _check_size(files, reports)
    merged = dict(scenario)
    faults: dict[str, tuple[Notice, ...]] = {}
    for kind, report in reports.items():
        # Without its places, a file would only add a fault for every name in it.
        if faults.keys() & _REFERS_TO.get(kind, ()):
            continue
        try:
            merged |= _READERS[kind][1](files[kind], merged, report)
        except ScenarioError as error:
            faults[kind] = error.faults
    if faults:
        raise ScenarioError(fault for listed in faults.values() for fault in listed)
    return merged, [warning for report in reports.values() for warning in report.warnings]


def _check_size(files: Mapping[str, Upload], reports: Mapping[str, Report]) -> None:
    sizes = {kind: unpacked_size(upload.content) for kind, upload in files.items()}
    if sum(sizes.values()) > limits.BODY_BYTES:
        largest = max(sizes, key=sizes.__getitem__)
        cause = (
            f"unpacked, the files take {sum(sizes.values()) / 2**20:,.1f} MB, and the limit is "
            f"{limits.BODY_BYTES // 2**20} MB. The same table is far smaller as CSV."
        )
        raise UnpackedTooLarge([reports[largest].notice("too_large", cause)])
