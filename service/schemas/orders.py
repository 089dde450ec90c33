"""A plan as input: depots and stations. The rest of a served plan is accepted and dropped."""

from marshmallow.fields import Nested

from service.schemas import limits
from service.schemas.records import Items, Record
from service.schemas.values import Id, Number


class StopOrdersSchema(Record):
    ignored = frozenset({"arrive_minute", "depart_minute", "arrive_time", "depart_time", "board"})

    station = Id(required=True)


class RunOrdersSchema(Record):
    stops = Items(Nested(StopOrdersSchema()), "stops", 0, limits.PLAN_STOPS, required=True)


class BusOrdersSchema(Record):
    ignored = frozenset({"id", "mode"})

    depot = Id(required=True)
    leave_minute = Number(0, limits.AMOUNT, "Default: the depot's `ready_minute`.")
    runs = Items(Nested(RunOrdersSchema()), "runs", 0, limits.PLAN_STOPS // 2, required=True)


class OrdersSchema(Record):
    ignored = frozenset(
        {"id", "job_id", "recommended", "flows", "allocation", "violations"}
        | {"cost", "delay_minutes", "buses_used", "finish_minute", "served", "unserved"}
    )

    buses = Items(Nested(BusOrdersSchema()), "buses", 0, limits.BUSES, required=True)
