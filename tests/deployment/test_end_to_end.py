import json
import signal

from tests.support.deployment import is_alive
from tests.support.scenarios import nanchang
from tests.support.servers import PASSWORD


def front_of(deployment, job_id, key):
    assert deployment.wait_for_job(job_id).state == "succeeded"
    return deployment.get(f"/v1/jobs/{job_id}/front", headers=key).json()["plans"]


def figures(front):
    return [(plan["cost"], plan["delay_minutes"], plan["buses_used"]) for plan in front]


def test_nanchang_over_http_beats_the_paper_and_is_the_same_after_a_restart(deployment):
    secret = deployment.store.keys.add("control room")
    key = {"Authorization": f"Bearer {secret}"}
    scenario = nanchang(strategy="combined", max_seconds=600)
    service = deployment.serve()
    posted = deployment.post("/v1/jobs", scenario, headers=key | {"X-Request-ID": "trace-1"}).json()
    front = front_of(deployment, posted["id"], key)
    assert any(plan["cost"] < 16_167 and plan["delay_minutes"] <= 37.5 for plan in front)
    assert {plan["unserved"] for plan in front} == {0}
    paths = [f"/v1/plans/{plan['id']}" for plan in front]
    plans = [deployment.get(path, headers=key).content for path in paths]

    family = service.family()
    service.signal_all(signal.SIGINT)  # Ctrl-C
    assert service.process.wait(60) == 0
    assert not any(map(is_alive, family))

    log = service.log.read_text()
    records = [json.loads(line) for line in log.splitlines()]
    traced = {r["message"] for r in records if r.get("request_id") == "trace-1" and r["job_id"]}
    assert traced == {"request", "Job started", "Job ended"}
    assert secret not in log and PASSWORD not in log

    deployment.serve()
    assert [deployment.get(path, headers=key).content for path in paths] == plans
    again = deployment.post("/v1/jobs", scenario, headers=key).json()
    assert figures(front_of(deployment, again["id"], key)) == figures(front)
