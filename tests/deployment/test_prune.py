from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from click.testing import CliRunner
from sqlalchemy import func, select, update

from busbridge.cli import main
from service.store import Search, Sender, pruning, tables
from service.store.pruning import Pruned
from solver.notices import Notice
from tests.support.deployment import environment
from tests.support.scenarios import tiny
from tests.support.servers import free_port
from tests.support.solving import new_job, queue, queue_study, solve_queued

CUT = datetime(2025, 1, 31, tzinfo=UTC)
OF_JOBS = ("jobs", "studies", "scenarios", "fronts", "plans", "idempotency_keys")


def age(store, *job_ids, ended=CUT - timedelta(microseconds=1)):
    with store.database.write() as connection:
        which = tables.jobs.c.id.in_(job_ids)
        connection.execute(update(tables.jobs).where(which).values(finished_at=ended))


def ended_job(store):
    return store.jobs.cancel(queue(store, tiny())).id


def replan_of(store, job_id):
    job = replace(new_job(tiny()), parent_plan_id=store.jobs.get(job_id).plan_id)
    return store.jobs.submit(tiny(), job)[0].id


def prune(store, before=CUT, **options):
    return sum(pruning.prune(store.database, before, **options), Pruned())


def left(store):
    return {job.id for job in store.jobs.find(Search(limit=1000)).items}


def row_counts(store):
    return {
        name: store.database.read(select(func.count()).select_from(table))[0][0]
        for name, table in tables.metadata.tables.items()
    }


def test_only_jobs_that_ended_before_the_date_go(store):
    solved = queue(store, tiny())
    solve_queued(store)
    failed = queue(store, tiny())
    store.leases.fail(store.leases.claim(failed), Notice("broken", "Broken."))
    canceled, on_the_dot, recent = (ended_job(store) for _ in range(3))
    running, queued = store.leases.claim(queue(store, tiny())).job_id, queue(store, tiny())
    age(store, solved, failed, canceled)
    age(store, on_the_dot, ended=CUT)
    assert prune(store) == Pruned(jobs=3)
    assert left(store) == {on_the_dot, recent, running, queued}
    assert prune(store, datetime.now(UTC) + timedelta(days=1)) == Pruned(jobs=2)
    assert left(store) == {running, queued}


def test_all_that_belongs_to_a_job_goes_with_it_and_nothing_else_does(store):
    store.keys.add("ops")
    store.networks.put("Tiny", tiny(), {})
    store.receivers.add("desk", f"http://127.0.0.1:{free_port()}/")
    queue(store, tiny(), idempotency_key="job")
    store.studies.submit(tiny(), {"seed": [1]}, [new_job(tiny(), seed=1)], Sender(None, None, "a"))
    solve_queued(store)
    age(store, *left(store))
    before, outcomes = row_counts(store), store.metrics.read().outcomes
    assert all(before[name] for name in (*OF_JOBS, "networks", "webhook_events"))

    assert prune(store, dry_run=True) == Pruned(jobs=2, studies=1)
    assert row_counts(store) == before
    assert prune(store) == Pruned(jobs=2, studies=1)
    assert row_counts(store) == before | dict.fromkeys(OF_JOBS, 0)
    assert store.metrics.read().outcomes == outcomes


def test_a_study_stays_whole_until_its_last_job_is_old(store):
    study = queue_study(store, tiny(), seeds=[1, 2])
    first, last = (row.job_id for row in study.rows)
    age(store, store.jobs.cancel(first).id)
    assert prune(store) == Pruned()
    store.jobs.cancel(last)
    assert prune(store) == Pruned()
    age(store, last)
    assert prune(store) == Pruned(jobs=2, studies=1)
    assert store.studies.get(study.id) is None


@pytest.mark.parametrize("in_a_study", [False, True])
def test_an_incident_stays_whole_until_its_last_replan_is_old(store, in_a_study):
    first = queue_study(store, tiny(), [1]).rows[0].job_id if in_a_study else queue(store, tiny())
    solve_queued(store)
    second = replan_of(store, first)
    solve_queued(store)
    third = replan_of(store, second)
    age(store, first, second, ended_job(store))
    assert prune(store) == Pruned(jobs=1)
    solve_queued(store)
    assert prune(store) == Pruned()
    assert store.plans.get(store.jobs.get(third).parent_plan_id)
    age(store, third)
    assert prune(store) == Pruned(jobs=3, studies=in_a_study)


def test_a_run_that_is_cut_short_leaves_no_replan_without_its_parent(store, monkeypatch):
    monkeypatch.setattr(pruning, "JOBS_AT_ONCE", 1)
    first = queue(store, tiny())
    solve_queued(store)
    age(store, first, store.jobs.cancel(replan_of(store, first)).id)
    assert next(pruning.prune(store.database, CUT)) == Pruned(jobs=1)
    assert left(store) == {first}


def test_a_replan_that_comes_between_the_look_and_the_delete_saves_its_parent(store, monkeypatch):
    first = queue(store, tiny())
    solve_queued(store)
    age(store, first)
    read = store.database.read

    def read_and_replan(query):
        monkeypatch.setattr(store.database, "read", read)
        rows = read(query)
        replan_of(store, first)
        return rows

    monkeypatch.setattr(store.database, "read", read_and_replan)
    assert prune(store) == Pruned()
    assert len(left(store)) == 2


def test_two_runs_in_small_batches_beside_submissions_delete_each_job_once(store, monkeypatch):
    monkeypatch.setattr(pruning, "JOBS_AT_ONCE", 3)
    age(store, *(ended_job(store) for _ in range(20)))
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(list, pruning.prune(store.database, CUT)) for _ in range(2)]
        meanwhile = {queue(store, tiny()) for _ in range(10)}
    sizes = [batch.jobs for run in runs for batch in run.result()]
    assert (sum(sizes), max(sizes), left(store)) == (20, 3, meanwhile)


def test_a_listing_goes_on_after_the_row_of_its_cursor_is_pruned(store):
    waiting, old, _recent = queue(store, tiny()), ended_job(store), ended_job(store)
    cursor = store.jobs.find(Search(limit=2)).next_cursor
    age(store, old)
    prune(store)
    assert [job.id for job in store.jobs.find(Search(cursor=cursor)).items] == [waiting]


def test_the_command_says_what_it_did(settings, store):
    def run(*arguments):
        return CliRunner().invoke(main, ["prune", *arguments], env=environment(settings))

    age(store, ended_job(store))
    for unclear in ([], ["--before", "01/02/2025"], ["--before", ""], ["--before", "2025-02-30"]):
        assert run(*unclear).exit_code == 2
    assert run("--before", "2025-01-31T00:30+01:00").stdout.startswith(
        "Deleted 0 jobs and 0 studies that ended before 2025-01-30 23:30:00 UTC"
    )
    assert run("--before", "2025-01-31", "--dry-run").stdout.startswith("Would delete 1 job and")
    assert run("--before", "2025-01-31").stdout.startswith("Deleted 1 job and")
    assert left(store) == set()
