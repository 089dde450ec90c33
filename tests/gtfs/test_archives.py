"""Feeds as they are really saved, and files that are refused."""

import io
import struct
import subprocess
import sys
import zipfile

import pytest

from service.gtfs import FeedTooLarge, read_feed
from service.gtfs.importing import limits
from solver.notices import ScenarioError
from tests.gtfs.feeds import codes, stop, tables, text_of, zipped
from tests.support.scenarios import ROOT


def clean():
    stops = [stop("A", 0, 0, "Süd"), stop("Ä", 1000, 0, "Mitte"), stop("C", 2000, 0, "Nord")]
    return tables({"1": ["AÄC", "CÄA"]}, stops)


def refusal(content, **options):
    with pytest.raises(ScenarioError) as raised:
        read_feed(content, "feed.zip", **options)
    (fault,) = raised.value.faults
    assert fault.pointer == "/gtfs" and fault.detail.startswith("feed.zip: ")
    return f"{fault.code} {fault.detail}"


SAVED = {
    "byte-order mark": lambda rows: text_of(rows).encode("utf-8-sig"),
    "mark and quotes": lambda rows: text_of(rows, quoting=1).encode("utf-8-sig"),
    "utf-16": lambda rows: text_of(rows).encode("utf-16"),
    "windows-1252": lambda rows: text_of(rows).encode("cp1252"),
    "semicolons": lambda rows: text_of(rows, delimiter=";").encode(),
    "old mac": lambda rows: text_of(rows, lineterminator="\r").encode(),
    "blank lines": lambda rows: ("\n" + text_of(rows, lineterminator="\r\r\n")).encode(),
    "empty rows": lambda rows: (text_of(rows) + ",,,,\r\n").encode(),
    "spaces": lambda rows: text_of(rows).replace(",", " , ").encode(),
    "no last newline": lambda rows: text_of(rows).strip().encode(),
    "short rows": lambda rows: text_of(rows).replace("\r", ",pickup_type\r", 1).encode(),
    "repeated rows": lambda rows: text_of(rows * 2).encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_feed_reads_the_same_however_it_was_saved(save):
    saved = {name: save(rows) for name, rows in clean().items()}
    assert read_feed(zipped(saved)).parts == read_feed(zipped(clean())).parts


def test_a_feed_may_be_in_a_folder_among_other_files():
    files = {f"gtfs/{name.title()}": rows for name, rows in clean().items()}
    files |= {"__MACOSX/gtfs/._stops.txt": b"\0\5", "gtfs/fare_rules.txt": b"", "stops.txt": b""}
    assert read_feed(io.BytesIO(zipped(files))).parts == read_feed(zipped(clean())).parts


def test_rows_and_characters_survive_the_ends_of_chunks():
    files = tables({"1": ["AÄC"] * 12_000}, clean()["stops.txt"])
    feed = read_feed(zipped(files))
    assert (feed.reading["rows"], feed.warnings) == (36_000, [])


@pytest.mark.parametrize("name", list(clean()))
def test_a_missing_or_empty_file_is_named(name):
    lacking = {other: rows for other, rows in clean().items() if other != name}
    assert refusal(zipped(lacking)) == f"missing_file feed.zip: the feed lacks {name}."
    assert refusal(zipped(lacking | {name: b""})) == f"empty_file feed.zip: {name} is empty."


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not a zip"),
        (b"stop_id,stop_name\n", "not a zip"),
        (zipped(clean())[:-30], "not a whole one"),
        (zipped({"xl/workbook.xml": b""}), "not a GTFS feed"),
        (zipped({"rail.zip": zipped(clean())}), "Send the zip inside it"),
        (zipped({f"{f}/{n}": rows for f in "ab" for n, rows in clean().items()}), "'a', 'b'"),
        (zipped(clean() | {"trips.txt": b"route_id,trip\n1,t0"}), "no column trip_id"),
        (zipped(clean() | {"trips.txt": b"route_id,trip_id\n"}), "no trip runs"),
        (zipped(clean() | {"trips.txt": b'route_id,trip_id\n1,"t0\n1,t1\n'}), "quotation"),
        (zipped(tables({"1": ["AB"]}, routes={"1": {"route_type": 3}})), "no rail route"),
        (zipped(tables({"1": ["AB"]}, [stop("A", 0)])), "stops.txt lacks: 'B'"),
        (zipped(tables({"1": ["A"]}, [stop("A", 0), stop("A", 9)])), "no trip runs"),
        (zipped(tables({"1": ["AB"]}, [stop("A", 0), stop("A", 9)])), "two stops 'A'"),
        (zipped(tables({"1": [["A", "B" * 101]]})), "at most 100 characters"),
        (zipped(tables({"1": ["AB" * 1001]})), "over 2,000 stop times"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(("cell", "words"), [("x", "'x': no whole number"), (0, "trip 't0' has")])
def test_stops_in_no_certain_order_are_refused(cell, words):
    files = clean()
    files["stop_times.txt"][1]["stop_sequence"] = cell
    assert words in refusal(zipped(files))


def test_an_unknown_route_is_refused_with_the_choice():
    assert "no route_id 'X'. It has '1' (1)" in refusal(zipped(clean()), routes=["X"])


def test_an_agency_that_could_not_be_published_is_left_out_with_a_warning():
    files = clean()
    files["agency.txt"][0]["agency_timezone"] = "Mars/Olympus"
    feed = read_feed(zipped(files))
    assert "agency" not in feed.parts and codes(feed) == ["no_agency"]


def with_stated_size(content, size):
    """The zip, with another unpacked size for its last file."""
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + struct.pack("<I", size) + content[at + 4 :]


def test_a_feed_that_unpacks_past_the_limit_is_refused_unread():
    with pytest.raises(FeedTooLarge, match="limit is 2,048 MB"):
        read_feed(with_stated_size(zipped(clean()), limits.UNPACKED_BYTES))


def test_a_file_larger_than_its_stated_size_is_damaged():
    assert "stops.txt is damaged" in refusal(with_stated_size(zipped(clean()), 60))


def test_a_zip_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "feed.zip").open("w+b") as file, pytest.raises(FeedTooLarge, match="200 MB"):
        file.truncate(limits.FEED_BYTES + 1)
        read_feed(file)


def test_trips_past_the_memory_allowed_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "TIMETABLE_BYTES", 10_000)
    assert "Choose fewer routes" in refusal(zipped(tables({"1": ["AB"] * 100})))


UNDER_A_CAP = """
import resource, sys, psutil
from service.gtfs import read_feed
from solver.notices import ScenarioError
cap = psutil.Process().memory_info().vms + 48 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        read_feed(open(path, "rb"))
    except ScenarioError as error:
        print(error.faults[0].code)
"""


@pytest.mark.slow
def test_files_far_larger_than_the_memory_allowed_are_refused(tmp_path):
    header = b"trip_id,stop_id,stop_sequence\n"
    fillings = {"line": b"x", "row": b'"\n",', "trip": b"t0,A,1\n"}
    for name, filling in fillings.items():
        content = header + filling * (2**26 // len(filling))
        (tmp_path / name).write_bytes(zipped(clean() | {"stop_times.txt": content}))
    with zipfile.ZipFile(tmp_path / "entries", "w") as archive:
        for number in range(25_000):
            archive.writestr(str(number), b"")
    paths = [tmp_path / name for name in (*fillings, "entries")]
    command = [sys.executable, "-c", UNDER_A_CAP, *paths]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    expected = ["unreadable_file", "unreadable_file", "too_many", "not_a_feed"]
    assert done.stdout.split() == expected, done.stderr
