"""Clock times for a plan's minutes."""

from datetime import datetime, timedelta
from functools import cache
from typing import Any


def add_clock_times(plan: dict[str, Any], starts_at: str | None) -> dict[str, Any]:
    """Gives each stop and each hold its clock times, to the second, in the offset of minute 0."""
    if starts_at is None:
        return plan
    start = datetime.fromisoformat(starts_at)
    rounding = timedelta(seconds=0.5)
    # An evaluated plan may run for any length of time, but the calendar ends in 9999.
    last_minute = (datetime(9999, 12, 31, tzinfo=start.tzinfo) - start) / timedelta(minutes=1)

    @cache
    def clock_time(minute: float) -> str:
        moment = start + timedelta(minutes=min(minute, last_minute)) + rounding
        return moment.isoformat(timespec="seconds")

    for bus in plan["buses"]:
        for run in bus["runs"]:
            if "hold_until_minute" in run:
                run["hold_until_time"] = clock_time(run["hold_until_minute"])
            for stop in run["stops"]:
                stop["arrive_time"] = clock_time(stop["arrive_minute"])
                stop["depart_time"] = clock_time(stop["depart_minute"])
    return plan
