"""A feed's zip, and its tables as streams of rows."""

import codecs
import csv
import io
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, compress, count, repeat
from operator import iadd, itemgetter
from typing import IO, NoReturn

from service.gtfs.importing import limits
from service.gtfs.importing.report import Report, quoted
from solver.notices import listing

NEEDED = ("agency.txt", "routes.txt", "trips.txt", "stop_times.txt", "stops.txt")
# GTFS allows no line break in a cell, but descriptions have them. Elsewhere, one means that a
# stray quotation mark has swallowed rows.
_WITH_DESCRIPTIONS = ("agency.txt", "routes.txt", "stops.txt")
_CHUNK_BYTES = 2**16
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError)

Row = list[str]


class Archive:
    """Nothing is unpacked to disk, and no table is held in memory."""

    def __init__(self, file: IO[bytes], report: Report) -> None:
        self.report = report
        if (size := file.seek(0, io.SEEK_END)) > limits.FEED_BYTES:
            report.refuse_size(_over("the zip takes", size, limits.FEED_BYTES))
        try:
            self._zip = zipfile.ZipFile(_ShortReads(file, report))
        except (*_DAMAGE, ValueError, OSError):
            report.refuse("not_a_feed", "this is not a zip, or not a whole one. Send the GTFS zip.")
        # zipfile gives no more than a file's stated size, so a false one gains nothing.
        unpacked = sum(entry.file_size for entry in self._zip.infolist())
        if unpacked > limits.UNPACKED_BYTES:
            report.refuse_size(_over("unpacked, the feed takes", unpacked, limits.UNPACKED_BYTES))
        self._entries = _find_tables(self._zip.infolist(), report)

    @contextmanager
    def table(
        self, name: str, needed: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[Iterator[Row], list[int]]]:
        """The rows, and where each column is. A cell that a row or the table lacks reads as "".

        Every step for a row runs in C: `stop_times.txt` may have fifty million.
        """
        progress, records = count(1), count(1)
        lines = chain.from_iterable(self._chunks(name, progress))
        first = next((line for line in lines if line.strip()), "")
        reader = csv.reader(
            chain([first], lines), delimiter=max(",;\t", key=first.count), skipinitialspace=True
        )
        rows = compress(filter(None, compress(reader, records)), progress)
        try:
            header = [cell.strip().lower() for cell in next(rows, [])]
            self._check_header(name, header, needed, optional)
            columns = [header.index(c) if c in header else -1 for c in (*needed, *optional)]
            yield map(iadd, rows, repeat([""] * (max(columns) + 1))), columns
        except csv.Error:
            self._refuse_row(name, f", near line {reader.line_num:,}")
        if next(records) <= reader.line_num:
            cause = f"in {name}, a cell in quotation marks runs over several lines."
            if name not in _WITH_DESCRIPTIONS:
                self.report.refuse("unreadable_file", f"{cause} Close the quotation.")
            self.report.warn("line_break_in_cell", f"{cause} Rows inside it were not read.")

    def records(self, name: str, needed: Sequence[str], optional: Sequence[str]) -> Iterator[Row]:
        """The cells of these columns, for each row that has its first one."""
        with self.table(name, needed, optional) as (rows, columns):
            for cells in map(itemgetter(*columns), rows):
                if cells[0].strip():
                    yield [cell.strip() for cell in cells]

    def _check_header(
        self, name: str, header: Row, needed: Sequence[str], optional: Sequence[str]
    ) -> None:
        if not header:
            self.report.refuse("empty_file", f"{name} is empty.")
        if missing := [column for column in needed if column not in header]:
            found = listing(map(quoted, header))
            cause = f"{name} has no column {listing(missing)}. Its columns are {found}."
            self.report.refuse("missing_column", cause)
        if repeated := [column for column in (*needed, *optional) if header.count(column) > 1]:
            self.report.refuse("repeated_column", f"{name} has two columns {repeated[0]}.")

    def _chunks(self, name: str, progress: Iterator[int]) -> Iterator[io.StringIO]:
        """Whole lines. `progress` counts rows, so that an endless one is refused as it grows."""
        rest, seen, stalled = "", 0, 0
        for text in self._texts(name):
            before, seen = seen, next(progress)
            stalled = stalled + _CHUNK_BYTES if seen == before + 1 else 0
            if stalled > limits.ROW_BYTES:
                self._refuse_row(name)
            text = rest + text
            end = text.rfind("\n") + 1 or text.rfind("\r", 0, -1) + 1
            rest = text[end:]
            yield io.StringIO(text[:end], newline="")
        yield io.StringIO(rest, newline="")

    def _texts(self, name: str) -> Iterator[str]:
        """Bytes that are not UTF-8 are kept as escapes, so that ids still match across tables."""
        try:
            with self._zip.open(self._entries[name]) as packed:
                chunk = packed.read(_CHUNK_BYTES)
                is_wide = chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
                encoding = "utf-16" if is_wide else "utf-8-sig"
                decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
                while chunk:
                    yield decoder.decode(chunk)
                    chunk = packed.read(_CHUNK_BYTES)
                yield decoder.decode(b"", final=True)
        except (*_DAMAGE, ValueError, OSError):
            self.report.refuse("unreadable_file", f"{name} is damaged. Fetch the feed again.")

    def _refuse_row(self, name: str, where: str = "") -> NoReturn:
        cause = (
            f"{name} has a row or a cell that does not end{where}. "
            "It is not CSV, or a quotation mark is left open."
        )
        self.report.refuse("unreadable_file", cause)


class _ShortReads:
    """zipfile takes the list of files in one read, and makes an object of every entry."""

    def __init__(self, file: IO[bytes], report: Report) -> None:
        self._file, self._report = file, report
        self.seek, self.tell, self.seekable = file.seek, file.tell, file.seekable

    def read(self, size: int = -1, /) -> bytes:
        if size > limits.DIRECTORY_BYTES:
            self._report.refuse("not_a_feed", "the zip holds thousands of files. A feed has a few.")
        return self._file.read(size)


def _find_tables(entries: list[zipfile.ZipInfo], report: Report) -> dict[str, zipfile.ZipInfo]:
    """The feed is at the top of the zip, or in one folder."""
    folders: dict[str, dict[str, zipfile.ZipInfo]] = defaultdict(dict)
    for entry in entries:
        folder, _, name = entry.filename.replace("\\", "/").rpartition("/")
        if name.lower() in NEEDED and "__MACOSX" not in folder:
            if name.lower() in folders[folder]:
                report.refuse("several_feeds", f"the zip holds {name} twice. Keep one.")
            folders[folder][name.lower()] = entry
    if not folders:
        names = [entry.filename for entry in entries if not entry.filename.endswith("/")]
        held = listing(map(quoted, names)) or "nothing"
        is_nested = any(name.lower().endswith(".zip") for name in names)
        advice = " Send the zip inside it." if is_nested else ""
        cause = f"this is not a GTFS feed, which has {listing(NEEDED)}. It holds {held}.{advice}"
        report.refuse("not_a_feed", cause)
    whole = [folder for folder, tables in folders.items() if len(tables) == len(NEEDED)]
    if len(whole) > 1 and "" not in whole:
        cause = f"the zip holds a feed in each of {listing(map(quoted, whole))}. Send one."
        report.refuse("several_feeds", cause)
    tables = folders[max(sorted(folders), key=lambda folder: len(folders[folder]))]
    if missing := [name for name in NEEDED if name not in tables]:
        report.refuse("missing_file", f"the feed lacks {listing(missing)}.")
    for name, entry in tables.items():
        if entry.flag_bits & 1:
            report.refuse("unreadable_file", f"{name} has a password. Zip the feed without one.")
        # The other methods unpack a chunk whole, however large it becomes.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            report.refuse("unreadable_file", f"{name} is not packed by Deflate. Zip it again.")
    return tables


def _over(what: str, size: int, most: int) -> str:
    return f"{what} {size / 2**20:,.1f} MB, and the limit is {most / 2**20:,.0f} MB."
