from contextlib import closing

import pytest
from click.testing import CliRunner

from busbridge.cli import main
from service.logs import redacted
from service.store import Store
from service.store.receivers import MOST_RECEIVERS
from tests.support.deployment import environment
from tests.support.scenarios import tiny
from tests.support.solving import queue
from tests.support.waiting import wait_until
from worker.webhooks import WebhookSender


@pytest.fixture
def store(embedded_settings):
    with closing(Store(embedded_settings)) as store:
        yield store


@pytest.fixture
def webhooks(embedded_settings):
    variables = environment(embedded_settings)
    return lambda *words: CliRunner().invoke(
        main, ["webhooks", *words], env=variables, catch_exceptions=False
    )


def test_the_printed_secret_verifies_what_the_receiver_gets(webhooks, store, receiver):
    (secret,) = webhooks("add", "调度 room", receiver.url).stdout.splitlines()
    job_id = store.jobs.cancel(queue(store, tiny())).id
    with WebhookSender(store, lease_seconds=15):
        assert receiver.wait_for(1)[0].verified(secret)["data"]["id"] == job_id
        wait_until(lambda: store.receivers.all()[0].delivered_at)
    listed = webhooks("list").stdout
    assert listed.startswith(f"调度 room  {receiver.url}  0 undelivered; last delivery 2")
    assert secret not in listed
    assert redacted(f"with {secret} in it") == "with *** in it"


def test_the_list_says_why_events_wait_and_removing_drops_them(webhooks, store, receiver):
    receiver.answer = 500
    webhooks("add", "ops", receiver.url.replace("//", "//user:pass@word@"))
    store.jobs.cancel(queue(store, tiny()))
    with WebhookSender(store, lease_seconds=15):
        wait_until(lambda: store.receivers.all()[0].last_error)
    url = receiver.url.replace("//", "//***@")
    assert (
        webhooks("list").stdout == f"ops  {url}  1 undelivered; last attempt failed: answered 500\n"
    )
    assert webhooks("remove", "ops").stderr == "Removed ops, and 1 undelivered event.\n"
    assert "There are no receivers" in webhooks("list").stderr
    assert "No receiver is named 'ops'" in webhooks("remove", "ops").stderr


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("127.0.0.1/hook", "must start with http"),
        ("ftp://127.0.0.1/hook", "must start with http"),
        ("http:///hook", "valid host"),
        ("http://a..invalid/", "valid host"),
        ("http://[::1/", "valid host"),
        ("http://127.0.0.1:99999/", "valid host and port"),
        ("http://127.0.0.1/a b", "no spaces"),
        ("http://127.0.0.1/a\r\nHost: b", "no spaces"),
        ("http://127.0.0.1/调度", "Percent-encode"),
        ("http://127.0.0.1/?key=a#b", "%23"),
        ("http://127.0.0.1/" + "a" * 2000, "at most 2,000"),
    ],
    ids=lambda value: value[:30],
)
def test_an_unusable_url_is_refused_with_its_cause(webhooks, store, url, cause):
    result = webhooks("add", "ops", url)
    assert (result.exit_code, result.stdout, store.receivers.all()) == (1, "", [])
    assert cause in result.stderr


def test_a_name_is_used_once_and_receivers_are_limited(webhooks, store, receiver):
    assert "name first" in webhooks("add", receiver.url, "ops").stderr
    assert "1 to 100" in webhooks("add", " ", receiver.url).stderr
    for number in range(MOST_RECEIVERS):
        store.receivers.add(f"ops {number}", receiver.url)
    assert "exists" in webhooks("add", " ops  1", receiver.url).stderr
    assert "There can be 20" in webhooks("add", "another", receiver.url).stderr
