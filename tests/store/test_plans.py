import zlib

import pytest
from sqlalchemy import func, select

from service.store import Result, SchemaError, packing, tables
from tests.support.scenarios import nanchang, tiny
from tests.support.solving import front_of, queue


@pytest.fixture(scope="module")
def large_front():
    scenario = nanchang(generations=10)
    scenario["travel"]["dwell_minutes"] = 0.333
    return front_of(scenario)


def test_every_plan_comes_back_exactly_and_a_nanchang_front_is_small(store, large_front):
    job_id = queue(store, nanchang())
    starts_at = "2026-03-02T08:00:00+08:00"
    store.leases.finish(store.leases.claim(job_id), Result.from_front(large_front, starts_at))

    stored = store.plans.front(job_id)
    assert stored.lower_bound == large_front.lower_bound
    for position, (summary, plan) in enumerate(zip(stored.plans, large_front.plans, strict=True)):
        recommended = position == large_front.compromise
        identity = {"id": summary.id, "job_id": job_id, "recommended": recommended}
        assert store.plans.get(summary.id) == (identity | plan.to_dict(), starts_at)
    assert store.jobs.get(job_id).plan_id == stored.plans[large_front.compromise].id
    mean_bytes = store.database.read(select(func.avg(func.length(tables.plans.c.packed))))[0][0]
    assert 200 * mean_bytes < 1_000_000


def test_a_job_has_no_front_until_it_is_solved(store):
    assert store.plans.front(queue(store, tiny())) is None


def test_format_one_stays_readable():
    plan = b"""{"flows": [{"from": "A"}], "allocation": [], "buses": [
        ["D-1", "D", "shuttle", 50, [[["A", 958, 33, {"B": 7}], ["B", 100, 0, {}]]]]]}"""
    shared = {"starts_at": None, "windows": [[{"passengers": 7}]]}
    stops = [
        {"station": "A", "arrive_minute": 10.08, "depart_minute": 10.41, "board": {"B": 7}},
        {"station": "B", "arrive_minute": 11.41, "depart_minute": 11.41, "board": {}},
    ]
    bus = {"id": "D-1", "depot": "D", "mode": "shuttle", "leave_minute": 0.5}
    assert packing.unpack_plan(b"\1" + zlib.compress(plan), shared) == {
        "buses": [bus | {"runs": [{"stops": stops}]}],
        "flows": [{"from": "A", "windows": [{"passengers": 7}]}],
        "allocation": [],
    }


def test_an_unknown_format_is_refused_and_not_misread():
    with pytest.raises(SchemaError, match="format 7"):
        packing.unpack(b"\7" + zlib.compress(b"{}"))
