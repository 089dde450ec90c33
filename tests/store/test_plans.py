import zlib
from dataclasses import replace

import pytest
from sqlalchemy import func, select

from service.store import NewJob, Result, SchemaError, packing, tables
from solver.evaluate import evaluate
from solver.notices import Notice
from solver.scenario import BusOrders, Scenario
from tests.support.scenarios import nanchang, tiny
from tests.support.solving import front_of, queue


@pytest.fixture(scope="module")
def large_front():
    scenario = nanchang(generations=10)
    scenario["travel"]["dwell_minutes"] = 0.333
    return front_of(scenario)


@pytest.mark.slow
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


def test_holds_and_queues_at_berths_come_back_exactly(embedded_store, front):
    street = tiny()
    street["travel"] |= {"berths": 1, "board_seconds": 1.3, "dwell_minutes": 0.25}
    out_and_back = ("A", "C"), ("C", "B")
    orders = BusOrders("D", out_and_back, 0.125, (0, 31.07)), BusOrders("D", out_and_back)
    plan, _ = evaluate(Scenario.from_dict(street), orders)
    job_id = queue(embedded_store, street)
    result = Result.from_front(replace(front, plans=[plan], compromise=0))
    embedded_store.leases.finish(embedded_store.leases.claim(job_id), result)

    stored, _ = embedded_store.plans.get(embedded_store.jobs.get(job_id).plan_id)
    assert plan.to_dict().items() <= stored.items()
    assert [run.get("hold_until_minute") for run in stored["buses"][0]["runs"]] == [None, 31.07]
    assert stored["berth_wait_minutes"] > 0


def test_a_job_keeps_the_warnings_that_it_was_submitted_with(embedded_store, front):
    request, both, search = (Notice(code, "Mind this.") for code in ("request", "both", "search"))
    submitted = NewJob({}, {}, [request.to_dict(), both.to_dict()])
    job, _ = embedded_store.jobs.submit(tiny(), submitted)
    result = Result.from_front(replace(front, warnings=[both, search]))
    embedded_store.leases.finish(embedded_store.leases.claim(job.id), result)
    warnings = embedded_store.jobs.get(job.id).warnings
    assert [warning["code"] for warning in warnings] == ["request", "both", "search"]
