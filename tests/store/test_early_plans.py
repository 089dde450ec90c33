"""Plans of format 1 gain what the solver would say of them today."""

import pytest
from sqlalchemy import update

from service.store import Result, packing, tables
from tests.support.scenarios import nanchang, tiny
from tests.support.solving import front_of, queue_study

LATER_FIGURES = (
    "route_count",
    "longest_wait_minutes",
    "waited_too_long",
    "berth_wait_minutes",
    "buses_changed",
)


def in_format_one(plan):
    def row(bus):
        clock = leave = round(100 * bus["leave_minute"])
        runs = [[] for _ in bus["runs"]]
        for stops, run in zip(runs, bus["runs"], strict=True):
            for stop in run["stops"]:
                arrive, depart = (round(100 * stop[f"{at}_minute"]) for at in ("arrive", "depart"))
                stops.append([stop["station"], arrive - clock, depart - arrive, stop["board"]])
                clock = depart
        return [bus["id"], bus["depot"], bus["mode"], leave, runs]

    flows = [{k: v for k, v in flow.items() if k != "windows"} for flow in plan["flows"]]
    buses = list(map(row, plan["buses"]))
    return packing.pack({"buses": buses, "flows": flows, "allocation": plan["allocation"]})


def arriving():
    scenario = tiny()
    scenario["travel"]["dwell_minutes"] = 0.5
    scenario["demand"] += [
        {"from": "A", "to": "C", "passengers": 90, "from_minute": 5, "until_minute": 40},
        {"from": "B", "to": "A", "passengers": 33, "from_minute": 2, "until_minute": 9},
    ]
    return scenario


@pytest.mark.parametrize(
    "scenario", [arriving(), nanchang(algorithm="nsga2", population=8, generations=2)]
)
def test_an_early_plan_gets_its_routes_stops_and_waits(embedded_store, scenario):
    store, front = embedded_store, front_of(scenario)
    study = queue_study(store, scenario, seeds=[1])
    job_id = study.rows[0].job_id
    store.leases.finish(store.leases.claim(job_id), Result.from_front(front))
    expected = [store.plans.get(summary.id)[0] for summary in store.plans.front(job_id).plans]
    with store.database.write() as connection:
        for plan in expected:
            early = dict.fromkeys(LATER_FIGURES) | {"packed": in_format_one(plan)}
            connection.execute(update(tables.plans).filter_by(id=plan["id"]).values(early))

    summaries = store.plans.front(job_id).plans
    for summary, plan in zip(summaries, expected, strict=True):
        wait = {"longest_wait_minutes": pytest.approx(plan["longest_wait_minutes"], abs=0.011)}
        opened = store.plans.get(summary.id)[0]
        assert opened == plan | wait
        assert vars(summary).items() <= opened.items()
    assert store.studies.get(study.id).rows[0].plan == summaries[front.compromise]
