import gzip
import json
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from service.http import turns
from service.routes import scenarios
from tests.service.conftest import problem
from tests.support.scenarios import tiny
from tests.support.waiting import wait_until

VALIDATE = "/v1/scenarios/validate"
LARGE = json.dumps(tiny()).encode().ljust(2**21)


@pytest.mark.parametrize("body", [LARGE, gzip.compress(LARGE)], ids=["plain", "gzip"])
def test_one_large_request_is_read_three_wait_and_the_next_is_refused(embedded, monkeypatch, body):
    read, in_hand, go_on = scenarios.read_scenario, [], threading.Event()

    def read_slowly(document, networks):
        in_hand.append(document)
        assert go_on.wait(60)
        return read(document, networks)

    def post():
        return embedded.application.test_client().post(VALIDATE, data=body)

    monkeypatch.setattr(scenarios, "read_scenario", read_slowly)
    with ThreadPoolExecutor(5) as clients:
        sent = [clients.submit(post) for _ in range(5)]
        first = next(as_completed(sent)).result()
        held, small = len(wait_until(in_hand.copy)), embedded.post("/v1/jobs", json=tiny())
        go_on.set()
    assert "other large requests" in problem(first, 503)["detail"]
    assert (first.headers["Retry-After"], held, small.status_code) == ("5", 1, 202)
    assert sorted(reply.result().status_code for reply in sent) == [200, 200, 200, 200, 503]


def test_a_refused_request_gives_its_turn_back(embedded):
    for _ in range(turns.PLACES + 1):
        problem(embedded.post(VALIDATE, data=LARGE[1:]), 400)
