"""Changes that a re-plan cannot take. A pointer is into the changes."""

from collections.abc import Iterator, Sequence

from solver.model.flows import INSTANT
from solver.notices import Notice, listing
from solver.plan import Plan
from solver.scenario import Json, Scenario


def change_faults(scenario: Json, revised: Json, parent: Plan, changes: Json) -> list[Notice]:
    """`revised` is the scenario with the changes laid over it. A wrong time hides all else."""
    return [*_time_faults(scenario, revised, changes)] or [
        *_reopening_faults(scenario, changes),
        *_demand_faults(revised, changes),
        *_bus_faults(parent, changes.get("buses", ())),
        *_depot_faults(scenario, parent, changes),
    ]


def _bus_faults(plan: Plan, reports: Sequence[Json]) -> Iterator[Notice]:
    broken = [name for name, bus in plan.problem.standing.items() if bus.out_of_service]
    known, seen = dict.fromkeys(map(str, (*(bus.id for bus in plan.orders), *broken))), set()
    for i, report in enumerate(reports):
        if (name := report["id"]) not in known:
            detail = f"The plan has no bus {name}. It has {listing(known) or 'none'}."
            yield Notice("unknown_bus", detail, f"/buses/{i}/id")
        elif name in seen:
            yield Notice("repeated_bus", f"Bus {name} is given twice.", f"/buses/{i}/id")
        seen.add(name)


def _time_faults(scenario: Json, revised: Json, changes: Json) -> Iterator[Notice]:
    now, before = changes["now_minute"], scenario.get("underway", {}).get("now_minute", 0)
    limit = revised.get("time_limit_minutes", Scenario.time_limit_minutes)
    if now < before:
        detail = f"This plan was made at minute {before:g}. A re-plan cannot go back to {now:g}."
        yield Notice("before_parent", detail, "/now_minute")
    elif now > limit:
        detail = (
            f"Minute {now:g} is past the time limit of {limit:g}. Give a later time_limit_minutes."
        )
        yield Notice("past_time_limit", detail, "/now_minute")


def _reopening_faults(scenario: Json, changes: Json) -> Iterator[Notice]:
    now, before = changes["now_minute"], scenario.get("reopens_minute")
    if (reopens := changes.get("reopens_minute", before)) != before and reopens < now:
        detail = (
            f"Minute {reopens:g} has passed, and the plan may have carried people who came since. "
            f"If trains run again, give {now:g}, and count the queues."
        )
        yield Notice("rewrites_past", detail, "/reopens_minute")


def _demand_faults(revised: Json, changes: Json) -> Iterator[Notice]:
    now, reopens = changes["now_minute"], revised.get("reopens_minute")
    stations = {station["id"] for station in revised["stations"]}
    for i, row in enumerate(changes.get("demand", ())):
        pointer, first = f"/demand/{i}", row.get("from_minute", now)
        for end in ("from", "to"):
            if row[end] not in stations:
                detail = f"The scenario has no station {row[end]}."
                yield Notice("unknown_station", detail, f"{pointer}/{end}")
        if first < now:
            detail = (
                f"Added demand starts at minute {now:g} or later, not {first:g}. "
                "Count those who are there already in `waiting`."
            )
            yield Notice("rewrites_past", detail, f"{pointer}/from_minute")
        elif row.get("until_minute", first) < first:
            detail = (
                f"The row starts at minute {first:g}, so it cannot end at {row['until_minute']:g}."
            )
            yield Notice("rewrites_past", detail, f"{pointer}/until_minute")
        elif reopens is not None and first > reopens + INSTANT:
            detail = f"Trains run again from minute {reopens:g}, so nobody appears at {first:g}."
            yield Notice("after_reopening", detail, pointer)


def _depot_faults(scenario: Json, parent: Plan, changes: Json) -> Iterator[Notice]:
    depots, seen = {depot["id"]: depot for depot in scenario["depots"]}, set()
    stations = {station["id"] for station in scenario["stations"]}
    for i, row in enumerate(changes.get("depots", ())):
        name, pointer = row["id"], f"/depots/{i}"
        if name in seen or name in stations:
            detail = (
                f"{name} is a station." if name in stations else f"Depot {name} is given twice."
            )
            yield Notice("duplicate_id", detail, f"{pointer}/id")
        elif name in depots:
            was = {"ready_minute": 0, **depots[name]}
            was["bus"] = {"load_factor": 1} | scenario["bus"] | was.get("bus", {})
            leaves = (bus.leave_minute or 0 for bus in parent.orders if bus.depot == name)
            gone = [minute for minute in leaves if minute < changes["now_minute"] - INSTANT]
            yield from _changed_depot(was, row, gone, pointer)
        elif "buses" not in row:
            detail = f"There is no depot {name}, only {listing(depots)}. A new one needs `buses`."
            yield Notice("unknown_depot", detail, f"{pointer}/id")
        seen.add(name)


def _changed_depot(was: Json, row: Json, gone: Sequence[float], pointer: str) -> Iterator[Notice]:
    """`gone` has the minutes at which its buses have left."""
    if not gone:
        return
    left = f"{len(gone)} of the buses of {was['id']} have left"
    if row.get("buses", len(gone)) < len(gone):
        detail = f"{left}. `buses` counts those too, so it is {len(gone)} or more."
        yield Notice("rewrites_past", detail, f"{pointer}/buses")
    rewrites = {key: row.get(key, was.get(key)) != was.get(key) for key in ("lat", "lon")}
    rewrites["bus"] = was["bus"] | row.get("bus", {}) != was["bus"]
    rewrites["ready_minute"] = row.get("ready_minute", 0) > min(gone)
    for key in filter(rewrites.get, rewrites):
        detail = f"{left}, so its `{key}` stays. Add a depot for buses that differ."
        yield Notice("rewrites_past", detail, f"{pointer}/{key}")
