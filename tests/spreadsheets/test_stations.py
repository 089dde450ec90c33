import pytest

from tests.spreadsheets.files import choices, merged, trips, warnings

STOPS = """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
AN,Alder north,50,8,0,A
A,Alder,50,8,1,
AS,Alder south,50,8,,A
AX,Alder lift,50,8,2,A
B,Birch,50.01,8,,
"""


def line(order):
    """Stations A, B, … lie on one meridian, a kilometre apart."""
    return "\n".join(["id,line,lat,lon", *(f"{s},1,{50 + ord(s) / 100},8" for s in order)])


def ids(content, scenario=None, **reading):
    return [s["id"] for s in merged("stations", content, scenario or {}, **reading)[0]["stations"]]


def test_platforms_are_part_of_their_station_and_tables_may_name_them():
    scenario, _ = merged("stations", STOPS, {})
    assert scenario["stations"] == [
        {"id": "A", "name": "Alder", "lat": 50, "lon": 8, "gtfs_stops": ["AN", "AS"]},
        {"id": "B", "name": "Birch", "lat": 50.01, "lon": 8},
    ]
    assert trips("from,to,trips\nAlder,B,1\nB,AS,2", scenario) == [("A", "B", 1), ("B", "A", 2)]
    assert trips(",AN,AS,B\nAN,0,0,1\nAS,0,0,2", scenario) == [("A", "B", 1), ("A", "B", 2)]


def test_a_station_s_own_id_comes_before_another_s_stop_id():
    scenario = {"stations": [{"id": "1", "gtfs_stops": ["2"]}, {"id": "2"}]}
    assert trips("from,to,trips\n1,2,5", scenario) == [("1", "2", 5)]


def test_namesakes_far_apart_are_two_stations_and_keep_their_ids():
    content = "name,lat,lon\nMill Rd,50,8\nMill Rd,50.12,8\nMill Rd,50.001,8"
    assert ids(content) == ["Mill Rd", "Mill Rd (2)"]
    assert "13.3 km" in warnings("stations", content, {})["same_name"]
    assert ids(content, merged("stations", content, {})[0]) == ["Mill Rd", "Mill Rd (2)"]


def test_an_id_may_go_by_another_name():
    assert ids("Complex ID,Stop Name\n1,Mill Rd\n3,Mill Rd") == ["1", "3"]


def test_namesakes_that_only_a_code_tells_apart_are_refused():
    content = "ref,name\n1,Mill Rd\n3,Mill Rd"
    offered = choices("stations", content, {})
    assert [ids(content, **reading) for reading in offered] == [["1", "3"], ["Mill Rd"]]


@pytest.mark.parametrize(("known", "expected"), [("", "ABCD"), ("CBA", "DCBA")])
def test_a_scrambled_line_is_put_in_order_with_a_warning(known, expected):
    before = {"lines": [{"id": 1, "stations": list(known)}]}
    scenario, said = merged("stations", line("CADB"), before)
    assert scenario["lines"][0]["stations"] == list(expected)
    assert [warning.code for warning in said] == ["line_zigzags"]


def test_two_swapped_stations_are_named():
    said = warnings("stations", line("ABCDEFGHIKJLMNOPQ"), {})
    assert "'K' and 'J' may be swapped" in said["line_zigzags"]


def test_a_given_order_stands_even_if_it_zigzags():
    content = "id,line,order,lat,lon\nC,1,1,50.02,8\nA,1,2,50,8\nD,1,3,50.03,8\nB,1,4,50.01,8"
    scenario, said = merged("stations", content, {})
    assert (scenario["lines"][0]["stations"], said[0].code) == (list("CADB"), "line_zigzags")


def test_without_positions_an_order_that_is_not_the_scenario_s_has_a_warning():
    before = {"lines": [{"id": "1", "stations": list("ABC")}]}
    assert "line_reordered" in warnings("stations", "id,line\nB,1\nA,1\nC,1", before)
    assert not warnings("stations", "id,line\nC,1\nB,1\nA,1", before)


def test_a_line_that_bends_back_on_itself_is_left_alone():
    out = [f"O{i},1,{50 + i / 100},8" for i in range(5)]
    back = [f"B{i},1,{50 + i / 100},8.01" for i in reversed(range(5))]
    assert not warnings("stations", "\n".join(["id,line,lat,lon", *out, *back]), {})
