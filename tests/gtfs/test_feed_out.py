import copy
import io
import zipfile
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import busbridge
from service.gtfs import alerts_pb, plan_feed, read_feed
from service.gtfs.packing import zip_files
from solver.notices import ScenarioError
from tests.gtfs.publishing import ALL_STOPS, as_stored_by_1_0_0, feed_errors, plan_for, rows_of


def test_a_route_for_each_route_a_trip_for_each_run_and_a_block_for_each_bus(scenario):
    plan = plan_for(scenario)
    feed = plan_feed(plan, scenario)
    local, express = (bus["runs"][0]["route"] for bus in plan["buses"])
    routes = rows_of(feed, "routes.txt")
    assert {(r["route_id"], r["route_type"]) for r in routes} == {(local, "3"), (express, "3")}
    assert routes[0]["route_long_name"] == "Old Town – University"
    columns = "route_id", "trip_id", "block_id", "direction_id", "trip_headsign"
    assert [tuple(map(trip.get, columns)) for trip in rows_of(feed, "trips.txt")] == [
        (local, "west-1-1", "west-1", "0", "University"),
        (local, "west-1-2", "west-1", "1", "Old Town"),
        (express, "west-2-1", "west-2", "0", "University"),
        (express, "west-2-2", "west-2", "1", "Old Town"),
        (express, "west-2-3", "west-2", "0", "University"),
    ]
    assert [stop["stop_id"] for stop in rows_of(feed, "stops.txt")] == ALL_STOPS
    lines = read_feed(feed, routes=[local]).parts["lines"]
    assert [line["stations"] for line in lines] == [ALL_STOPS]


@pytest.mark.parametrize(
    ("starts_at", "zone", "date", "minute_0"),
    [
        pytest.param("2027-03-02T23:50:00+00:00", "Europe/Lisbon", "20270302", "23:50", id="night"),
        pytest.param("2027-03-02T20:00:00+00:00", "Asia/Kolkata", "20270303", "01:30", id="zone"),
        # Noon less 12 hours is 23:00 on the evening before.
        pytest.param("2027-03-28T01:50:00+01:00", "Europe/Berlin", "20270328", "02:50", id="ahead"),
        # Noon less 12 hours is 01:00, so 00:50 belongs to the day before.
        pytest.param("2027-10-31T00:50:00+02:00", "Europe/Berlin", "20271030", "24:50", id="early"),
        pytest.param("2027-10-31T02:50:00+02:00", "Europe/Berlin", "20271031", "01:50", id="back"),
    ],
)
@pytest.mark.slow
def test_times_count_from_noon_less_12_hours(scenario, tmp_path, starts_at, zone, date, minute_0):
    scenario["starts_at"], scenario["agency"]["timezone"] = starts_at, zone
    plan = plan_for(scenario)
    feed = plan_feed(plan, scenario)
    assert [row["date"] for row in rows_of(feed, "calendar_dates.txt")] == [date]

    def since_origin(clock):
        return timedelta(seconds=sum(int(n) * 60**i for i, n in enumerate(clock.split(":")[::-1])))

    noon = datetime.fromisoformat(f"{date}T12").replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    origin = noon - timedelta(hours=12)
    assert origin + since_origin(f"{minute_0}:00") == datetime.fromisoformat(starts_at)
    stops = [stop for bus in plan["buses"] for run in bus["runs"] for stop in run["stops"]]
    for row, stop in zip(rows_of(feed, "stop_times.txt"), stops, strict=True):
        for ours, plans in (("arrival_time", "arrive_time"), ("departure_time", "depart_time")):
            assert origin + since_origin(row[ours]) == datetime.fromisoformat(stop[plans])
    assert feed_errors(feed, tmp_path) == []


@pytest.mark.slow
def test_the_validator_can_fail(scenario, tmp_path):
    with zipfile.ZipFile(io.BytesIO(plan_feed(plan_for(scenario), scenario))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    files["trips.txt"] = files["trips.txt"].replace(b",west-2\r", b",west-1\r")
    errors = feed_errors(zip_files(files.items()), tmp_path)
    assert errors == ["block_trips_with_overlapping_stop_times"]


@pytest.mark.slow
def test_a_solved_plan_on_a_street_is_a_valid_feed(scenario, tmp_path):
    scenario["travel"] |= {"berths": 1, "board_seconds": 2, "alight_seconds": 1}
    scenario["options"] = {"population": 8, "generations": 3}
    plan = busbridge.solve(scenario).plans[0].to_dict()
    assert feed_errors(plan_feed(plan, scenario), tmp_path) == []


@pytest.mark.slow
def test_names_stay_text_and_on_one_line(scenario, tmp_path):
    stations = {station["id"]: station for station in scenario["stations"]}
    stations["OLD"]["name"] = '=Old, "Town"\r\n<b>老城</b>\ufffd '
    del stations["UNI"]["name"]
    scenario["agency"] |= {"name": " A\tB", "url": "https://example.org/été|x"}
    plan = plan_for(scenario)
    plan["buses"][0]["id"], plan["buses"][1]["id"] = "a\nb", "a b"
    feed = plan_feed(plan, scenario)
    names = [stop["stop_name"] for stop in rows_of(feed, "stops.txt")]
    assert (names[0], names[-1]) == ('=Old, "Town" <b>老城</b>?', "UNI")
    assert feed_errors(feed, tmp_path) == []


def test_a_plan_stored_by_1_0_0_gives_the_same_feed_and_is_not_altered(scenario):
    plan = plan_for(scenario)
    old = as_stored_by_1_0_0(plan)
    before = copy.deepcopy(old)
    assert plan_feed(old, scenario) == plan_feed(plan, scenario)
    assert old == before


@pytest.mark.parametrize("publish", [plan_feed, alerts_pb])
def test_all_that_is_missing_is_named(scenario, publish):
    plan = plan_for(scenario)
    del scenario["starts_at"], scenario["agency"]["url"]
    for station in scenario["stations"]:
        if station["id"] in ("MKT", "FER"):
            del station["lat"], station["lon"]
    with pytest.raises(ScenarioError) as raised:
        publish(plan, scenario)
    assert [f.pointer for f in raised.value.faults] == ["/starts_at", "/agency/url", "/stations"]
    assert raised.value.faults[-1].detail.endswith("of MKT.")


def test_a_plan_without_buses_has_no_feed(scenario):
    with pytest.raises(ScenarioError, match="runs no bus"):
        plan_feed(plan_for(scenario, []), scenario)
