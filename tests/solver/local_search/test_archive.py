import numpy as np
import pytest

from solver.front import front_size
from solver.local_search.archive import Archive, Candidate, non_dominated, shortfalls, thin


def curve(costs):
    costs = np.array(costs, float)
    return np.column_stack((costs, 1000 / costs))


def candidate(unserved, cost, delay_sum):
    return Candidate(unserved, cost, delay_sum, 1, np.zeros(4, np.int64))


def test_dominated_and_repeated_points_go_and_the_rest_are_sorted_by_cost():
    points = np.array([(3, 1), (1, 5), (2, 5), (1, 6), (3, 1), (2, 2), (4, 3)], float)
    assert non_dominated(points).tolist() == [1, 5, 0]


def test_serving_more_people_outranks_both_objectives():
    archive = Archive(passengers=9)
    archive.add([candidate(1, 10, 10), candidate(0, 500, 500)])
    archive.add([candidate(1, 1, 1), candidate(0, 600, 400)])
    assert (archive.unserved, archive.points.tolist()) == (0, [[500, 500], [600, 400]])


def test_thinning_keeps_both_ends_and_stays_close_to_the_front():
    # 200 points, evenly spread over a tenfold range, would match every other within 0.6 %.
    points = curve(np.linspace(10, 100, 1000))
    kept = thin(points, 200)
    assert (len(kept), kept[0], kept[-1]) == (200, 0, 999)
    assert shortfalls(points[kept], points).max() < 0.008


def test_thinning_takes_from_a_crowd_first():
    assert thin(curve([10, 10.1, 10.2, 30, 90]), 3).tolist() == [0, 3, 4]


def test_thinning_spares_a_protected_point():
    assert thin(curve([10, 10.1, 10.2, 30, 90]), 3, [1]).tolist() == [0, 1, 4]


@pytest.mark.parametrize(("stops", "plans"), [(0, 200), (2500, 200), (10_000, 50), (400_000, 3)])
def test_a_front_of_large_plans_has_fewer_of_them(stops, plans):
    assert front_size(stops) == plans


def test_the_gap_takes_the_best_match_on_the_worse_of_the_two_objectives():
    # (100, 50) is matched by (102, 50.5) within 2 %, and (200, 20) by (190, 21) within 5 %.
    front, reference = np.array([(102, 50.5), (190, 21)]), np.array([(100, 50), (200, 20)])
    assert shortfalls(front, reference) == pytest.approx([0.02, 0.05])
