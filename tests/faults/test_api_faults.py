import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

from service.store import Search
from tests.support.deployment import is_alive, wait_for_end
from tests.support.scenarios import tiny
from tests.support.waiting import wait_until

KEY = {"Idempotency-Key": "closure-17"}


def test_a_job_outlives_the_api_that_accepted_it(deployment, succeeds_once):
    api = deployment.api()
    job_id = deployment.post("/v1/jobs", tiny(), headers=KEY).json()["id"]
    family = api.family()
    api.process.kill()
    wait_for_end(*family)
    deployment.start("worker")
    deployment.api()
    assert deployment.post("/v1/jobs", tiny(), headers=KEY).json()["id"] == job_id
    succeeds_once(job_id, attempts=1)


def test_a_request_in_flight_is_answered_when_gunicorn_is_killed(deployment):
    api, body = deployment.api("--processes", "2"), json.dumps(tiny()).encode()
    wait_until(lambda: len(api.children()) == 2)
    family = api.family()
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n"
    client = socket.create_connection(("127.0.0.1", deployment.port), timeout=60)
    with client, client.makefile("rb") as reply:
        client.sendall(f"{head}Expect: 100-continue\r\n\r\n".encode())
        assert reply.readline() + reply.readline() == b"HTTP/1.1 100 Continue\r\n\r\n"
        api.process.kill()
        wait_until(lambda: sum(map(is_alive, family)) <= 1, "the idle process to end")
        client.sendall(body)
        assert reply.readline().startswith(b"HTTP/1.1 202")
    wait_for_end(*family)


def test_simultaneous_posts_with_one_idempotency_key_make_one_job(deployment, succeeds_once):
    deployment.serve()
    together = threading.Barrier(8)

    def post(_):
        together.wait()
        return deployment.post("/v1/jobs", tiny(), headers=KEY)

    with ThreadPoolExecutor(8) as pool:
        answers = {(reply.status_code, reply.json()["id"]) for reply in pool.map(post, range(8))}
    (job,) = deployment.store.jobs.find(Search()).items
    assert answers == {(202, job.id)}
    succeeds_once(job.id, attempts=1)
