"""An xlsx workbook to sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from service.spreadsheets.sheet import Cell, RowReader, Sheet, tidy
from service.spreadsheets.upload import Report
from solver.notices import ScenarioError

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def unpacked_size(content: bytes) -> int:
    """As the archive declares it, which is safe: zipfile never reads past the declared size."""
    if not content.startswith(_ZIP):
        return len(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return len(content)


def read_workbook(content: bytes, report: Report) -> list[Sheet]:
    """Its visible sheets. A formula gives its saved result, or its own text if none was saved."""
    if content.startswith(_OLD_EXCEL):
        report.refuse(
            "unreadable_file",
            "this is an old .xls workbook, or one with a password. Save it as plain xlsx or CSV.",
        )
    try:
        # openpyxl warns of every style and extension that it drops.
        with warnings.catch_warnings(action="ignore"):
            return _sheets(content, report)
    except ScenarioError:
        raise
    except Exception:  # A damaged archive surfaces as any of a dozen unrelated exceptions.
        report.refuse(
            "unreadable_file", "this is not an xlsx workbook, or it is damaged. Save it again."
        )


def _sheets(content: bytes, report: Report) -> list[Sheet]:
    from openpyxl import load_workbook  # Slow to import, and most commands never need it.

    def opened(*, results: bool) -> Any:
        return load_workbook(io.BytesIO(content), read_only=True, data_only=results)

    reader = RowReader(report)
    results = opened(results=True)
    written = opened(results=False) if _has_formulas(content) else None
    return [
        Sheet(reader.rows(_grid(sheet, written and written[sheet.title])), title=sheet.title)
        for sheet in results.worksheets
        if sheet.sheet_state == "visible"
    ]


def _has_formulas(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return any(_FORMULA.search(archive.read(member)) for member in archive.infolist())


def _grid(results: Any, written: Any | None) -> Iterator[list[Cell]]:
    # Some programs declare a sheet smaller than it is, and openpyxl would stop there.
    results.reset_dimensions()
    if written is None:
        for values in results.iter_rows(values_only=True):
            yield [_cell(value) for value in values]
        return
    written.reset_dimensions()
    for cells, formulas in zip(
        results.iter_rows(), written.iter_rows(values_only=True), strict=True
    ):
        yield [
            _cell(formula if cell.value is None and cell.data_type == "n" else cell.value)
            for cell, formula in zip(cells, formulas, strict=True)
        ]


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return tidy(str(value))
