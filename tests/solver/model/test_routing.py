"""Lines are named by their position. A closure "1BC" closes line 1 from B to C."""

from tests.solver.cases import closure, flows_of, line, network, trip


def flows(lines, closed, ends):
    scenario = network(
        [line(str(i + 1), stations) for i, stations in enumerate(lines)],
        [closure(text[0], text[1:]) for text in closed],
        [trip(ends, 1)],
    )
    return sorted(flow["from"] + flow["to"] for flow in flows_of(scenario))


def test_a_trip_is_clipped_to_the_section():
    assert flows(["ABCDEF"], ["1BE"], "AF") == ["BE"]
    assert flows(["ABCDEF"], ["1BE"], "FC") == ["EC"]
    assert flows(["ABCDEF"], ["1BE"], "CD") == ["CD"]


def test_a_trip_that_only_reaches_the_edge_of_a_section_makes_no_flow():
    assert flows(["ABCD"], ["1BC"], "AB") == []


def test_a_trip_over_two_sections_counts_in_each():
    assert flows(["ABCDE"], ["1AB", "1CD"], "AE") == ["AB", "CD"]


def test_a_change_between_two_closed_lines_makes_two_flows():
    assert flows(["ABC", "EBF"], ["1AC", "2EF"], "AF") == ["AB", "BF"]


def test_a_trip_leaves_a_section_where_it_changes_to_a_branch():
    assert flows(["ABCD", "CEF"], ["1AD"], "AF") == ["AC"]


def test_crossing_a_section_on_another_line_makes_no_flow():
    assert flows(["ABC", "EBF"], ["1AC"], "EF") == []


def test_fewest_stops_comes_before_changes_and_closed_hops():
    # A–E–F–C is three stops, open and direct. A–B–C is two, with a change and a closed hop.
    assert flows(["AEFC", "AB", "BC"], ["2AB"], "AC") == ["AB"]


def test_fewest_changes_comes_before_closed_hops():
    # A–E–C is open, with a change. A–B–C is closed, and direct.
    assert flows(["AE", "EC", "ABC"], ["3AC"], "AC") == ["AC"]


def test_fewest_closed_hops_comes_before_the_order_of_lines():
    assert flows(["ABC", "AEC"], ["1AC", "2EC"], "AC") == ["EC"]


def test_the_order_of_lines_settles_what_is_left():
    assert flows(["ABC", "AEC"], ["1AB", "2AE"], "AC") == ["AB"]
    assert flows(["AEC", "ABC"], ["2AB", "1AE"], "AC") == ["AE"]


def test_on_shared_track_people_take_the_line_that_still_runs():
    assert flows(["ABCD", "EBCF"], ["1BC"], "BC") == []
    assert flows(["ABCD", "EBCF"], ["1BC"], "AF") == []


def test_on_shared_track_nobody_changes_twice_to_avoid_a_closure():
    assert flows(["ABCD", "EBCF"], ["1BC"], "AD") == ["BC"]


def test_shared_track_that_is_closed_on_both_lines_has_one_flow():
    lines, closures = (
        [line("1", "ABCD"), line("2", "EBCF")],
        [closure("1", "BC"), closure("2", "BC")],
    )
    [flow] = flows_of(network(lines, closures, [trip("AD", 3), trip("EF", 4)]))
    assert (flow["from"], flow["to"], flow["passengers"]) == ("B", "C", 7)


def test_a_trip_on_a_ring_goes_the_shorter_way_even_if_that_is_closed():
    assert flows(["ABCDEFGA"], ["1GB"], "FB") == ["GB"]
    assert flows(["ABCDEFGA"], ["1GB"], "FC") == []


def test_halfway_round_a_ring_a_trip_takes_the_open_side():
    assert flows(["ABCDA"], ["1AB"], "AC") == []
    assert flows(["ABCDA"], ["1CD"], "AC") == []


def test_a_trip_with_no_route_makes_no_flow():
    assert flows(["AB", "CD"], ["1AB"], "AD") == []


def test_a_trip_stays_on_its_line_through_a_station_with_many_lines():
    # Twenty lines join B and C, and only the last also comes from A.
    assert flows([*["BC"] * 19, "ABC"], [("20", "B", "C")], "AC") == ["BC"]
