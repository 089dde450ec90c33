import pytest

from tests.spreadsheets.files import SCENARIO, choices, faults, read, trips, warnings

BODY = ",S1,S2\nS1,0,1\nS2,9,0"
AS_IT_STANDS = {("S1", "S2", 1), ("S2", "S1", 9)}
TURNED = {("S2", "S1", 1), ("S1", "S2", 9)}


@pytest.mark.parametrize(
    "content",
    [
        *(corner + BODY for corner in ("to\\from", "终点/起点", "Exit \\ Entry", "To ↓ From →")),
        *(corner + BODY for corner in ("Destination", "Exit Station Two-Letter Code", "하차역")),
        "From →" + BODY,
        ",Origin,\n" + BODY,
        "Rows are destinations columns are origins\n" + BODY,
        ",,S1,S2\nDestination,S1,0,1\n,S2,9,0",
        "origin,S1,S2\ndestination,,\nS1,0,1\nS2,9,0",
        ",S1,S2,Exits\nS1,0,1,1\nS2,9,0,9\nEntries,9,1,10",
        "Exit stations,Entry stations->,,MAY\n,S1,S2,Exits\nS1,0,1,1\nS2,9,0,9\nEntries,9,1,10",
    ],
)
@pytest.mark.parametrize("scenario", [SCENARIO, {}], ids=["stations", "none"])
def test_a_matrix_whose_rows_are_destinations_is_turned(content, scenario):
    assert set(trips(content, scenario)) == TURNED
    assert "total_differs" not in (said := warnings("demand", content, scenario))
    assert '{"rows_are": "origins"}' in said["matrix_turned"]
    assert set(trips(content, scenario, rows_are="origins")) == AS_IT_STANDS


@pytest.mark.parametrize(
    "top",
    [
        *("", "Entry station", "From → To", "Destination →", "Station to station", "O/D"),
        *("Peak,Source: gates\n", "Exits to May\n", "Period,from,07:00\n"),
    ],
)
def test_other_captions_leave_it_as_it_stands(top):
    assert set(trips(top + BODY)) == AS_IT_STANDS
    assert "matrix_turned" not in warnings("demand", top + BODY)


@pytest.mark.parametrize("top", ["To", "Trips to", "Destination by origin", ",Origin,\nfrom/to"])
def test_a_caption_with_two_meanings_is_refused(top):
    assert faults("demand", top + BODY)[0].code == "matrix_turned"
    both = [set(trips(top + BODY, **reading)) for reading in choices("demand", top + BODY)]
    assert both == [AS_IT_STANDS, TURNED]


def test_a_travel_table_is_turned_too():
    result = read("km", ",D1\nS1,4", rows_are="destinations")
    assert result.scenario["travel"]["km"] == {"D1": {"S1": 4}}
