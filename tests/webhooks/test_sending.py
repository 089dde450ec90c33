"""From a job's end to a real receiver."""

import re
import threading

import pytest
from sqlalchemy import update
from werkzeug.serving import make_server

from service.store import tables
from tests.support.deployment import wait_for_end
from tests.support.scenarios import ROOT, tiny
from tests.support.solving import queue
from tests.support.waiting import wait_until
from worker import webhooks
from worker.posting import post
from worker.webhooks import AT_ONCE, WebhookSender


def test_a_receiver_that_hangs_holds_up_no_other(store, new_receiver, monkeypatch):
    monkeypatch.setattr(webhooks, "post", lambda attempt: post(attempt, seconds=3600))
    hanging, sound = new_receiver("hang"), new_receiver()
    store.receivers.add("hanging", hanging.url)
    store.receivers.add("sound", sound.url)
    with WebhookSender(store, lease_seconds=3600):
        ended = {store.jobs.cancel(queue(store, tiny())).id for _ in range(3 * AT_ONCE)}
        assert {call.event["data"]["id"] for call in sound.wait_for(len(ended))} == ended
        wait_until(lambda: len(hanging.calls) >= AT_ONCE)
        assert len(hanging.calls) == AT_ONCE
        hanging.answer = 204
        hanging.released.set()
        hanging.wait_for(len(ended))


def test_no_event_is_lost_when_receiver_worker_and_broker_die(
    deployment, stack, request, new_receiver
):
    receiver = new_receiver("hang", listening=False)
    url = receiver.url.replace("//", "//ops:private-password@") + "/private-path?key=private-key"
    secret = deployment.store.receivers.add("ops", url)
    api, worker = deployment.api(), deployment.worker()
    job = deployment.wait_for_job(deployment.submit(tiny()))
    failure = worker.wait_for("Webhook failed")
    assert (failure["receiver"], failure["job_id"]) == ("ops", job.id)
    assert "\nbusbridge_webhooks_undelivered 1.0\n" in deployment.get("/metrics").text

    receiver.listen()
    wait_until(lambda: receiver.calls, "an attempt to be under way")
    family = worker.family()
    worker.kill()
    wait_for_end(*family)
    with deployment.store.database.write() as connection:  # As if its lease had run out.
        connection.execute(update(tables.webhook_events).values(due_at=0))
    if stack != "embedded":
        request.getfixturevalue("redis_server").stop()
    receiver.answer = 204
    successor = deployment.worker()

    (call,) = receiver.wait_for(1)
    assert {each.id for each in receiver.calls} == {failure["webhook_id"]}
    answer = deployment.get(f"/v1/jobs/{job.id}").json()
    expected = {"type": "job.succeeded", "timestamp": answer["finished_at"], "data": answer}
    assert call.verified(secret) == expected
    successor.wait_for("Webhook delivered")
    assert "\nbusbridge_webhooks_undelivered 0.0\n" in deployment.get("/metrics").text
    logs = "".join(command.log.read_text() for command in (api, worker, successor))
    assert "private-" not in logs
    assert secret.removeprefix("whsec_") not in logs


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_sending_goes_on_after_the_database_was_down(store, postgres_server, receiver, caplog):
    store.receivers.add("ops", receiver.url)
    store.jobs.cancel(queue(store, tiny()))
    postgres_server.stop()
    with WebhookSender(store, lease_seconds=3600):
        wait_until(lambda: "wait for the database" in caplog.text)
        postgres_server.start()
        assert receiver.wait_for(1)[0].event["type"] == "job.canceled"


@pytest.mark.parametrize("stack", ["embedded"])
def test_a_worker_that_stops_hands_back_what_is_unanswered(store, new_receiver):
    receiver = new_receiver("hang")
    store.receivers.add("ops", receiver.url)
    store.jobs.cancel(queue(store, tiny()))
    with WebhookSender(store, lease_seconds=3600):
        wait_until(lambda: receiver.calls)
    wait_until(store.outbox.receivers_due)


@pytest.mark.parametrize("stack", ["embedded"])
def test_the_manuals_receiver_works(store, monkeypatch, capsys):
    manual = (ROOT / "docs/webhooks.md").read_text(encoding="utf-8")
    example = {"__name__": "receiver"}
    server = make_server("127.0.0.1", 0, lambda *request: example["app"](*request))
    url = f"http://127.0.0.1:{server.port}/hooks/busbridge"
    monkeypatch.setenv("WEBHOOK_SECRET", store.receivers.add("trial", url))
    store.receivers.add("with another secret", url)
    exec(re.search("```python(.*?)```", manual, re.DOTALL)[1], example)
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    job_id = store.jobs.cancel(queue(store, tiny())).id
    with WebhookSender(store, lease_seconds=3600):
        wait_until(lambda: store.receivers.all()[0].delivered_at)
        wait_until(lambda: store.receivers.all()[1].last_error == "answered 401")
    server.shutdown()
    assert capsys.readouterr().out == f"job.canceled {job_id}\n"
