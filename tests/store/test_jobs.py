from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone

import pytest

from service.store import BadCursor, IdempotencyConflict, QueueFull, Search, Store
from tests.support.scenarios import tiny
from tests.support.solving import queue, queue_study


def found(store, **search):
    return [job.id for job in store.jobs.find(Search(**search)).items]


def test_a_new_job_is_queued_and_knows_who_sent_it(store):
    before = datetime.now(UTC)
    job = store.jobs.get(queue(store, tiny(seed=7), name="control room"))
    assert (job.state, job.attempts, job.progress, job.plan_id) == ("queued", 0, 0, None)
    assert (job.name, job.submitted_by, job.options["seed"]) == ("Tiny", "control room", 7)
    assert before <= job.created_at <= datetime.now(UTC)


def test_the_scenario_comes_back_untouched_with_its_key_order(store):
    scenario = tiny() | {"name": "a\x00万😀", "metadata": {"z": "\x00", "a": [1.5, None, 2**70]}}
    job_id = queue(store, scenario)
    assert store.jobs.scenario(job_id) == scenario
    assert list(store.jobs.scenario(job_id)["metadata"]) == ["z", "a"]
    assert store.jobs.get(job_id).name == "a\x00万😀"


def test_what_is_not_an_id_finds_nothing(store):
    queue(store, tiny())
    for text in ["", "nonsense", "\x00", "%", "0" * 36, "\ud800", "' OR 1=1 --"]:
        lookups = [store.jobs.get, store.jobs.scenario, store.jobs.cancel, store.studies.get]
        lookups += [store.studies.cancel, store.plans.get, store.plans.front, store.leases.claim]
        assert [lookup(text) for lookup in lookups] == [None] * len(lookups)


def test_a_repeated_idempotency_key_returns_the_same_job(store):
    first = queue(store, tiny(), idempotency_key="k")
    reordered = dict(reversed(tiny().items()))
    assert queue(store, reordered, idempotency_key="k") == first
    with pytest.raises(IdempotencyConflict):
        queue(store, tiny(seed=2), idempotency_key="k")
    assert found(store) == [first]


def test_two_senders_may_use_one_idempotency_key(store):
    ids = {queue(store, tiny(), name=name, idempotency_key="k") for name in ("a", "b")}
    assert len(ids) == 2


def test_the_queue_limit_holds_against_simultaneous_submissions(settings):
    def try_to_queue(_):
        try:
            return queue(store, tiny())
        except QueueFull:
            return None

    with (
        closing(Store(replace(settings, max_queued_jobs=5))) as store,
        ThreadPoolExecutor(8) as pool,
    ):
        accepted = set(pool.map(try_to_queue, range(16))) - {None}
        assert len(accepted) == 5
        assert set(found(store)) == accepted


def test_a_full_queue_still_answers_a_repeat_and_takes_no_part_of_a_study(settings):
    with closing(Store(replace(settings, max_queued_jobs=2))) as store:
        first = queue(store, tiny(), idempotency_key="k")
        with pytest.raises(QueueFull, match="1 of at most 2"):
            queue_study(store, tiny(), seeds=[1, 2])
        assert store.studies.find(Search()).items == []
        queue(store, tiny())
        assert queue(store, tiny(), idempotency_key="k") == first


def test_pages_are_newest_first_and_unmoved_by_new_jobs(store):
    ids = [queue(store, tiny()) for _ in range(4)]
    first = store.jobs.find(Search(limit=2))
    queue(store, tiny())
    second = store.jobs.find(Search(limit=2, cursor=first.next_cursor))
    assert [job.id for job in first.items + second.items] == ids[::-1]
    assert second.next_cursor is None


def test_pages_split_the_jobs_of_a_study_although_they_share_one_time(store):
    ids = [row.job_id for row in queue_study(store, tiny(), seeds=range(3)).rows]
    cursor = store.jobs.find(Search(limit=1)).next_cursor
    assert found(store, cursor=cursor) == [ids[1], ids[0]]
    assert found(store, cursor="9" * 18) == []


def test_a_made_up_cursor_is_refused(store):
    for cursor in ["x", "-1", "9" * 30, "²"]:
        with pytest.raises(BadCursor):
            store.jobs.find(Search(cursor=cursor))


def test_a_search_ignores_case_and_takes_wildcards_literally(store):
    names = ["ÉTOILE  Line", "100% shut", "南昌１号线", "a_b"]
    accented, percent, chinese, underscore = [queue(store, tiny() | {"name": n}) for n in names]
    assert found(store, q="étoile line") == [accented]
    assert found(store, q="%") == [percent]
    assert found(store, q="_") == [underscore]
    assert found(store, q="昌1号") == [chinese]
    assert found(store, q="\x00") == []


def test_history_filters_by_state_and_by_time_in_any_offset(store):
    old, middle, new = (queue(store, tiny()) for _ in range(3))
    store.jobs.cancel(old)
    moment = store.jobs.get(middle).created_at.astimezone(timezone(timedelta(hours=8)))
    assert found(store, state="canceled") == [old]
    assert found(store, since=moment) == [new, middle]
    assert found(store, until=moment, state="queued") == [middle]
    dawn = datetime.min.replace(tzinfo=timezone(timedelta(hours=8)))
    assert found(store, since=dawn, until=datetime.max) == [new, middle, old]
