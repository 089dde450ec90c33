import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.spreadsheets import KINDS, UnreadFiles, Upload, read_files
from solver.notices import ScenarioError
from tests.spreadsheets.files import SCENARIO, choices, faults, read, trips, warnings, workbook

PERIODS = "from,to,early,morning,total\nS1,S3,10,300,310\nS3,S1,5,40,45"
TICKETS = "from,to,ticket,trips\nS1,S3,adult,6\nS1,S3,child,2\nS2,S3,adult,4"
HEADERLESS = "2030-01-07,8,S1,S3,30\n2030-01-08,8,S2,S3,12"


def test_the_account_says_how_a_list_was_read():
    sheets = workbook(
        Notes=[["May"]], Gates=[["Peak"], ["O", "D", "Pax", "Fare"], ["S1", "S3", 7, 2]]
    )
    assert read("demand", sheets).readings["demand"] == {
        "file": "file.csv",
        "sheet": "Gates",
        "sheets": ["Notes", "Gates"],
        "layout": "list",
        "header_row": 2,
        "headers": ["O", "D", "Pax", "Fare"],
        "first_rows": [["S1", "S3", "7", "2"]],
        "values": {"O": ["S1"], "D": ["S3"], "Pax": ["7"], "Fare": ["2"]},
        "fields": [
            *("from", "to", "passengers", "from_minute", "until_minute"),
            *("date", "days", "from_time", "until_time"),
        ],
        "columns": {"from": "O", "to": "D", "passengers": "Pax"},
        "unused": ["Fare"],
        "rows_are": None,
        "rows": 1,
        "total": 7,
        "preview": [{"from": "S1", "to": "S3", "passengers": 7}],
        "choices": [],
    }


@pytest.mark.parametrize(
    ("kind", "content", "layout", "rows", "total"),
    [
        ("demand", ",S1,S2\nS1,0,4\nS2,5,0", "matrix", 2, 9),
        ("stations", "id,line\nA,1\nB,1\nB,2\nC,2", "list", 4, 3),
        ("depots", "id,buses\nA,4\nB,5", "list", 2, 9),
        ("km", "from,to,km\nD1,S1,2", "list", 1, None),
    ],
)
def test_every_kind_of_file_has_its_rows_and_total(kind, content, layout, rows, total):
    account = read(kind, content).readings[kind]
    assert (account["layout"], account["rows"], account["total"]) == (layout, rows, total)


def test_a_refusal_still_shows_the_table_and_spells_out_its_choices():
    with pytest.raises(UnreadFiles) as refusal:
        read("demand", PERIODS)
    account, (fault,) = refusal.value.readings["demand"], refusal.value.faults
    assert account["headers"] == ["from", "to", "early", "morning", "total"]
    assert (account["columns"], account["rows"]) == ({"from": "from", "to": "to"}, None)
    assert fault.to_dict()["choices"] == account["choices"]
    assert 'demand_reading={"columns": {"passengers": "morning"}}' in fault.detail


# A file, the code of its refusal, and the passengers that each of its choices gives.
DOUBTFUL = {
    "periods": (PERIODS, "ambiguous_columns", [15, 340, 355]),
    "a sum of parts": ("from,to,x,y,riders\nS1,S3,1,2,3", "ambiguous_columns", [1, 2, 3]),
    "two years": ("from,to,trips 2029,trips 2030\nS1,S3,1,2", "ambiguous_columns", [1, 2]),
    "a peak beside the day": ("from,to,passengers,AM\nS1,S3,9,2", "ambiguous_columns", [9, 2]),
    "tickets": (TICKETS, "ambiguous_rows", [10, 2, 12, 6]),
    "an id": ("trip_id,from,to\n5001,S1,S3\n5002,S1,S3", "missing_column", [2]),
    "a serial": ("journey,from,to\n17,S1,S3\n950,S1,S2", "missing_column", [967, 2]),
    "an unknown word": ("from,to,matkat\nS1,S3,7", "missing_column", [7, 1]),
    "no origin": ("station,to,trips\nS1,S3,7", "missing_column", [7]),
    "no header": (HEADERLESS, "no_header", [42]),
    "two sheets": (
        workbook(AM=[["O", "D", "pax"], ["S1", "S2", 1]], PM=[[None, "S2"], ["S1", 2]]),
        "ambiguous_sheet",
        [1, 2],
    ),
}


@pytest.mark.parametrize(("content", "code", "totals"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_plausible_readings_are_refused_and_each_choice_then_reads(content, code, totals):
    assert faults("demand", content)[0].code == code
    results = [read("demand", content, **reading) for reading in choices("demand", content)]
    assert [result.readings["demand"]["total"] for result in results] == totals


def test_a_second_question_keeps_the_answer_to_the_first():
    content = "from,to,month,am,pm\nS1,S3,May,1,2\nS1,S3,June,3,4"
    first = choices("demand", content)[1]
    second = choices("demand", content, **first)[1]
    assert second == {"columns": {"passengers": "pm"}, "where": {"month": "June"}}
    assert trips(content, **second) == [("S1", "S3", 4)]


@pytest.mark.parametrize(
    ("content", "reading", "expected"),
    [
        (PERIODS, {"columns": {"passengers": ["early", " MORNING"]}}, [310, 45]),
        (PERIODS, {"columns": {"trips": 4}, "where": {"from": "S3"}}, [40]),
        (TICKETS, {"where": {"Ticket": ["child", "adult"]}, "repeats": "add"}, [8, 4]),
        (TICKETS, {"one_per_row": True}, [2, 1]),
        (HEADERLESS, {"columns": {"origin": 3, "destination": 4, "passengers": 5}}, [30, 12]),
        (
            HEADERLESS,
            {"columns": {"from": 3, "to": 4, "passengers": 5}, "where": {"2": 8}},
            [30, 12],
        ),
        ("Title\na,b,c\nS1,S3,7", {"columns": {"from": 1, "to": 2, "passengers": 3}}, [7]),
        ("Title\na,b,c\nS1,S3,7", {"columns": {"from": "a", "to": "b", "passengers": "c"}}, [7]),
        ("day,,S1,S3\nMon,S1,,5\nTue,S1,,6", {"where": {"day": "Tue"}}, [6]),
    ],
)
def test_a_reading_chooses_columns_and_rows(content, reading, expected):
    assert [passengers for _, _, passengers in trips(content, **reading)] == expected


@pytest.mark.parametrize(
    "extra", ["fare", "Distance (km)", "line", "trip_id", "Year", "travel time", "Origin zone"]
)
def test_numbers_that_count_nobody_are_no_rivals(extra):
    assert trips(f"from,to,{extra},total\nS1,S3,2,7\nS2,S3,3,9") == [
        ("S1", "S3", 7),
        ("S2", "S3", 9),
    ]


def test_an_id_for_each_row_does_not_tell_repeats_apart():
    assert len(trips("trip id,from,to,trips\n1,S1,S3,2\n2,S1,S3,3")) == 2


@pytest.mark.parametrize(
    "header",
    [
        "Origin Complex ID,Destination Complex ID,Estimated Average Ridership",
        "tap_in_station,tap_out_station,n_passengers",
        "승차_역,하차_역,인원수",
        "乗車駅,降車駅,人数",
    ],
)
@pytest.mark.parametrize("scenario", [SCENARIO, {}])
def test_a_header_may_say_more_than_its_field(header, scenario):
    assert trips(f"{header}\nS1,S3,7", scenario) == [("S1", "S3", 7)]


def test_of_an_id_and_a_name_the_one_that_the_scenario_knows_is_read():
    header = "Origin ID,Origin name,to,trips\n"
    assert trips(header + "611,万寿宫,S3,7") == [("S1", "S3", 7)]
    assert faults("demand", header + "S2,万寿宫,S3,7")[0].code == "ambiguous_columns"


@pytest.mark.parametrize("content", [HEADERLESS, "S1,S3,30\nS2,S3,12", "S1,S3,30"])
@pytest.mark.parametrize("scenario", [SCENARIO, {}])
def test_a_list_without_a_header_is_never_a_matrix(content, scenario):
    assert faults("demand", content, scenario)[0].code == "no_header"


@pytest.mark.parametrize(
    ("kind", "content", "named"),
    [
        ("demand", "origin,passengers\nS1,5", "'destination'"),
        ("demand", "origin,destination\nS1,S2", "'passengers'"),
        ("km", "from,km\nS1,5", "'destination'"),
        ("depots", "buses,lat,lon\n4,1,2", "'id' or 'name'"),
    ],
)
def test_a_missing_column_is_named(kind, content, named):
    (fault,) = faults(kind, content)
    assert (fault.code, named in fault.detail) == ("missing_column", True)


def test_other_files_take_a_reading_too():
    depots = "Code,Peak need,Spare\nD1,80,6"
    [depot] = read("depots", depots, columns={"buses": "Spare"}).scenario["depots"]
    assert depot["buses"] == 6
    [station] = read("stations", "A,West,1", {}, columns={"id": 1, "name": 2}).scenario["stations"]
    assert station == {"id": "A", "name": "West"}
    minutes = "from,to,period,minutes\nD1,S1,peak,9\nD1,S1,night,4"
    times = [read("minutes", minutes, **r).scenario["travel"] for r in choices("minutes", minutes)]
    assert [travel["minutes"]["D1"]["S1"] for travel in times] == [9, 4]


def test_a_depot_s_buses_are_no_id_and_not_the_first_of_two_counts():
    assert "no_bus_count" in warnings("depots", "depot,bus_id\nNorth,1501", {})
    content = "depot,buses,available\nNorth,80,6"
    totals = [read("depots", content, **r).readings["depots"] for r in choices("depots", content)]
    assert [account["total"] for account in totals] == [80, 6]


def test_a_list_that_is_both_wide_and_long_is_refused():
    content = "from,to,trips" + ",x" * 5_000 + "\nS1,S2,1" * 2_500
    assert faults("demand", content)[0].code == "too_many_rows"


def test_a_column_can_be_left_out():
    content = "from,to,hour,trips\nS1,S3,8,7"
    [row] = read("demand", content, columns={"from_time": None}).scenario["demand"]
    assert row == {"from": "S1", "to": "S3", "passengers": 7}


def test_an_hourly_rate_is_no_crowd_at_minute_0():
    content = "from,to,passengers per hour,until_minute\nS1,S3,600,\nS2,S3,600,30"
    demand = read("demand", content).scenario["demand"]
    assert [(row["passengers"], row["until_minute"]) for row in demand] == [(600, 60), (300, 30)]
    assert "hourly_rate" in warnings("demand", content)


@pytest.mark.parametrize(
    "content",
    [
        "from,to,daily trips\nS1,S3,9",
        "date,from,to,trips\n2030-01-07,S1,S3,9",
        "Average weekday\n,S1,S3\nS1,0,9",
    ],
)
def test_a_day_that_is_taken_for_one_crowd_has_a_warning(content):
    assert "no_time" in warnings("demand", content)


@pytest.mark.parametrize(
    ("reading", "code", "pointer"),
    [
        ({"colums": {}}, "unknown_key", "/demand_reading/colums"),
        ({"columns": {"fare": 1}}, "unknown_field", "/demand_reading/columns/fare"),
        ({"columns": {"from": 0}}, "wrong_type", "/demand_reading/columns/from"),
        ({"columns": {"from": [1, 2]}}, "wrong_type", "/demand_reading/columns/from"),
        ({"where": []}, "wrong_type", "/demand_reading/where"),
        ({"one_per_row": 1}, "invalid_value", "/demand_reading/one_per_row"),
        ({"columns": {"from": "nowhere"}}, "missing_column", "/demand"),
        ({"columns": {"from": 9}}, "missing_column", "/demand"),
        ({"columns": {"from": 1, "to": 1}}, "ambiguous_columns", "/demand"),
        ({"where": {"ticket": "senior"}}, "no_such_rows", "/demand"),
        ({"sheet": "May"}, "unknown_sheet", "/demand"),
        ({"rows_are": "destinations"}, "not_a_matrix", "/demand"),
    ],
)
def test_a_reading_that_cannot_be_followed_is_refused(reading, code, pointer):
    (fault,) = faults("demand", TICKETS, **reading)
    assert (fault.code, fault.pointer) == (code, pointer)


def test_a_reading_needs_its_file():
    with pytest.raises(ScenarioError, match="/km_reading"):
        read_files({}, {}, {"km": {"sheet": "May"}})


CELLS = ["", "S1", "S2", "from", "to", "trips", "id", "line", "lat", "lon", "hour", "date", "day"]
CELLS += ["Total", "1", "8", "08:15", "2030-01-07", "1/2/30", "Mon", "Exits", "parent_station"]
NAMES = st.sampled_from([*CELLS[:13], 1, 2, 3, None, [1, 2]])
READINGS = st.fixed_dictionaries(
    {},
    optional={
        "columns": st.dictionaries(
            st.sampled_from(["from", "to", "passengers", "id", "date", "days", "until_time"]), NAMES
        ),
        "where": st.dictionaries(st.sampled_from(CELLS), st.sampled_from(CELLS), max_size=1),
        "one_per_row": st.booleans(),
        "repeats": st.sampled_from(["add", "average"]),
    },
)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from([*KINDS, "demand", "demand"]),
    st.sampled_from([[], ["from", "to", "trips"], ["id", "line", "lat", "lon"]]),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=3), min_size=1, max_size=4),
    st.just({}) | READINGS,
    st.sampled_from([SCENARIO, {}]),
)
def test_any_grid_under_any_reading_gives_json_or_a_refusal(kind, start, rest, reading, scenario):
    data = ["S1", "S2", "5", "6"][: len(start)]
    rows = [start + rest[0], *(data + row for row in rest[1:])]
    files = {kind: Upload("file.csv", "\n".join(map(",".join, rows)).encode())}
    try:
        result = read_files(scenario, files, {kind: reading})
    except ScenarioError as error:
        assert error.faults
    else:
        assert json.loads(json.dumps(result.readings, allow_nan=False))[kind]["rows"] >= 1
