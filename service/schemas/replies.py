"""The shape of every reply.

These schemas write the contract. Replies are not dumped through them, which would take seconds
for a large plan; the contract test holds real replies against them instead.
"""

from collections.abc import Iterable
from typing import Any

from marshmallow import Schema, fields
from marshmallow.validate import OneOf

from service.store import STATES
from solver.scenario import ALGORITHMS, BOARDINGS, STRATEGIES

MODES = ("shuttle", "relay", "all_stop", "mixed")
STOP_REASONS = ("converged", "generations", "max_seconds", "cancel")


def _field(kind: Any, *inner: Any, doc: str = "", null: bool = False, **options: Any) -> Any:
    """A member that is always present, unless `required` says otherwise."""
    metadata = {"description": doc} if doc else {}
    return kind(*inner, allow_none=null, metadata=metadata, **{"required": True} | options)


def _word(words: Iterable[str], **options: Any) -> Any:
    return _field(fields.String, validate=OneOf(list(words)), **options)


def _list(schema: type[Schema], **options: Any) -> Any:
    return _field(fields.List, fields.Nested(schema), **options)


class NoticeSchema(Schema):
    code = _field(fields.String, doc="A stable snake_case word.")
    detail = _field(fields.String, doc="A sentence for a person.")
    pointer = _field(fields.String, doc="Where in the request, by RFC 6901.", required=False)


class SectionSchema(Schema):
    line = _field(fields.String)
    stations = _field(fields.List, fields.String())


class SummarySchema(Schema):
    sections = _list(SectionSchema)
    flow_count = _field(fields.Integer)
    passengers = _field(fields.Float, doc="Those who need a bus.")
    ignored_passengers = _field(fields.Float, doc="Those whose trip touches no section.")


class ValidationSchema(Schema):
    summary = _field(fields.Nested, SummarySchema)
    warnings = _list(NoticeSchema)


class ImportSchema(Schema):
    scenario = _field(fields.Dict, doc="The merged scenario, which may still be incomplete.")
    warnings = _list(NoticeSchema)


class JobWeightsSchema(Schema):
    cost = _field(fields.Float)
    delay = _field(fields.Float)


class JobOptionsSchema(Schema):
    strategy = _word(STRATEGIES)
    boarding = _word(BOARDINGS)
    algorithm = _word(ALGORITHMS)
    seed = _field(fields.Integer)
    population = _field(fields.Integer)
    generations = _field(fields.Integer)
    max_seconds = _field(fields.Float)
    max_buses = _field(fields.Integer, null=True)
    weights = _field(fields.Nested, JobWeightsSchema)


class JobSchema(Schema):
    id = _field(fields.String)
    name = _field(fields.String, null=True)
    state = _word(STATES)
    created_at = _field(fields.DateTime)
    started_at = _field(fields.DateTime, null=True)
    finished_at = _field(fields.DateTime, null=True)
    attempts = _field(fields.Integer)
    progress = _field(fields.Float, doc="From 0 to 1.")
    options = _field(fields.Nested, JobOptionsSchema)
    summary = _field(fields.Nested, SummarySchema)
    warnings = _list(NoticeSchema)
    error = _field(fields.Nested, NoticeSchema, null=True)
    plan_id = _field(fields.String, doc="The compromise.", null=True)
    solve_seconds = _field(fields.Float, null=True)
    stopped_by = _word(STOP_REASONS, null=True)
    delay_gap = _field(fields.Float, doc="1 − lower bound ÷ the compromise's delay.", null=True)
    submitted_by = _field(fields.String, doc="The name of the key that sent it.", null=True)
    study_id = _field(fields.String, null=True)
    cancel_requested = _field(fields.Boolean)
    links = _field(fields.Dict, fields.String(), fields.String(), doc="Name to path.")


class JobPageSchema(Schema):
    items = _list(JobSchema)
    next_cursor = _field(fields.String, null=True)


class PlanSummarySchema(Schema):
    id = _field(fields.String)
    job_id = _field(fields.String)
    recommended = _field(fields.Boolean, doc="Whether this is the job's compromise.")
    cost = _field(fields.Float)
    delay_minutes = _field(fields.Float, doc="The mean over served passengers.")
    buses_used = _field(fields.Integer)
    finish_minute = _field(fields.Float)
    served = _field(fields.Integer)
    unserved = _field(fields.Integer)


class BoundSchema(Schema):
    cost = _field(fields.Float)
    delay_minutes = _field(fields.Float, doc="No plan at this cost or less has less delay.")


class FrontSchema(Schema):
    plans = _list(PlanSummarySchema, doc="Cheapest first.")
    lower_bound = _list(BoundSchema, null=True)


class StopSchema(Schema):
    station = _field(fields.String)
    arrive_minute = _field(fields.Float)
    depart_minute = _field(fields.Float)
    arrive_time = _field(fields.DateTime, doc="With `starts_at`.", required=False)
    depart_time = _field(fields.DateTime, doc="With `starts_at`.", required=False)
    board = _field(fields.Dict, fields.String(), fields.Integer(), doc="By destination.")


class RunSchema(Schema):
    stops = _list(StopSchema)


class BusSchema(Schema):
    id = _field(fields.String)
    depot = _field(fields.String)
    mode = _word(MODES)
    leave_minute = _field(fields.Float)
    runs = _list(RunSchema)


class WindowSchema(Schema):
    from_minute = _field(fields.Float)
    until_minute = _field(fields.Float)
    passengers = _field(fields.Integer)


class FlowSchema(Schema):
    origin = _field(fields.String, data_key="from")
    destination = _field(fields.String, data_key="to")
    passengers = _field(fields.Integer)
    served = _field(fields.Integer)
    delay_minutes = _field(fields.Float, doc="Null when nobody is served.", null=True)
    cleared_minute = _field(fields.Float, doc="When the last one boards, if all do.", null=True)
    windows = _list(WindowSchema)


class AllocationSchema(Schema):
    depot = _field(fields.String)
    mode = _word(MODES)
    runs = _field(fields.List, fields.List(fields.String()))
    repeats = _field(fields.Integer)
    buses = _field(fields.Integer)


class PlanSchema(PlanSummarySchema):
    buses = _list(BusSchema)
    flows = _list(FlowSchema)
    allocation = _list(AllocationSchema, doc="Buses with the same orders, grouped.")


class EvaluationSchema(PlanSchema):
    id = _field(fields.String, doc="Null: nothing is stored.", null=True)
    job_id = _field(fields.String, null=True)
    violations = _list(NoticeSchema)


class StudyRowSchema(Schema):
    job_id = _field(fields.String)
    state = _word(STATES)
    options = _field(fields.Nested, JobOptionsSchema)
    varied = _field(fields.Dict, doc="The options that the study set.")
    plan = _field(fields.Nested, PlanSummarySchema, null=True)


class StudySchema(Schema):
    id = _field(fields.String)
    name = _field(fields.String, null=True)
    state = _word(STATES)
    created_at = _field(fields.DateTime)
    submitted_by = _field(fields.String, null=True)
    vary = _field(fields.Dict)
    rows = _list(StudyRowSchema)
    links = _field(fields.Dict, fields.String(), fields.String(), doc="Name to path.")


class StudyPageSchema(Schema):
    items = _list(StudySchema)
    next_cursor = _field(fields.String, null=True)


class HealthSchema(Schema):
    status = _word(["ok"])


class ReadinessSchema(HealthSchema):
    database = _field(fields.Boolean)
    broker = _field(fields.Boolean)
    workers = _field(fields.Integer, doc="How many are alive.")


class ProblemSchema(Schema):
    type = _field(fields.String)
    title = _field(fields.String)
    status = _field(fields.Integer)
    detail = _field(fields.String)
    request_id = _field(fields.String, doc="As in the service's log.")
    errors = _list(NoticeSchema, doc="With 422: every fault.", required=False)
    nearest = _field(fields.Nested, PlanSummarySchema, required=False)
