"""The backup and restore of docs/operations.md, taken while a job is running."""

import sqlite3
import subprocess
from contextlib import closing
from dataclasses import replace

from tests.support.deployment import Deployment
from tests.support.scenarios import endless, tiny


def restored_sqlite(settings, folder):
    (folder / "data").mkdir()
    with closing(sqlite3.connect(settings.data_dir / "busbridge.db")) as live:
        live.execute("VACUUM INTO ?", [str(folder / "data/busbridge.db")])
    return replace(settings, data_dir=folder / "data")


def restored_postgresql(settings, folder, server):
    dump, url = folder / "busbridge.dump", server.new_database()
    for program, *arguments in (
        ["pg_dump", "--format=custom", f"--file={dump}", settings.database_url],
        ["pg_restore", "--no-owner", "--single-transaction", f"--dbname={url}", dump],
    ):
        subprocess.run([server.programs / program, *arguments], check=True)
    return replace(settings, database_url=url)


def test_a_restored_backup_has_the_plans_and_keys_and_finishes_the_open_jobs(
    deployment, stack, request, tmp_path
):
    service = deployment.serve()
    done = deployment.wait_for_job(deployment.submit(tiny()))
    plan = deployment.get(f"/v1/plans/{done.plan_id}").content
    under_way, waiting = deployment.submit(endless()), deployment.submit(tiny())
    key = {"Authorization": f"Bearer {deployment.store.keys.add('ops')}"}
    deployment.wait_for_job(under_way, lambda job: job.progress > 0)
    deployment.shorten(under_way)

    folder = tmp_path / "restored"
    folder.mkdir()
    if stack == "embedded":
        settings = restored_sqlite(deployment.settings, folder)
    else:
        server = request.getfixturevalue("postgres_server")
        settings = restored_postgresql(deployment.settings, folder, server)
    service.kill()

    with Deployment(settings, folder) as restored:
        restored.expire_leases()
        restored.serve()
        assert restored.get("/v1/jobs").status_code == 401
        assert restored.get(f"/v1/plans/{done.plan_id}", headers=key).content == plan
        for job_id in (
            under_way,
            waiting,
            restored.post("/v1/jobs", tiny(), headers=key).json()["id"],
        ):
            assert (restored.wait_for_job(job_id).state, restored.fronts_of(job_id)) == (
                "succeeded",
                1,
            )
