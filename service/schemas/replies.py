"""The shape of replies.

These schemas write the contract. Replies are not dumped through them, which would take seconds
for a large plan; the contract test holds real replies against them instead.
"""

from marshmallow import Schema, fields

from service.schemas.plan_replies import PlanSummarySchema
from service.schemas.reply_fields import NoticeSchema, list_of, member, one_of
from service.store import STATES
from solver.scenario import ALGORITHMS, BOARDINGS, EFFORTS, STRATEGIES

ENDINGS = ("succeeded", "failed", "canceled")
STOP_REASONS = ("converged", "generations", "max_seconds", "cancel")


class SectionSchema(Schema):
    line = member(fields.String)
    stations = member(fields.List, fields.String())


class SummarySchema(Schema):
    sections = list_of(SectionSchema)
    flow_count = member(fields.Integer)
    passengers = member(fields.Float, doc="Those who need a bus.")
    ignored_passengers = member(fields.Float, doc="Those whose trip touches no section.")


class ValidationSchema(Schema):
    summary = member(fields.Nested, SummarySchema)
    warnings = list_of(NoticeSchema)


class ImportSchema(Schema):
    scenario = member(fields.Dict, doc="The merged scenario, which may still be incomplete.")
    warnings = list_of(NoticeSchema)
    readings = member(fields.Dict, fields.String(), fields.Dict(), doc="How each file was read.")


class JobWeightsSchema(Schema):
    cost = member(fields.Float)
    delay = member(fields.Float)


class JobOptionsSchema(Schema):
    strategy = one_of(STRATEGIES)
    boarding = one_of(BOARDINGS)
    algorithm = one_of(ALGORITHMS)
    seed = member(fields.Integer)
    population = member(fields.Integer)
    generations = member(fields.Integer)
    max_seconds = member(fields.Float)
    max_buses = member(fields.Integer, null=True)
    weights = member(fields.Nested, JobWeightsSchema)
    # A job that version 1.0.0 stored lacks these.
    effort = one_of(EFFORTS, required=False)
    holds = member(fields.Boolean, required=False)
    max_routes = member(fields.Integer, doc="Null: 4 for each section.", null=True, required=False)
    max_wait_minutes = member(fields.Float, null=True, required=False)
    max_changes = member(fields.Integer, null=True, required=False)


class JobSchema(Schema):
    id = member(fields.String)
    name = member(fields.String, null=True)
    state = one_of(STATES)
    created_at = member(fields.DateTime)
    started_at = member(fields.DateTime, null=True)
    finished_at = member(fields.DateTime, null=True)
    attempts = member(fields.Integer)
    progress = member(fields.Float, doc="From 0 to 1.")
    options = member(fields.Nested, JobOptionsSchema)
    summary = member(fields.Nested, SummarySchema)
    warnings = list_of(NoticeSchema)
    error = member(fields.Nested, NoticeSchema, null=True)
    plan_id = member(fields.String, doc="The compromise.", null=True)
    solve_seconds = member(fields.Float, null=True)
    stopped_by = one_of(STOP_REASONS, null=True)
    delay_gap = member(fields.Float, doc="1 − lower bound ÷ the compromise's delay.", null=True)
    submitted_by = member(fields.String, doc="The name of the key that sent it.", null=True)
    study_id = member(fields.String, null=True)
    cancel_requested = member(fields.Boolean)
    parent_plan_id = member(fields.String, doc="The plan that a re-plan mends.", null=True)
    incident_id = member(fields.String, doc="The job that its re-plans began with, or its own id.")
    now_minute = member(fields.Float, doc="Of a re-plan.", null=True)
    carry_on = member(
        fields.Nested,
        PlanSummarySchema,
        doc="Of a re-plan that has a result: what the standing orders would give.",
        null=True,
    )
    links = member(fields.Dict, fields.String(), fields.String(), doc="Name to path.")


class JobPageSchema(Schema):
    items = list_of(JobSchema)
    next_cursor = member(fields.String, null=True)


class StudyRowSchema(Schema):
    job_id = member(fields.String)
    state = one_of(STATES)
    options = member(fields.Nested, JobOptionsSchema)
    varied = member(fields.Dict, doc="The values that the study set.")
    plan = member(fields.Nested, PlanSummarySchema, null=True)


class StudySchema(Schema):
    id = member(fields.String)
    name = member(fields.String, null=True)
    state = one_of(STATES)
    created_at = member(fields.DateTime)
    submitted_by = member(fields.String, null=True)
    vary = member(fields.Dict)
    rows = list_of(StudyRowSchema)
    links = member(fields.Dict, fields.String(), fields.String(), doc="Name to path.")


class StudyPageSchema(Schema):
    items = list_of(StudySchema)
    next_cursor = member(fields.String, null=True)


class NetworkCountsSchema(Schema):
    stations = member(fields.Integer)
    lines = member(fields.Integer)
    depots = member(fields.Integer)
    demand = member(fields.Integer, doc="Rows.")


class NetworkSummarySchema(Schema):
    name = member(fields.String)
    updated_at = member(fields.DateTime)
    updated_by = member(fields.String, doc="The name of the key that stored it.", null=True)
    missing = member(fields.List, fields.String(), doc="The keys that a job must still bring.")
    counts = member(fields.Nested, NetworkCountsSchema)
    warnings = list_of(NoticeSchema)


class NetworkPageSchema(Schema):
    items = list_of(NetworkSummarySchema)
    next_cursor = member(fields.String, null=True)


class JobEventSchema(Schema):
    type = one_of(f"job.{state}" for state in ENDINGS)
    timestamp = member(fields.DateTime)
    data = member(fields.Nested, JobSchema)


class StudyEventSchema(Schema):
    type = one_of(f"study.{state}" for state in ENDINGS)
    timestamp = member(fields.DateTime)
    data = member(fields.Nested, StudySchema)


class HealthSchema(Schema):
    status = one_of(["ok"])


class ReadinessSchema(HealthSchema):
    database = member(fields.Boolean)
    broker = member(fields.Boolean)
    workers = member(fields.Integer, doc="How many are alive.")


class ProblemSchema(Schema):
    type = member(fields.String)
    title = member(fields.String)
    status = member(fields.Integer)
    detail = member(fields.String)
    request_id = member(fields.String, doc="As in the service's log.")
    errors = list_of(NoticeSchema, doc="With 422: every fault.", required=False)
    nearest = member(fields.Nested, PlanSummarySchema, required=False)
    readings = member(fields.Dict, doc="Of a refused import: how far it got.", required=False)
    most_days = member(fields.Integer, doc="Of a refused stress test: what fits.", required=False)
