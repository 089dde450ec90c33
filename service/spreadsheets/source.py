"""Opens an upload, and finds the one sheet that holds the table."""

from collections.abc import Callable
from dataclasses import dataclass

from service.spreadsheets import words
from service.spreadsheets.decoding import decode
from service.spreadsheets.delimited import read_delimited
from service.spreadsheets.places import Places
from service.spreadsheets.sheet import Sheet
from service.spreadsheets.upload import Report, Upload, quoted
from service.spreadsheets.workbook import is_workbook, read_workbook
from solver.notices import listing


@dataclass(frozen=True)
class Source:
    """A file's sheets that hold anything, and the code pages in doubt for its text."""

    sheets: list[Sheet]
    doubt: tuple[str, ...] = ()


def open_upload(
    upload: Upload, vocabulary: words.Vocabulary, places: Places, report: Report
) -> Source:
    def knows(text: str) -> bool:
        return bool(places.matches(text) or words.match(text, vocabulary))

    if is_workbook(upload.content):
        sheets, doubt = read_workbook(upload.content, report), tuple[str, ...]()
    else:
        decoded = decode(upload.content, knows, report)
        sheets, doubt = [read_delimited(decoded.text, knows, report)], decoded.doubt
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        report.refuse("empty_file", "the file is empty.")
    return Source(sheets, doubt)


def choose_sheet(source: Source, kind: str, fits: Callable[[Sheet], bool], report: Report) -> Sheet:
    """The sheet that `fits`; among several, the one whose title says `kind`; else the first."""
    fitting = [sheet for sheet in source.sheets if fits(sheet)] or source.sheets[:1]
    titled = [s for s in fitting if kind.rstrip("s") in words.folded(s.title or "")]
    if len(fitting) > 1 and len(titled) != 1:
        titles = listing(quoted(sheet.title) for sheet in fitting)
        cause = f"the sheets {titles} each hold such a table. Keep one, or name it '{kind}'."
        report.refuse("ambiguous_sheet", cause)
    sheet = (titled or fitting)[0]
    if len(source.sheets) > 1:
        report.source += f", sheet {quoted(sheet.title)}"
    return sheet
