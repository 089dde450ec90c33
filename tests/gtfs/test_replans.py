import pytest

import busbridge
from service.gtfs import alerts_json, plan_feed
from tests.gtfs.publishing import ALL_STOPS, as_stored_by_1_0_0, feed_errors, plan_for, rows_of


@pytest.mark.slow
def test_a_replan_is_published_in_place_of_its_parent(scenario, tmp_path):
    parent = plan_for(scenario, [[["OLD", "MKT"]], [ALL_STOPS, ALL_STOPS[::-1], ALL_STOPS]])
    ended, running = (bus["runs"][0]["route"] for bus in parent["buses"])
    later = busbridge.replan(scenario, parent, {"now_minute": 20})
    plan = busbridge.evaluate(later, parent)

    feed = plan_feed(plan, later)
    for name in ("trips.txt", "stop_times.txt"):
        assert rows_of(feed, name) == rows_of(plan_feed(parent, scenario), name)
    assert feed == plan_feed(as_stored_by_1_0_0(plan), later)
    assert feed_errors(feed, tmp_path) == []

    before, after = alerts_json(parent, scenario)["entity"], alerts_json(plan, later)["entity"]
    assert [entity["id"] for entity in before] == [entity["id"] for entity in after]
    assert f"bus {ended} " in str(before) and f"bus {ended} " not in str(after)
    assert f"bus {running} " in str(after)
