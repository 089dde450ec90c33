"""Where in a scenario the values that a study varies belong."""

from collections.abc import Mapping
from typing import Any


def varied_scenario(scenario: Mapping[str, Any], varied: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with the values in place. It shares all else with `scenario`."""
    result = dict(scenario)
    for name, value in varied.items():
        if name == "demand_factor":
            result[name] = value
        else:
            part = "travel" if name == "berths" else "options"
            result[part] = result.get(part, {}) | {name: value}
    return result
