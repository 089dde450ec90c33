from tests.support.scenarios import tiny
from tests.support.solving import solve_queued

BODY = {"scenario": tiny(), "vary": {"strategy": ["single", "combined"], "max_buses": [2, 4]}}


def test_a_study_is_one_ordinary_job_per_combination(client, store):
    response = client.post("/v1/studies", json=BODY)
    assert (response.status_code, response.json["state"]) == (202, "queued")
    solve_queued(store)
    polled = client.get(response.location)
    study = polled.json
    assert study["state"] == "succeeded"
    assert "Retry-After" not in polled.headers
    combinations = [(r["options"]["strategy"], r["options"]["max_buses"]) for r in study["rows"]]
    assert combinations == [("single", 2), ("single", 4), ("combined", 2), ("combined", 4)]
    for row in study["rows"]:
        job = client.get(f"/v1/jobs/{row['job_id']}").json
        assert (job["plan_id"], job["links"]["study"]) == (row["plan"]["id"], response.location)
        assert row["plan"]["buses_used"] <= row["options"]["max_buses"]
        assert client.get(job["links"]["scenario"]).json == tiny(**row["varied"])


def test_a_study_is_listed_repeated_and_canceled_like_a_job(client):
    headers = {"Idempotency-Key": "again"}
    study, repeat = (client.post("/v1/studies", json=BODY, headers=headers).json for _ in "12")
    assert client.get("/v1/studies?q=tiny").json["items"] == [study] == [repeat]
    canceled = client.post(study["links"]["cancel"]).json
    assert {canceled["state"], *(row["state"] for row in canceled["rows"])} == {"canceled"}
    assert client.get("/v1/studies?state=queued").json["items"] == []
