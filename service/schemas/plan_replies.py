"""The shape of the replies that hold plans. See `replies`."""

from marshmallow import Schema, fields

from service.schemas.reply_fields import NoticeSchema, list_of, member, one_of

MODES = ("shuttle", "relay", "all_stop", "mixed")
BUS_STATES = ("at_depot", "to_run", "standing_by", "queueing", "at_stop", "in_service", "done")


class PlanSummarySchema(Schema):
    id = member(fields.String)
    job_id = member(fields.String)
    recommended = member(fields.Boolean, doc="Whether this is the job's compromise.")
    cost = member(fields.Float)
    delay_minutes = member(fields.Float, doc="The mean over served passengers.")
    buses_used = member(fields.Integer)
    finish_minute = member(fields.Float)
    served = member(fields.Integer)
    unserved = member(fields.Integer)
    # Null where the times and loads that version 1.0.0 stored do not tell.
    route_count = member(fields.Integer, doc="Different routes among its runs.", null=True)
    longest_wait_minutes = member(fields.Float, doc="Of anybody who is carried.", null=True)
    waited_too_long = member(fields.Integer, doc="Carried after `max_wait_minutes`.", null=True)
    berth_wait_minutes = member(fields.Float, doc="Of all buses together.", null=True)
    buses_changed = member(fields.Integer, doc="Standing orders whose runs differ.", null=True)


class BoundSchema(Schema):
    cost = member(fields.Float)
    delay_minutes = member(fields.Float, doc="No plan at this cost or less has less delay.")


class FrontSchema(Schema):
    plans = list_of(PlanSummarySchema, doc="Cheapest first.")
    lower_bound = list_of(BoundSchema, null=True)


class StopSchema(Schema):
    station = member(fields.String)
    arrive_minute = member(fields.Float)
    depart_minute = member(fields.Float)
    arrive_time = member(fields.DateTime, doc="With `starts_at`.", required=False)
    depart_time = member(fields.DateTime, doc="With `starts_at`.", required=False)
    board = member(fields.Dict, fields.String(), fields.Integer(), doc="By destination.")


class RunSchema(Schema):
    route = member(fields.String, doc="The `id` of one of the plan's `routes`.")
    hold_until_minute = member(
        fields.Float, doc="The bus reaches the first stop no sooner.", required=False
    )
    hold_until_time = member(fields.DateTime, doc="With a hold and `starts_at`.", required=False)
    stops = list_of(StopSchema)


class BusSchema(Schema):
    id = member(fields.String)
    depot = member(fields.String)
    mode = one_of(MODES)
    leave_minute = member(fields.Float)
    changed = member(fields.Boolean, doc="In a re-plan: whether it has new orders.", required=False)
    runs = list_of(RunSchema)


class RouteSchema(Schema):
    id = member(fields.String, doc="A, B, … by passengers carried. A re-plan keeps them.")
    stations = member(fields.List, fields.String(), doc="In the line's order.")
    buses = member(fields.Integer)
    runs = member(fields.Integer)
    passengers = member(fields.Integer)
    first_minute = member(fields.Float)
    last_minute = member(fields.Float)


class StopUseSchema(Schema):
    station = member(fields.String)
    toward = member(fields.String, doc="The section's end.")
    berths = member(fields.Integer, doc="Null: any number.", null=True)
    peak_buses = member(fields.Integer, doc="Standing and queueing at once.")
    berth_wait_minutes = member(fields.Float)


class WindowSchema(Schema):
    from_minute = member(fields.Float)
    until_minute = member(fields.Float)
    passengers = member(fields.Integer)


class FlowSchema(Schema):
    origin = member(fields.String, data_key="from")
    destination = member(fields.String, data_key="to")
    passengers = member(fields.Integer)
    served = member(fields.Integer)
    delay_minutes = member(fields.Float, doc="Null when nobody is served.", null=True)
    cleared_minute = member(fields.Float, doc="When the last one boards, if all do.", null=True)
    windows = list_of(WindowSchema)


class AllocationSchema(Schema):
    depot = member(fields.String)
    mode = one_of(MODES)
    runs = member(fields.List, fields.List(fields.String()))
    repeats = member(fields.Integer)
    buses = member(fields.Integer)


class PlanSchema(PlanSummarySchema):
    routes = list_of(RouteSchema)
    stops = list_of(StopUseSchema, doc="Each station, in each direction that buses call at it.")
    buses = list_of(BusSchema)
    flows = list_of(FlowSchema)
    allocation = list_of(AllocationSchema, doc="Buses with the same orders, grouped.")


class EvaluationSchema(PlanSchema):
    id = member(fields.String, doc="Null: nothing is stored.", null=True)
    job_id = member(fields.String, null=True)
    violations = list_of(NoticeSchema)


class BandSchema(Schema):
    median = member(fields.Float)
    p90 = member(fields.Float, doc="Nine days in ten are no worse.")


class StressSchema(Schema):
    days = member(fields.Integer)
    seed = member(fields.Integer)
    demand = member(fields.Float)
    driving = member(fields.Float)
    cost = member(fields.Nested, BandSchema)
    delay_minutes = member(fields.Nested, BandSchema)
    unserved = member(fields.Nested, BandSchema)
    longest_wait_minutes = member(fields.Nested, BandSchema)
    finish_minute = member(fields.Nested, BandSchema)


class QueueSchema(Schema):
    station = member(fields.String)
    destination = member(fields.String, data_key="to")
    passengers = member(fields.Integer)


class BusPositionSchema(Schema):
    id = member(fields.String)
    state = one_of(BUS_STATES)
    origin = member(fields.String, data_key="from", doc="Where it is, or last was.", null=True)
    destination = member(fields.String, data_key="to", doc="Where it goes next.", null=True)
    aboard = member(fields.Integer)
    fixed_runs = member(fields.Integer, doc="The runs that it has set off for.")


class SituationSchema(Schema):
    minute = member(fields.Float)
    waiting = list_of(QueueSchema, doc="One for each flow.")
    buses = list_of(BusPositionSchema)
