"""An xlsx workbook to sheets."""

import io
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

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
    # openpyxl is slow to import, and most commands never need it.
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS

    from service.spreadsheets.worksheet import SharedStrings, Worksheet

    book = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    book.read_manifest()
    book.read_workbook()
    part = book.package.find(SHARED_STRINGS)
    strings = SharedStrings().read(book.archive.open(part.PartName[1:])) if part else []
    date_styles = _date_styles(book.archive)
    reader = RowReader(report)
    # By part, so that one part listed under many titles is read once.
    titles = {
        link.target: listed.name
        for listed, link in book.parser.find_sheets()
        if listed.state in (None, "visible") and link.Type.endswith("/worksheet")
    }
    sheets = []
    for target, title in titles.items():
        sheet = Worksheet(strings, date_styles)
        rows = reader.rows(sheet.rows(book.archive.open(target)))
        sheets.append(Sheet(rows, title=title, merged=sheet.merged))
    return sheets


def _date_styles(archive: zipfile.ZipFile) -> Collection[int]:
    from openpyxl.styles.stylesheet import Stylesheet
    from openpyxl.xml.constants import ARC_STYLE
    from openpyxl.xml.functions import fromstring

    if ARC_STYLE not in archive.namelist():
        return ()
    tree: Any = fromstring(archive.read(ARC_STYLE))
    styles: Any = Stylesheet.from_tree(tree)
    return set(styles.date_formats)
