"""Scenarios in their clean JSON form."""

import json
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def nanchang(**options):
    scenario = json.loads((ROOT / "examples/nanchang.json").read_text(encoding="utf-8"))
    return scenario | {"options": options}


def tiny(**options):
    """Three stations and four buses: solved in a moment."""
    return {
        "name": "Tiny",
        "stations": [{"id": "A"}, {"id": "B"}, {"id": "C"}],
        "lines": [{"id": "1", "stations": ["A", "B", "C"], "turnbacks": ["A", "C"]}],
        "closures": [{"line": "1", "from": "A", "to": "B"}],
        "demand": [
            {"from": "A", "to": "C", "passengers": 120},
            {"from": "C", "to": "B", "passengers": 70},
        ],
        "depots": [{"id": "D", "buses": 4}],
        "bus": {"capacity": 50, "cost_per_hour": 60, "cost_per_dispatch": 100},
        "travel": {
            "loaded_kmh": 20,
            "empty_kmh": 30,
            "km": {"D": {"A": 2, "B": 3, "C": 4}, "A": {"B": 1}, "B": {"C": 2}},
        },
        "options": {"population": 8, "generations": 3} | options,
    }


def lasting(seconds):
    """A search that runs for this long on any machine, unless it is canceled."""
    options = {"strategy": "combined", "algorithm": "nsga2", "generations": 100_000}
    return nanchang(max_seconds=seconds, **options)


def endless():
    """A search that is still running whenever a test looks."""
    return lasting(600)
