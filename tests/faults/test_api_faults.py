import threading
from concurrent.futures import ThreadPoolExecutor

from service.store import Search
from tests.support.deployment import wait_for_end
from tests.support.scenarios import tiny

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
