"""Query strings."""

from datetime import time

from service.schemas import limits
from service.schemas.records import Record
from service.schemas.values import Choice, Flag, Id, Moment, Number, Text
from service.store import STATES

_ANY_AMOUNT = 10**18


class PageQuerySchema(Record):
    limit = Number(1, limits.PAGE, "Items per page. Default 50.", whole=True)
    cursor = Text("The `next_cursor` of the page before.", most=1_000)


class HistoryQuerySchema(PageQuerySchema):
    state = Choice(STATES)
    since = Moment("Created at or after this time.")
    until = Moment("Created at or before this time, or by the end of this date.", time.max)
    q = Text("Part of the name, in any case.")


class JobsQuerySchema(HistoryQuerySchema):
    studies = Flag("Whether to list the jobs of studies. Default true.")
    incident_id = Id("Only this incident's first job and its re-plans.")


class NetworkQuerySchema(Record):
    demand = Flag("Whether to send the demand, which is most of its size. Default true.")


class PlanQuerySchema(Record):
    max_cost = Number(0, _ANY_AMOUNT)
    max_buses = Number(0, _ANY_AMOUNT, whole=True)
    max_delay = Number(0, _ANY_AMOUNT, "In minutes.")
    cost_weight = Number(0, limits.MONEY, "Default: the job's weight.")
    delay_weight = Number(0, limits.MONEY, "Default: the job's weight.")


class OrdersQuerySchema(Record):
    changed = Flag("For a re-plan: only the buses with new orders, from now on. Default false.")


class SituationQuerySchema(Record):
    minute = Number(0, limits.TIME_LIMIT_MINUTES, required=True)
