from datetime import UTC, datetime

import pytest
from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage

from service.gtfs import alerts_json, alerts_pb
from tests.gtfs.publishing import alert_errors, as_stored_by_1_0_0, plan_for

NOW = datetime(2027, 3, 2, 8, tzinfo=UTC)


def alerts_of(scenario, plan=None):
    message = alerts_json(plan or {"buses": []}, scenario, NOW)
    return [entity["alert"] for entity in message["entity"]]


def affected(scenario, *closures):
    """For each alert, its effect and its routes' stations. Riverton's stops are such as OLD1."""
    scenario["closures"] = [dict(zip(("line", "from", "to"), c, strict=True)) for c in closures]
    return [
        (a["effect"], {f"{e['route_id']} {e['stop_id'][:3]}" for e in a["informed_entity"]})
        for a in alerts_of(scenario)
    ]


def text(alert, field):
    return alert[field]["translation"][0]["text"]


def test_the_stations_inside_lose_their_trains_and_the_ends_are_modified(scenario):
    lost, turning = alerts_of(scenario)
    assert (lost["effect"], turning["effect"]) == ("NO_SERVICE", "MODIFIED_SERVICE")
    stops = ["MKT1", "MKT2", "CEN1", "CEN2", "CEN3", "CEN4", "MUS1", "MUS2"]
    assert lost["informed_entity"] == [{"route_id": "Red", "stop_id": stop} for stop in stops]
    assert [e["stop_id"] for e in turning["informed_entity"]] == ["OLD1", "OLD2", "UNI1", "UNI2"]


def test_a_terminus_loses_every_train(scenario):
    assert affected(scenario, ("Red", "WST", "DOC")) == [
        ("NO_SERVICE", {"Red WST"}),
        ("MODIFIED_SERVICE", {"Red DOC"}),
    ]


def test_one_closed_hop_closes_no_station(scenario):
    assert affected(scenario, ("Red", "DOC", "MIL")) == [
        ("MODIFIED_SERVICE", {"Red DOC", "Red MIL"})
    ]


def test_a_junction_keeps_the_trains_of_its_open_arm(scenario):
    assert affected(scenario, ("Blue-2", "BRI", "FER")) == [
        ("NO_SERVICE", {"Blue TAN", "Blue FER"}),
        ("MODIFIED_SERVICE", {"Blue BRI"}),
    ]


def test_a_section_grows_to_its_turnbacks(scenario):
    scenario["lines"][0]["turnbacks"] = ["OLD", "UNI"]
    assert affected(scenario, ("Red", "MKT", "CEN"))[0][1] == {"Red MKT", "Red CEN", "Red MUS"}


def test_shared_track_gives_each_line_its_alerts_in_its_own_ids(scenario):
    scenario["lines"].append({"id": "Pink", "stations": ["MKT", "CEN", "MUS", "STA"]})
    scenario["closures"][0]["all_lines"] = True
    message = alerts_json({"buses": []}, scenario)
    assert len({entity["id"] for entity in message["entity"]}) == 4
    pink = message["entity"][2]["alert"]["informed_entity"]
    assert {(e["route_id"], e["stop_id"][:3]) for e in pink} == {("Pink", "MKT"), ("Pink", "CEN")}


def test_the_text_names_the_buses_and_where_they_call(scenario):
    next(s for s in scenario["stations"] if s["id"] == "CEN")["name"] = "<b>Central</b>\n& {0}"
    plan = plan_for(scenario)
    alert = alerts_of(scenario, plan)[0]
    assert text(alert, "header_text") == "Red: no trains between Old Town and University"
    assert text(alert, "description_text").splitlines() == [
        "No train of this line calls at Market Square, <b>Central</b> & {0} and Museum.",
        "Replacement bus A calls at Old Town, Market Square, <b>Central</b> & {0}, Museum and "
        "University.",
        "Replacement bus B calls at Old Town and University.",
    ]
    assert alerts_of(scenario, as_stored_by_1_0_0(plan))[0] == alert


@pytest.mark.parametrize(
    ("known", "minutes"),
    [
        ({}, None),
        ({"duration_minutes": 600}, 600),
        ({"duration_minutes": 600, "reopens_minute": 20}, 20),
        ({"duration_minutes": 60, "underway": {"now_minute": 170}}, None),
    ],
)
def test_an_alert_ends_only_when_the_scenario_says(scenario, known, minutes):
    alert = alerts_of(scenario | known, plan_for(scenario))[0]
    start = int(NOW.timestamp())
    period = {"start": str(start)} | ({"end": str(start + 60 * minutes)} if minutes else {})
    assert alert["active_period"] == alert["impact_period"] == [period]


def test_an_alert_lasts_while_its_buses_run(scenario):
    plan = plan_for(scenario)
    (period,) = alerts_of(scenario | {"duration_minutes": 5}, plan)[0]["impact_period"]
    last = max(bus["runs"][-1]["stops"][-1]["arrive_time"] for bus in plan["buses"])
    assert int(period["end"]) == datetime.fromisoformat(last).timestamp()


@pytest.mark.parametrize("starts_at", ["2027-03-01T23:50:00+00:00", "2026-10-25T01:50:00+01:00"])
@pytest.mark.slow
def test_the_alerts_are_valid_against_the_agencys_feed(
    scenario, riverton_feed, tmp_path, starts_at
):
    scenario |= {"starts_at": starts_at, "reopens_minute": 90}
    plan, now = plan_for(scenario), datetime.fromisoformat(starts_at)
    content = alerts_pb(plan, scenario, now)
    assert alert_errors(content, riverton_feed, tmp_path, now) == []
    message = FeedMessage.FromString(content)
    assert message == ParseDict(alerts_json(plan, scenario, now), FeedMessage())
    (period,) = message.entity[0].alert.impact_period
    assert (period.start, period.end) == (now.timestamp(), now.timestamp() + 5400)


@pytest.mark.slow
def test_the_validator_notices_a_stop_that_the_agency_lacks(scenario, riverton_feed, tmp_path):
    next(s for s in scenario["stations"] if s["id"] == "CEN")["gtfs_stops"] = ["nowhere"]
    content = alerts_pb(plan_for(scenario), scenario, NOW)
    assert alert_errors(content, riverton_feed, tmp_path, NOW) == ["E011"]
