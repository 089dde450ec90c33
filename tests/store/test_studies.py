from service.store import NewJob, Search
from solver.notices import Notice
from tests.support.scenarios import tiny
from tests.support.solving import queue, queue_study


def test_each_job_of_a_study_has_the_scenario_with_its_own_options(store):
    study = queue_study(store, tiny(), seeds=[5, 3])
    assert [store.jobs.scenario(row.job_id) for row in study.rows] == [tiny(seed=5), tiny(seed=3)]
    assert store.jobs.get(study.rows[0].job_id).study_id == study.id


def test_a_study_runs_until_its_last_row_ends(store, result):
    study = queue_study(store, tiny(), seeds=[1, 2])
    assert study.state == "queued"
    for row, expected in zip(study.rows, ["running", "succeeded"], strict=True):
        store.leases.finish(store.leases.claim(row.job_id), result())
        assert store.studies.get(study.id).state == expected
    for row in store.studies.get(study.id).rows:
        assert (row.plan.id, row.plan.recommended) == (store.jobs.get(row.job_id).plan_id, True)


def test_a_failed_row_outweighs_a_canceled_one_which_outweighs_a_success(store, result):
    failed, canceled = (queue_study(store, tiny(), seeds=[1, 2]) for _ in range(2))
    store.leases.fail(store.leases.claim(failed.rows[0].job_id), Notice("broken", "Broken."))
    assert store.studies.cancel(failed.id).state == "failed"
    store.leases.finish(store.leases.claim(canceled.rows[0].job_id), result())
    assert store.studies.cancel(canceled.id).state == "canceled"
    assert [study.id for study in store.studies.find(Search(state="failed")).items] == [failed.id]


def test_each_varied_value_goes_to_its_own_part_of_the_scenario(store):
    varied = {"berths": 2, "demand_factor": 0.8, "max_routes": 3, "max_wait_minutes": 30}
    vary = {name: [value] for name, value in varied.items()}
    study, _ = store.studies.submit(tiny(), vary, [NewJob({}, {}, varied=varied)])
    expected = tiny(max_routes=3, max_wait_minutes=30) | {"demand_factor": 0.8}
    expected["travel"]["berths"] = 2
    assert store.jobs.scenario(study.rows[0].job_id) == expected


def test_a_listing_can_leave_out_the_jobs_of_studies(store):
    direct = []
    for _ in range(2):
        direct.append(queue(store, tiny()))
        queue_study(store, tiny(), seeds=[1, 2])
    first = store.jobs.find(Search(studies=False, limit=1))
    second = store.jobs.find(Search(studies=False, limit=1, cursor=first.next_cursor))
    assert ([job.id for job in second.items + first.items], second.next_cursor) == (direct, None)
    assert len(store.jobs.find(Search()).items) == 6
