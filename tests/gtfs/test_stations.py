import pytest

from tests.gtfs.feeds import codes, read, stop

ENDS = [stop("W", -5000), stop("E", 5000), stop("N", 0, 5000), stop("S", 0, -5000)]
CROSSING = {"1": [["W", "x", "E"]], "2": [["N", "y", "S"]]}


def middle(*stops, trips=CROSSING):
    stations = read(trips, [*ENDS, *stops]).parts["stations"]
    return [(s["id"], s["name"], s["gtfs_stops"]) for s in stations if s["id"] not in set("WENS")]


def test_a_station_has_the_id_name_and_position_of_its_parent():
    stops = [stop("x", 0, 0, "1", "P"), stop("y", 900, 0, "2", "P"), stop("P", 0, 0, "Hub")]
    station = read(CROSSING, ENDS + stops).parts["stations"][1]
    assert station == {"id": "P", "name": "Hub", "lat": 48, "lon": 11, "gtfs_stops": ["x", "y"]}


def test_a_platform_without_a_parent_joins_its_namesakes_parent():
    stops = stop("x", 0, 0, "SOL"), stop("y", 260, 0, "Sol", "P"), stop("P", 260, 0, "Gate")
    assert middle(*stops) == [("P", "Gate", ["x", "y"])]


@pytest.mark.parametrize(
    ("one", "other", "metres", "name"),
    [
        ("Opéra", "OPERA", 400, "Opéra"),
        ("Hub_1_2", "Hub_1", 400, "Hub"),
        ("Hub Platform 1", "Hub - platform 2", 300, "Hub"),
        ("Hub (Northbound)", "Hub SB", 300, "Hub"),
        ("Hbf Gleis 3a", "Hbf, Gl. 4", 300, "Hbf"),
        ("Hub", "Terminal Hub", 80, "Hub"),
        ("人民广场", "人民广场站", 80, "人民广场"),
    ],
)
def test_platforms_without_parents_are_joined_by_name_and_distance(one, other, metres, name):
    assert middle(stop("x", 0, 0, one), stop("y", metres, 0, other)) == [("x", name, ["x", "y"])]


@pytest.mark.parametrize(
    ("one", "other", "metres"),
    [
        ("Western", "Western", 3000),
        ("Market", "Museum", 60),
        ("Terminal 1", "Terminal 2", 300),
        ("Park", "Park North", 210),
        ("かき", "がき", 300),
    ],
)
def test_neighbours_and_distant_namesakes_stay_apart(one, other, metres):
    assert len(middle(stop("x", 0, 0, one), stop("y", metres, 0, other))) == 2


def test_namesakes_get_a_warning():
    stops = [stop("x", 0, 0, "Western"), stop("y", 3000, 0, "Western")]
    assert codes(read(CROSSING, ENDS + stops)) == ["repeated_name"]


@pytest.mark.parametrize(("metres", "stations"), [(50, 1), (400, 2)])
def test_two_parents_of_one_name_are_one_station_only_when_close(metres, stations):
    parents = stop("P", 0, 0, "23 St"), stop("Q", metres, 0, "23 St")
    found = middle(*parents, stop("x", 0, parent="P"), stop("y", metres, parent="Q"))
    assert len(found) == stations


@pytest.mark.parametrize(("metres", "stations"), [(50, 1), (500, 2)])
def test_namesakes_in_a_row_on_one_trip_are_one_station_only_when_close(metres, stations):
    stops = stop("x", 0, 0, "High St"), stop("y", metres, 0, "High St")
    assert len(middle(*stops, trips={"1": [["W", "x", "y", "E"]]})) == stations


def test_a_parent_that_does_not_exist_joins_only_platforms_that_are_close():
    ends = [end | {"parent_station": "0"} for end in ENDS]
    stops = [stop("x", 0, 0, "Up", "0"), stop("y", 40, 0, "Down", "0")]
    stations = read(CROSSING, ends + stops).parts["stations"]
    assert [s["gtfs_stops"] for s in stations] == [["W"], ["x", "y"], ["E"], ["N"], ["S"]]


@pytest.mark.parametrize("cell", ["", "0", "nan", "999"])
def test_a_position_that_is_not_known_is_left_out_with_a_warning(cell):
    feed = read({"1": ["WxE"]}, [*ENDS, stop("x", 0) | {"stop_lat": cell, "stop_lon": cell}])
    assert feed.parts["stations"][1] == {"id": "x", "name": "x", "gtfs_stops": ["x"]}
    assert codes(feed) == ["no_position"]


def test_a_name_stays_the_text_that_it_is():
    name = '=1+1, <b>"Hub"</b>'
    assert middle(stop("x", 0, 0, name), trips={"1": ["WxE"]}) == [("x", name, ["x"])]
