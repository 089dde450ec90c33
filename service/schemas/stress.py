"""What a stress test may be asked."""

from typing import Any

from service.schemas import limits
from service.schemas.records import Record, read
from service.schemas.values import Number
from solver.stress import MAX_DAYS, MAX_SPREAD

DEFAULTS = {"days": 100, "seed": 1, "demand": 0.15, "driving": 0.15}


class StressQuerySchema(Record):
    days = Number(1, MAX_DAYS, "Default 100.", whole=True)
    seed = Number(0, limits.SEED, "Default 1.", whole=True)
    demand = Number(0, MAX_SPREAD, "The σ of its factors. Default 0.15; 0 is the scenario's own.")
    driving = Number(0, MAX_SPREAD, "The σ of each drive's factor. Default 0.15.")


def read_stress(parameters: dict[str, Any]) -> dict[str, Any]:
    return read(StressQuerySchema(), parameters)
