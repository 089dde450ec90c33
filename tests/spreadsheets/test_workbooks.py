import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from service.schemas import limits
from service.spreadsheets import UnpackedTooLarge
from tests.spreadsheets.files import faults, merged, trips, workbook

ROWS = [["from", "to", "trips"], ["万寿宫", "S3", 1.564], ["S2", "S1", " 12 "]]
CLEAN = [("S1", "S3", 1.564), ("S2", "S1", 12)]


def rewritten(content, old, new):
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return saved.getvalue()


def test_the_table_is_found_behind_notes_and_away_from_the_corner():
    shifted = [["Title"], [], *([None, *row] for row in ROWS)]
    assert trips(workbook(Notes=[["Counted on Monday"]], Counts=shifted)) == CLEAN


def test_of_two_tables_the_sheet_named_for_the_kind_is_read():
    assert trips(workbook(Old=ROWS[:2], Demand=ROWS)) == CLEAN
    assert faults("demand", workbook(AM=ROWS, PM=ROWS))[0].code == "ambiguous_sheet"


def test_a_sheet_that_understates_its_size_is_read_whole():
    assert trips(rewritten(workbook(Sheet=ROWS), b'ref="A1:C3"', b'ref="A1:C2"')) == CLEAN


def test_a_formula_gives_its_saved_result_and_is_refused_without_one():
    unsaved = workbook(Sheet=[ROWS[0], ["S1", "S2", "=2*4"]])
    assert "no saved result" in faults("demand", unsaved)[0].detail
    assert trips(rewritten(unsaved, b"</f><v />", b"</f><v>8</v>")) == [("S1", "S2", 8)]


def test_totals_may_be_formulas_without_a_result():
    rows = [[None, "S1", "S2", "Total"], ["S1", 0, 4, "=SUM(B2:C2)"], ["Total", "=B2", "=C2"]]
    assert trips(workbook(Sheet=rows)) == [("S1", "S2", 4)]


@pytest.mark.parametrize("value", [datetime.date(2026, 5, 1), True])
def test_a_date_or_a_truth_value_is_not_a_number(value):
    (fault,) = faults("demand", workbook(Sheet=[ROWS[0], ["S1", "S2", value]]))
    assert (fault.code, fault.detail[:15]) == ("not_a_number", "file.csv, row 2")


def with_merged(rows, cells):
    merge = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
    return rewritten(workbook(Sheet=rows), b"</sheetData>", merge.encode())


def test_a_merged_label_holds_for_each_of_its_rows_but_an_amount_counts_once():
    rows = [ROWS[0], ["S1", "S2", 5], [None, "S3", 6], ["S2", "S1", 7]]
    assert trips(with_merged(rows, "A2:A3")) == [("S1", "S2", 5), ("S1", "S3", 6), ("S2", "S1", 7)]
    rows = [ROWS[0], ["S1", "S2", 5], ["S1", "S3"]]
    assert trips(with_merged(rows, "C2:C3")) == [("S1", "S2", 5)]
    scenario, _ = merged("stations", with_merged([["line", "id"], [1, "A"], [None, "B"]], "A2:A3"))
    assert scenario["lines"][0]["stations"] == ["A", "B"]


def test_shared_strings_are_read_across_their_styles_and_without_their_pronunciation():
    main = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    name = "<x:r><x:t>万</x:t></x:r> <x:r><x:t>寿宫</x:t></x:r><x:rPh><x:t>wan</x:t></x:rPh>"
    strings = b'<x:sst xmlns:x="%s"><x:si><x:t/></x:si><x:si>%s</x:si></x:sst>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/words.xml" ContentType="{kind}"/><Override '.encode()
    content = workbook(Sheet=[ROWS[0], [99, "S2", 5]])
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(rewritten(content, b'"n"><v>99', b'"s"><v>1'))) as source,
        zipfile.ZipFile(saved, "w") as target,
    ):
        for part in source.namelist():
            target.writestr(part, source.read(part).replace(b"<Override ", listed, 1))
        target.writestr("xl/words.xml", strings % (main, name.encode()))
    assert trips(saved.getvalue()) == [("S1", "S2", 5)]


def test_a_sheet_with_a_document_type_is_refused():
    content = rewritten(workbook(Sheet=ROWS), b"<worksheet ", b"<!DOCTYPE worksheet []><worksheet ")
    assert faults("demand", content)[0].code == "unreadable_file"


def test_a_workbook_over_the_limit_when_unpacked_is_refused():
    padding = b" " * limits.BODY_BYTES
    with pytest.raises(UnpackedTooLarge):
        merged("demand", rewritten(workbook(Sheet=ROWS), b"<sheetData>", b"<sheetData>" + padding))


def test_a_row_far_beyond_the_last_is_refused():
    content = rewritten(workbook(Sheet=ROWS), b'<row r="3"', b'<row r="9000000000"')
    assert faults("demand", content)[0].code == "too_many_rows"


@pytest.mark.parametrize("content", [workbook(Sheet=ROWS)[:900], b"\xd0\xcf\x11\xe0" + bytes(600)])
def test_a_damaged_or_old_workbook_is_refused(content):
    assert faults("demand", content)[0].code == "unreadable_file"


def strict(content):
    """The same workbook in Strict Open XML's namespaces."""
    old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    content = rewritten(content, old + b"spreadsheetml/2006/main", new + b"spreadsheetml/main")
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            links = old + b"officeDocument/2006/relationships"
            text = source.read(name).replace(links, new + b"officeDocument/relationships")
            target.writestr(name, text)
    return saved.getvalue()


def test_a_strict_workbook_reads_as_any_other():
    assert trips(strict(workbook(Sheet=ROWS))) == CLEAN


@pytest.mark.parametrize("style", ["1900", "1904", "strict"])
def test_dates_and_times_are_read_however_a_workbook_counts_them(style):
    book = openpyxl.Workbook(iso_dates=style == "strict")
    book.epoch = MAC_EPOCH if style == "1904" else book.epoch
    book.active.append(["date", "from_time", "until_time", *ROWS[0]])
    monday, late = datetime.date(2030, 1, 7), datetime.timedelta(hours=25)
    book.active.append([monday, datetime.time(8, 20), late, "S1", "S2", 5])
    book.save(saved := io.BytesIO())
    content = strict(saved.getvalue()) if style == "strict" else saved.getvalue()
    [row] = merged("demand", content)[0]["demand"]
    assert (row["days"], row["from_time"], row["until_time"]) == (["mon"], "08:20", "25:00")
