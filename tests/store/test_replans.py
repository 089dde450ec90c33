from dataclasses import replace

from service.store import Result, Search
from tests.support.scenarios import tiny
from tests.support.solving import new_job, queue


def solved(store, job_id, front):
    store.leases.finish(store.leases.claim(job_id), Result.from_front(front))
    return store.jobs.get(job_id)


def queue_replan(store, plan_id, now_minute):
    scenario = tiny() | {"underway": {"now_minute": now_minute}}
    return store.jobs.submit(scenario, replace(new_job(scenario), parent_plan_id=plan_id))[0].id


def test_an_incidents_replans_are_listed_together(store, front):
    first, other = (solved(store, queue(store, tiny()), front) for _ in range(2))
    second = solved(store, queue_replan(store, first.plan_id, 10), front)
    queue_replan(store, second.plan_id, 20)
    queue_replan(store, other.plan_id, 5)
    jobs = store.jobs.find(Search(incident_id=first.id)).items
    assert [(job.now_minute, job.parent_plan_id, job.incident_id) for job in jobs] == [
        (20, second.plan_id, first.id),
        (10, first.plan_id, first.id),
        (None, None, first.id),
    ]


def test_carrying_on_is_a_whole_plan_outside_the_front(store, front):
    first = solved(store, queue(store, tiny()), front)
    standing = front.plans[-1]
    job = solved(store, queue_replan(store, first.plan_id, 10), replace(front, carry_on=standing))
    identity = {"id": job.carry_on["id"], "job_id": job.id, "recommended": False}
    assert (first.carry_on, job.carry_on) == (None, identity | standing.summary)
    assert store.plans.get(identity["id"])[0] == identity | standing.to_dict()
    assert len(store.plans.front(job.id).plans) == len(front.plans)
    assert store.jobs.get(queue_replan(store, identity["id"], 20)).incident_id == first.id
