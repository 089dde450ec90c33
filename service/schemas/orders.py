"""A plan as input: depots, stations and holds. All else of a served plan is taken and dropped."""

from contextlib import suppress
from typing import Any

from marshmallow import ValidationError
from marshmallow.fields import Nested

from service.schemas import limits
from service.schemas.records import Items, Record
from service.schemas.values import Flag, Id, Number


class Hundredths(Number):
    """Plans are stored and printed in hundredths of a minute, so a finer hold would not last."""

    def read(self, value: Any) -> float:
        minute = super().read(value)
        if abs(minute - round(minute, 2)) > 1e-9:
            raise self.refusal(value, f" Give a multiple of 0.01, such as {minute:.2f}.")
        return round(minute, 2)


class BusLabel(Id):
    """Outside a re-plan a bus's id means nothing, so one that is no id is dropped, not refused."""

    def read(self, value: Any) -> Any:
        with suppress(ValidationError):
            return super().read(value)
        return None


class StopOrdersSchema(Record):
    ignored = frozenset({"arrive_minute", "depart_minute", "arrive_time", "depart_time", "board"})

    station = Id(required=True)


class RunOrdersSchema(Record):
    ignored = frozenset({"route", "hold_until_time"})

    hold_until_minute = Hundredths(
        0, limits.AMOUNT, "The bus reaches the first stop no sooner. A multiple of 0.01."
    )
    stops = Items(Nested(StopOrdersSchema()), "stops", 0, limits.PLAN_STOPS, required=True)


class BusOrdersSchema(Record):
    ignored = frozenset({"mode", "changed"})

    id: Id = BusLabel("Read only where the scenario has `underway`.", most=limits.BUS_ID_LENGTH)
    depot = Id(required=True)
    leave_minute = Number(0, limits.AMOUNT, "Default: the depot's `ready_minute`.")
    runs = Items(Nested(RunOrdersSchema()), "runs", 0, limits.PLAN_STOPS // 2, required=True)


class OrdersSchema(Record):
    ignored = frozenset(
        {"id", "job_id", "recommended", "flows", "allocation", "routes", "stops", "violations"}
        | {"cost", "delay_minutes", "buses_used", "finish_minute", "served", "unserved"}
        | {"route_count", "longest_wait_minutes", "waited_too_long", "berth_wait_minutes"}
        | {"buses_changed"}
    )

    buses = Items(Nested(BusOrdersSchema()), "buses", 0, limits.BUSES, required=True)


class StandingRunSchema(RunOrdersSchema):
    route = Id("The sign that it carries. The same stations keep it in the re-plan.")


class StandingOrdersSchema(BusOrdersSchema):
    id = Id(most=limits.BUS_ID_LENGTH, required=True)
    runs = Items(Nested(StandingRunSchema()), "runs", 0, limits.PLAN_STOPS // 2, required=True)
    fixed_runs = Number(
        0, limits.PLAN_STOPS // 2, "The runs that it has set off for. Default 0.", whole=True
    )
    free_minute = Number(0, limits.AMOUNT, "It sets off for no further run before this.")
    out_of_service = Flag("It gets no further run, and its depot has one bus fewer.")


class GaveUpSchema(Record):
    origin = Id(data_key="from", required=True)
    destination = Id(data_key="to", required=True)
    minute = Number(0, limits.AMOUNT, "They leave just after this minute.", required=True)
    passengers = Number(0, limits.PASSENGERS, whole=True, required=True)


class UnderwaySchema(Record):
    now_minute = Number(
        0, limits.TIME_LIMIT_MINUTES, "No new order takes effect before it.", required=True
    )
    buses = Items(Nested(StandingOrdersSchema()), "buses", 0, limits.BUSES, "The standing orders.")
    gave_up = Items(Nested(GaveUpSchema()), "rows", 0, limits.DEMAND_ROWS, "Who left the queue.")
