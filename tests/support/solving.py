"""Jobs without processes: straight into the store, and solved here by the real solver."""

import json
from functools import lru_cache

from service.store import NewJob, Result, Search, Sender
from solver.scenario import Options, Scenario


def new_job(scenario, **varied):
    options = Options.from_dict(scenario.get("options", {}) | varied).to_dict()
    return NewJob(options, summary={}, varied=varied)


def queue(store, scenario, **sender):
    return store.jobs.submit(scenario, new_job(scenario), Sender(**sender))[0].id


def queue_study(store, scenario, seeds):
    jobs = [new_job(scenario, seed=seed) for seed in seeds]
    return store.studies.submit(scenario, {"seed": list(seeds)}, jobs)[0]


def front_of(clean):
    """Many tests need the front of one scenario, so it is solved once. Do not change it."""
    return _front_of(json.dumps(clean))


@lru_cache(maxsize=32)
def _front_of(text):
    from solver.solve import solve, warm_up  # Slow to import, and most tests never solve.

    warm_up()
    return solve(Scenario.from_dict(json.loads(text)))


def solve_queued(store):
    while queued := store.jobs.find(Search(state="queued", limit=1)).items:
        lease = store.leases.claim(queued[0].id)
        clean = store.jobs.scenario(lease.job_id)
        store.leases.finish(lease, Result.from_front(front_of(clean), clean.get("starts_at")))
