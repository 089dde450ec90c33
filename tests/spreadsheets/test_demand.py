import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.schemas import limits
from service.spreadsheets import KINDS, Upload, merge_files
from solver.notices import ScenarioError
from tests.spreadsheets.files import SCENARIO, faults, merged, trips, warnings

HEADER = "origin,destination,passengers\n"
CLEAN = [("S1", "S3", 1564), ("S2", "S1", 752.5)]

SAME_AS_CLEAN = {
    "clean": HEADER + "S1,S3,1564\nS2,S1,752.5\n",
    "names": HEADER + "万寿宫,café  MÜLLER,1564\n서울역,s1,752.5",
    "decomposed accents": HEADER + "S1,Cafe\u0301 Mu\u0308ller,1564\nS2,S1,752.5",
    "other words, order and case": "No. of Trips,TO,From Station\n1564,S3,S1\n752.5,S1,S2",
    "Chinese header": "起点,终点,客流（人）\nS1,S3,1564\nS2,S1,752.5",
    "ids beside names": "origin name,originId,to,pax\nx,S1,S3,1564\ny,S2,S1,752.5",
    "thousands comma": HEADER + 'S1,S3,"1,564"\nS2,S1,752.5',
    "semicolons": "from;to;trips\nS1;S3;1.564\nS2;S1;752,5",
    "tabs": "from\tto\ttrips\r\nS1\tS3\t1,564\r\nS2\tS1\t752.5\r\n",
    "thousands space": "from;to;trips\nS1;S3;1\u202f564\nS2;S1;752,50",
    "thousands apostrophe": "from;to;trips\nS1;S3;1'564\nS2;S1;752.5",
    "declared separator": "sep=;\nfrom;to;trips\nS1;S3;1564\nS2;S1;752,5",
    "full-width digits": HEADER + "S1,S3,１５６４\nS2,S1,7.525e2",
    "title": "Trips, Monday\nSource,gates\n\n" + HEADER + "S1,S3,1564\nS2,S1,752.5",
    "spaces and gaps": ',from , to,trips,\r, S1 ,"S3" , 1564,\r,,,,\r \r,S2,S1,752.5,\r,S3,S1,,',
    "total and note": HEADER + "S1,S3,1564\nS2,S1,752.5\nTotal,,2316.5\nSource: gates",
    "subtotals": HEADER + "S1,S3,1564\nS1 Total,,1564\nS2,S1,752.5\nS2,Total,752.5\n,,2316.5",
    "units row": HEADER + ",,(persons)\nS1,S3,1564\nS2,S1,752.5",
    "repeated header": HEADER + "S1,S3,1564\n" + HEADER + "S2,S1,752.5",
    "matrix": ",S1,S2,S3\nS1,,0,1564\nS2,752.5,x,-\nS3,,,",
    "matrix under a title": "Peak\n,To\nFrom,Café Müller,万寿宫\n万寿宫,1564,\nS2,,752.5",
    "matrix, totals": "Total pax;S1;S3;合计\nS1;;1564;1564\nS2;752,5;;752,5\nSum;752,5;1564;2316,5",
    "matrix with totals first": ",All,S1,S3\nAll,2316.5,752.5,1564\nS1,1564,,1564\nS2,752.5,752.5,",
    "matrix with bare totals": ",S1,S3,\nS1,,1564,1564\nS2,752.5,,752.5\n,752.5,1564,2316.5",
    "matrix with names beside ids": "id,name,S1,S3\nS1,万寿宫,,1564\nS2,서울역,752.5,",
    "matrix, ids and names": ",,S1,S3\n,,万寿宫,Café Müller\nS1,万寿宫,,1564\nS2,서울역,752.5,",
    "matrix with its origins last": "S3,S1,Total,from\n1564,,1564,S1\n,752.5,752.5,S2",
    "matrix with row numbers": "No.,Station,S1,S3\n1,S1,,1564\n2,S2,752.5,",
    "matrix with captions": ",,Destination,\n,,S1,S3\nOrigin,S1,,1564\n,S2,752.5,",
    "matrix from a pivot": "destination,S1,S3\norigin,,\nS1,,1564\nS2,752.5,",
    "unit after a stroke": "起点,终点,客流量/人次\nS1,S3,1564\nS2,S1,752.5\n合 计,,2316.5",
    "title like a unit": "Trips in thousand Oaks (2000)\n" + HEADER + "S1,S3,1564\nS2,S1,752.5",
}


@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_a_file_as_people_save_it_gives_the_clean_demand(content):
    assert trips(content) == CLEAN
    assert "total_differs" not in warnings("demand", content)


REFUSED = [
    ("from;to;trips\nS1;S3;7\nS1;S2;1.564", "ambiguous_number", 3),
    ("from\tto\ttrips\nS1\tS2\t1,564", "ambiguous_number", 2),
    ("from;to;trips\nS1;S3;1,5\nS2;S3;2.5\nS1;S2;1,564", "ambiguous_number", 4),
    (HEADER + "S1,S3,7\nS2,S3,7\nS1,S2,1,564", "too_many_cells", 4),
    ("from,to,trips,\nS1,S2,1,564", "too_many_cells", 2),
    ("from,to,trips,note\nS1,S3,7,\nS2,S3,7,\nS1,S2,1,564,", "too_many_cells", 4),
    (HEADER + 'S1,S2,"1,5,6"', "not_a_number", 2),
    (HEADER + "\n\nS1,S2,NaN", "not_a_number", 4),
    (HEADER + "S1,S2,1e999", "not_a_number", 2),
    (HEADER + "S1,S2,10²", "not_a_number", 2),
    (HEADER + "S1,S2,-3", "out_of_range", 2),
    (HEADER + "S1,S9,3", "unknown_station", 2),
    (HEADER + "S1,S2,3\n,S3,4", "empty_cell", 3),
    (HEADER + "S1,S2,3\n,,4", "empty_cell", 3),
    (HEADER + 'S1,"S2,3\nS2,S3,4\n', "unclosed_quote", 2),
    ("from,to,trips,riders\nS1,S2,3,4", "ambiguous_columns", 1),
    ("from,to,trips (thousands)\nS1,S2,3", "wrong_unit", 1),
    ("from,to,km\nS1,S2,3", "missing_column", 1),
    ("S1,S2,3\nS2,S3,4", "no_header", 1),
    ("from,to,trips,from_minute\nS1,S2,3,08:00", "not_a_number", 2),
    ("from,to,trips,from_minute,until_minute\nS1,S2,3,30,10", "out_of_range", 2),
    (",S1,S2,Sx\nS1,0,1,2\nS2,3,0,4", "unknown_station", 1),
    (",S1,S2\nS1,0,1\n万寿宫,0,4", "repeated_entry", 3),
    (",S1,S2,\nS1,0,1,9", "empty_cell", 2),
    ("to,S1,S2\nS1,0,1", "matrix_turned", 1),
    ("Passengers (thousands)\n" + HEADER + "S1,S2,1.5", "wrong_unit", 1),
    ("客流\n,,单位：万人次\n,S1,S2\nS1,0,1.5", "wrong_unit", 2),
    ("from,to,trips,note\nS1,S9,5,total of two counts", "unknown_station", 2),
]


@pytest.mark.parametrize(("content", "code", "row"), REFUSED)
def test_a_doubtful_file_is_refused_with_its_name_row_and_cause(content, code, row):
    (fault,) = faults("demand", content)
    assert (fault.code, fault.pointer) == (code, "/demand")
    assert fault.detail.startswith(f"file.csv, row {row}: ")


def test_rows_of_numeric_ids_without_a_header_are_not_taken_for_a_matrix():
    scenario = {"stations": [{"id": n} for n in range(1, 9)]}
    assert faults("demand", "1,2,7\n3,4,5\n", scenario)[0].code == "no_header"
    assert trips(HEADER + "1.0,02,7", scenario) == [("1", "2", 7)]


def test_a_number_in_the_title_does_not_start_a_matrix_of_numeric_ids():
    scenario = {"stations": [{"id": n} for n in range(1, 9)]}
    assert trips("Line,1\nfrom/to,1,2\n1,,5\n2,6,", scenario) == [("1", "2", 5), ("2", "1", 6)]


def test_row_numbers_beside_names_are_not_taken_for_numeric_ids():
    scenario = {"stations": [{"id": 1, "name": "West"}, {"id": 2, "name": "East"}]}
    assert trips("No.,,West,East\n1,East,5,\n2,West,,6", scenario) == [("2", "1", 5), ("1", "2", 6)]


@pytest.mark.parametrize(
    ("content", "code", "row", "read"),
    [
        (HEADER + "S1,S2,5\n万寿宫,S2,50", "repeated_pair", 3, [5, 50]),
        (HEADER + "S1,S2,1.564\nS2,S1,7", "decimal_guessed", 2, [1.564, 7]),
        ("from,to,trips,note\nS1,S2,1,564\nS2,S1,7,late", "split_number", 2, [1, 7]),
    ],
)
def test_a_reading_that_may_not_be_meant_has_a_warning(content, code, row, read):
    assert [passengers for _, _, passengers in trips(content)] == read
    assert warnings("demand", content)[code].startswith(f"file.csv, row {row}: ")


def test_a_matrix_of_zeros_is_no_demand():
    assert trips(",S1,S2\nS1,0,0\nS2,0,0") == []


def test_one_pair_in_two_windows_is_no_repeat():
    assert not warnings("demand", "from,to,trips,until\nS1,S2,3,30\nS1,S2,4,60")


def test_a_name_that_two_stations_share_is_refused():
    scenario = {"stations": [{"id": "A", "name": "Newton"}, {"id": "B", "name": "Newton"}]}
    assert "names A, B" in faults("demand", HEADER + "Newton,B,1", scenario)[0].detail


def test_a_station_named_like_a_total_is_a_station():
    scenario = {"stations": [{"id": "SUM"}, {"id": "B"}]}
    assert trips(",SUM,B\nSUM,,2\nB,3,", scenario) == [("SUM", "B", 2), ("B", "SUM", 3)]


def test_a_misspelt_station_is_reported_once_with_the_nearest_name():
    (fault,) = faults("demand", HEADER + "Cafe Muller,S1,1\nCafe Muller,S2,1")
    assert "Did you mean 'Café Müller'?" in fault.detail


def test_whatever_is_left_out_is_named_in_a_warning():
    said = warnings("demand", "from,to,trips,fare\nS1,S2,,1\nS1,S3,5,2\nTotal,,9")
    assert "'fare'" in said["unknown_columns"]
    assert "row 2" in said["row_skipped"]
    assert "add up to 5" in said["total_differs"]


def test_a_unit_tells_a_time_from_a_station():
    scenario, _ = merged("demand", "origin,destination,trips,From (min),To (min)\nS1,S2,3,10,60")
    trip = {"from": "S1", "to": "S2", "passengers": 3}
    assert scenario["demand"] == [trip | {"from_minute": 10, "until_minute": 60}]


def test_time_windows_are_read():
    scenario, _ = merged("demand", "from,to,trips,From minute,until_minute\nS1,S2,3,,60")
    assert scenario["demand"] == [{"from": "S1", "to": "S2", "passengers": 3, "until_minute": 60}]


@pytest.mark.parametrize("content", [HEADER + "A,B,2", ",A,B\nA,,2"])
def test_without_stations_the_labels_are_ids(content):
    assert trips(content, {}) == [("A", "B", 2)]
    assert "stations_unchecked" in warnings("demand", content, {})


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "DEMAND_ROWS", 10)
    assert len(trips(HEADER + "S1,S2,1\n" * 10)) == 10
    assert faults("demand", HEADER + "S1,S2,1\n" * 11)[0].code == "too_many_rows"


def test_the_callers_scenario_is_left_as_it_was():
    before = copy.deepcopy(SCENARIO)
    files = {"depots": b"id,capacity\nD1,50", "km": b"from,to,km\nD1,S1,2"}
    merge_files(SCENARIO, {kind: Upload(kind, content) for kind, content in files.items()})
    assert before == SCENARIO


CELLS = ["", "S1", "S2", "D1", "from", "to", "trips", "km", "id", "name", "line", "order", "lat"]
CELLS += ["Total", "1", "1.564", "-", '"', "万寿宫", "\x00"]


@settings(derandomize=True, max_examples=500, deadline=None)
@given(
    st.sampled_from(KINDS),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=5),
    st.sampled_from(["utf-8", "gbk", "utf-16-le"]),
    st.sampled_from([SCENARIO, {}, {"stations": 3, "depots": [None, {"id": []}], "travel": 1}]),
)
def test_any_grid_is_either_merged_or_refused_by_name(kind, grid, encoding, scenario):
    content = "\n".join(map(",".join, grid)).encode(encoding)
    try:
        result, _ = merged(kind, content, scenario)
    except ScenarioError as error:
        assert all(fault.detail.startswith("file.csv") for fault in error.faults)
    else:
        assert kind in result or kind in result["travel"]
