import pytest

from service.gtfs import read_feed, zip_folder
from tests.gtfs.feeds import codes, in_a_row, lines_of, read, stop, tables, zipped
from tests.support.scenarios import ROOT

SQUARE = [stop("A", 0), stop("B", 1000), stop("C", 1000, 1000), stop("D", 0, 1000)]


def test_riverton_has_two_lines_a_branch_and_no_bus():
    feed = read_feed(zip_folder(ROOT / "examples/riverton/feed"))
    red, blue, branch = feed.parts["lines"]
    assert len(feed.parts["stations"]) == 18
    assert (red["id"], red["color"], len(red["stations"])) == ("Red", "#C62828", 10)
    assert (blue["stations"][0], blue["stations"][-1]) == ("HIL", "SOU")
    assert branch == {
        "id": "Blue-2",
        "name": "Blue (Bridge Street – Ferry Quay)",
        "color": "#1565C0",
        "stations": ["BRI", "TAN", "FER"],
        "gtfs_routes": ["Blue"],
    }
    assert feed.parts["agency"]["timezone"] == "Europe/Lisbon"


@pytest.mark.parametrize(
    "trips",
    [
        pytest.param(["ABCDEF", "FEDCBA", "BCD"], id="short turn"),
        pytest.param(["ABCD", "DEF"], id="two trains end to end"),
        pytest.param(["ABCDE", "FE"], id="extension"),
        pytest.param(["ACF", "ACF", "ACF", "ABCDEF"], id="express"),
        pytest.param(["AF", "ABCDEF"], id="non-stop"),
        pytest.param(["ABDEF", "FEDCB"], id="the longest trip skips"),
        pytest.param(["ACEF", "ABDF"], id="skip-stop"),
        pytest.param(["ABCDF", "ABCDE"], id="runs past another's terminus"),
        pytest.param(["ABCCDEF"], id="reverses at a station"),
        pytest.param(["ABCDEFEDCBA"], id="there and back"),
        pytest.param(["ABCDEFECA"], id="back as an express"),
    ],
)
def test_a_line_has_every_station_in_running_order(trips):
    assert lines_of(read({"1": trips})) in ({"1": "ABCDEF"}, {"1": "FEDCBA"})


@pytest.mark.parametrize(
    "trips", [["ABCDA", "ADCBA"], ["ABCDABC"], ["ABC", "CDA"], ["ABCD", "CDAB", "DCBA"]]
)
def test_a_ring_repeats_its_first_station(trips):
    assert lines_of(read({"O": trips}, SQUARE)) == {"O": "ABCDA"}


def test_a_loop_with_a_tail_is_two_lines():
    stops = [*SQUARE, stop("X", -2000), stop("Y", -1000)]
    assert lines_of(read({"O": ["XYABCDA"]}, stops)) == {"O": "ABCDA", "O-2": "AYX"}


def test_a_branch_starts_at_its_junction_and_the_busier_arm_is_the_line():
    stops = [*in_a_row("ABCD"), *in_a_row("XYZ", 2000, 900)]
    feed = read({"1": ["ZYXBA", "ABCD", "ABCD"]}, stops)
    assert lines_of(feed) == {"1": "ABCD", "1-2": "BXYZ"}
    assert [line["gtfs_routes"] for line in feed.parts["lines"]] == [["1"], ["1"]]


def test_a_branch_that_joins_again_is_not_taken_for_skipped_stops():
    stops = [*in_a_row("ABCDE"), stop("X", 2000, 900)]
    assert lines_of(read({"1": ["ABCDE", "ABXDE"]}, stops)) == {"1": "ABCDE", "1-2": "BXD"}


def test_directions_in_parallel_streets_are_one_line():
    apart = [stop("x", 1300, 150), stop("y", 1500, -150), stop("z", 1700, 150)]
    ends = [stop("p", 3300, 100), stop("q", 3500, -100)]
    stops = [*in_a_row("ABCD"), *apart, *ends]
    assert lines_of(read({"1": ["ABxzCDp", "qDCyBA"]}, stops)) == {"1": "ABxyzCDpq"}


def test_the_two_sides_of_a_wide_one_way_loop_stay_apart():
    stops = [*in_a_row("ABCD"), stop("x", 1500, 900), stop("y", 1500, -900)]
    assert lines_of(read({"1": ["ABxCD", "DCyBA"]}, stops)) == {"1": "ABxCD", "1-2": "CyB"}


def test_a_branch_does_not_take_the_id_of_another_route():
    stops = [*in_a_row("ABC"), stop("X", 1000, 900), stop("Y", 0, 5000)]
    feed = read({"1": ["ABC", "ABX"], "1-2": ["XY"]}, stops)
    assert lines_of(feed) == {"1": "ABC", "1-3": "BX", "1-2": "XY"}


def test_a_route_for_each_direction_is_one_line():
    names = {"1": {"route_short_name": "Gold-N"}, "2": {"route_short_name": "Gold-S"}}
    (line,) = read({"1": ["ABCDE"], "2": ["EDBA"]}, routes=names).parts["lines"]
    assert line == {"id": "1", "name": "Gold", "stations": list("ABCDE"), "gtfs_routes": ["1", "2"]}


def test_classes_of_service_are_one_line_though_none_calls_everywhere():
    feed = read({"Local": ["ABCDEFH"], "Limited": ["ACDEGH"], "Express": ["ADH"]})
    assert lines_of(feed) == {"Local": "ABCDEFGH"}
    assert feed.parts["lines"][0]["gtfs_routes"] == ["Local", "Limited", "Express"]


def test_lines_that_share_track_stay_apart_with_a_warning():
    stops = [*in_a_row("ABCDE"), stop("X", 4000, 900)]
    feed = read({"1": ["ABCDE"], "2": ["ABCDX"], "3": ["BCD"]}, stops)
    assert lines_of(feed) == {"1": "ABCDE", "2": "ABCDX", "3": "BCD"}
    assert codes(feed) == ["shared_track"]


def test_turnbacks_are_offered_and_not_set():
    feed = read({"1": ["ABCDE", "BCD"]})
    assert "turnbacks" not in feed.parts["lines"][0]
    assert feed.reading["turnbacks"] == {"1": list("ABDE")}
    assert "A (A), B (B), D (D), E (E)" in feed.warnings[0].detail


def test_a_large_feeds_offers_are_cut_short():
    feed = read({f"r{n}": [[f"{n}a", f"{n}b", f"{n}c"], [f"{n}a", f"{n}b"]] for n in range(30)})
    assert (len(feed.warnings), len(feed.reading["turnbacks"])) == (21, 30)


def test_a_place_that_trains_only_pass_is_no_station():
    files = tables({"1": ["ABC"]})
    files["stop_times.txt"][1] |= {"pickup_type": 1, "drop_off_type": 1}
    files["stop_times.txt"][2] |= {"pickup_type": 1}
    assert lines_of(read_feed(zipped(files))) == {"1": "AC"}


def test_a_route_without_trips_is_left_out_with_a_warning():
    feed = read({"1": ["AB"], "2": []})
    assert (lines_of(feed), codes(feed)) == ({"1": "AB"}, ["route_without_trips"])


@pytest.mark.parametrize("kind", [0, 1, 2, 12, 109, 401, 900, 3, 4, 6, 11, 200, 714, 800, 1000])
def test_only_rail_routes_are_read(kind):
    feed = read({"1": ["AB"], "2": ["CD"]}, routes={"2": {"route_type": kind}})
    assert ("2" in lines_of(feed)) == (kind in (0, 1, 2, 12, 109, 401, 900))


def test_the_reading_chooses_routes_of_any_type_and_their_agency():
    files = tables({"1": ["AB"], "2": ["CD"]}, routes={"2": {"route_type": 3, "agency_id": "B"}})
    files["agency.txt"].append(files["agency.txt"][0] | {"agency_id": "B", "agency_name": "Buses"})
    feed = read_feed(zipped(files), routes=["2"])
    assert (lines_of(feed), feed.parts["agency"]["name"]) == ({"2": "CD"}, "Buses")
    assert [route["type"] for route in feed.reading["available"]] == [1, 3]
