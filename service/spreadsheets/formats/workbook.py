"""An xlsx workbook to sheets."""

import io
import zipfile

from service.spreadsheets.sheet import RowReader, Sheet
from service.spreadsheets.upload import Report
from solver.notices import ScenarioError

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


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
    """Its visible sheets."""
    if content.startswith(_OLD_EXCEL):
        report.refuse(
            "unreadable_file",
            "this is an old .xls workbook, or one with a password. Save it as plain xlsx or CSV.",
        )
    try:
        return _sheets(content, report)
    except ScenarioError:
        raise
    except Exception:  # A damaged archive surfaces as any of a dozen unrelated exceptions.
        report.refuse(
            "unreadable_file", "this is not an xlsx workbook, or it is damaged. Save it again."
        )


def _sheets(content: bytes, report: Report) -> list[Sheet]:
    # These import openpyxl, which is slow to load, and most commands never need it.
    from service.spreadsheets.formats.package import Package
    from service.spreadsheets.formats.worksheet import SharedStrings, Worksheet

    archive = zipfile.ZipFile(io.BytesIO(content))
    book = Package(archive)
    strings = SharedStrings().read(archive.open(book.strings)) if book.strings else []
    reader = RowReader(report)
    sheets = []
    for part, title in book.titles.items():
        sheet = Worksheet(strings, book.date_styles, book.epoch)
        rows = reader.rows(sheet.rows(archive.open(part)))
        sheets.append(Sheet(rows, title=title, merged=sheet.merged))
    return sheets
