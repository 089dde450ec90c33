"""Opens an upload, and finds the one sheet that holds the table."""

from collections.abc import Callable
from dataclasses import dataclass

from service.spreadsheets import words
from service.spreadsheets.cells.places import Places
from service.spreadsheets.formats.decoding import decode
from service.spreadsheets.formats.delimited import read_delimited
from service.spreadsheets.formats.workbook import is_workbook, read_workbook
from service.spreadsheets.sheet import Sheet, tidy
from service.spreadsheets.upload import Report, Upload, quoted
from solver.notices import listing


@dataclass(frozen=True)
class Source:
    """A file's sheets that hold anything, and the code pages in doubt for its text."""

    sheets: list[Sheet]
    doubt: tuple[str, ...] = ()


def open_upload(
    upload: Upload, vocabulary: words.Vocabulary, places: Places, report: Report
) -> Source:
    reading = report.reading
    told = {*reading.where, *(name for names in reading.columns.values() for name in names)}

    def knows(text: str) -> bool:
        return bool(text in told or places.matches(text) or words.match(text, vocabulary))

    if is_workbook(upload.content):
        sheets, doubt = read_workbook(upload.content, report), tuple[str, ...]()
    else:
        decoded = decode(upload.content, knows, report)
        sheets, doubt = [read_delimited(decoded.text, knows, report)], decoded.doubt
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        report.refuse("empty_file", "the file is empty.")
    report.account.sheets = [sheet.title for sheet in sheets if sheet.title is not None]
    return Source(sheets, doubt)


def choose_sheet(source: Source, fits: Callable[[Sheet], bool], report: Report) -> Sheet:
    if report.reading.sheet is None:
        sheet = _fitting(source.sheets, fits, report)
    else:
        sheet = _titled(source.sheets, report.reading.sheet, report)
    report.account.sheet = sheet.title
    if len(source.sheets) > 1:
        report.source += f", sheet {quoted(sheet.title)}"
    return sheet


def _fitting(sheets: list[Sheet], fits: Callable[[Sheet], bool], report: Report) -> Sheet:
    """The sheet that `fits`; among several, the one that is named for the kind of file."""
    fitting = [sheet for sheet in sheets if len(sheets) > 1 and fits(sheet)] or sheets[:1]
    titled = [s for s in fitting if report.kind.rstrip("s") in words.folded(s.title or "")]
    if len(fitting) > 1 and len(titled) != 1:
        titles = listing(quoted(sheet.title) for sheet in fitting)
        _ask(fitting, "ambiguous_sheet", f"the sheets {titles} each hold such a table.", report)
    return (titled or fitting)[0]


def _titled(sheets: list[Sheet], title: str, report: Report) -> Sheet:
    if sheets[0].title is None:
        report.refuse("unknown_sheet", f"this is no workbook, so it has no sheet {quoted(title)}.")
    found = [s for s in sheets if s.title == title] or [
        s for s in sheets if words.folded(tidy(s.title or "")) == words.folded(tidy(title))
    ]
    if not found:
        titles = listing((quoted(sheet.title) for sheet in sheets), most=20)
        cause = f"the sheet {quoted(title)} is missing, hidden or empty. There are {titles}."
        _ask(sheets, "unknown_sheet", cause, report)
    return found[0]


def _ask(sheets: list[Sheet], code: str, cause: str, report: Report) -> None:
    report.ask(code, cause, [(f"Read {quoted(s.title)}", {"sheet": s.title}) for s in sheets])
