import pytest

from solver.notices import ScenarioError
from tests.solver.cases import closure, line, network, understood, where


def sections(stations, turnbacks, *closed):
    scenario = network([line("1", stations, turnbacks)], [closure("1", ends) for ends in closed])
    return ["".join(section.stations) for section in understood(scenario).sections]


@pytest.mark.parametrize(
    ("turnbacks", "closed", "section"),
    [
        pytest.param(None, "CE", "CDE", id="unlisted: every station is a turn-back"),
        pytest.param(None, "EC", "CDE", id="ends in either order"),
        pytest.param("BF", "CD", "BCDEF", id="outward on both sides"),
        pytest.param("BCF", "CD", "CDEF", id="an end that is a turn-back stays"),
        pytest.param("BDF", "CE", "BCDEF", id="one inside does not count"),
        pytest.param("E", "CD", "ABCDE", id="the end of the line is one"),
        pytest.param("", "CD", "ABCDEFG", id="none listed"),
    ],
)
def test_a_closure_grows_to_the_first_turnback_on_each_side(turnbacks, closed, section):
    assert sections("ABCDEFG", turnbacks, closed) == [section]


@pytest.mark.parametrize(
    ("turnbacks", "station", "section"),
    [(None, "D", "CDE"), ("BDE", "D", "BCDE"), (None, "A", "AB"), (None, "G", "FG")],
)
def test_a_closed_station_first_grows_by_one_station_each_way(turnbacks, station, section):
    assert sections("ABCDEFG", turnbacks, station * 2) == [section]


@pytest.mark.parametrize(
    ("closed", "expected"),
    [
        (["AB", "BC"], ["ABC"]),
        (["BF", "CD"], ["BCDEF"]),
        (["EF", "AB", "BE"], ["ABCDEF"]),
        (["BC", "BC"], ["BC"]),
        (["CD", "AB"], ["AB", "CD"]),
    ],
)
def test_sections_merge_only_where_they_share_a_station(closed, expected):
    assert sections("ABCDEFG", None, *closed) == expected


def test_closures_that_grow_to_the_same_turnback_merge():
    assert sections("ABCDEFG", "D", "AB", "FG") == ["ABCDEFG"]


def test_sections_of_different_lines_stay_apart():
    lines = [line("1", "ABC"), line("2", "EBF"), line("3", "AB")]
    scenario = network(lines, [closure("1", "AB"), closure("2", "BF")])
    assert understood(scenario).summary["sections"] == [
        {"line": "1", "stations": ["A", "B"]},
        {"line": "2", "stations": ["B", "F"]},
    ]


@pytest.mark.parametrize(
    ("turnbacks", "closed", "expected"),
    [
        pytest.param(None, ["BD"], ["BCD"], id="the shorter way"),
        pytest.param(None, ["BF"], ["FGAB"], id="the shorter way, past the first station"),
        pytest.param(None, ["AA"], ["GAB"], id="its first station closed"),
        pytest.param("CF", ["AB"], ["FGABC"], id="its first station is no end"),
        pytest.param(None, ["GA", "AB"], ["GAB"], id="merging at the first station"),
        pytest.param("CF", ["AB", "DE"], ["ABCDEFG"], id="all the way round"),
    ],
)
def test_a_ring_has_no_ends(turnbacks, closed, expected):
    assert sections("ABCDEFGA", turnbacks, *closed) == expected


@pytest.mark.parametrize("turnbacks", ["C", "CC"])
def test_a_ring_with_one_turnback_is_refused(turnbacks):
    with pytest.raises(ScenarioError) as refusal:
        sections("ABCDA", turnbacks, "AB")
    assert where(refusal.value.faults) == [("ring_turnbacks", "/lines/0/turnbacks")]


def test_a_section_has_at_most_forty_stations():
    stations = [f"S{i}" for i in range(41)]
    assert sections(stations, ["S39"], ["S1", "S2"]) == ["".join(stations[:40])]
    with pytest.raises(ScenarioError, match="41 stations") as refusal:
        sections(stations, [], ["S1", "S2"])
    assert where(refusal.value.faults) == [("section_too_long", "/closures/0")]


def on_all_lines(ends, *others):
    lines = [line("1", "ABCDE", "AE"), *others]
    problem = understood(network(lines, [closure("1", ends) | {"all_lines": True}]))
    return {section.line: "".join(section.stations) for section in problem.sections}


def test_lines_that_share_closed_track_lose_it_each_to_its_own_turnbacks():
    found = on_all_lines("BD", line("2", "GDCFH", "F"), line("3", "XBCY"))
    assert found == {"1": "ABCDE", "2": "GDCF", "3": "BC"}


def test_a_line_that_only_crosses_or_shares_track_beyond_the_closure_keeps_running():
    assert on_all_lines("BC", line("2", "FCG"), line("3", "DEH")) == {"1": "ABCDE"}
