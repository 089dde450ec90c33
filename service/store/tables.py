"""The tables. A test holds `migrations/` against them.

Times that people read are `Moment`s. Times that decide a lease are seconds on the database's
clock, so that workers on different hosts need not agree on the time.
"""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)


class Moment(TypeDecorator[datetime]):
    """An aware time in UTC. SQLite keeps no offset, so it is put back on reading."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


Id = String(36)
Digest = String(64)
# SQLite numbers rows by itself only in a column declared INTEGER.
Serial = BigInteger().with_variant(Integer, "sqlite")
# Callers' own text is kept as JSON too: PostgreSQL's text type refuses the character U+0000.
Json = JSON(none_as_null=True)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

# Apart from `jobs`, so that polling reads a small row and a study's jobs share one copy.
scenarios = Table(
    "scenarios",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("packed", LargeBinary, nullable=False),
)

studies = Table(
    "studies",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Id, nullable=False, unique=True),
    Column("name", Json),
    Column("folded_name", Text, nullable=False),
    Column("vary", Json, nullable=False),
    Column("submitted_by", Text),
    Column("created_at", Moment, nullable=False),
    Index(None, "created_at", "number"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Id, nullable=False, unique=True),
    Column("name", Json),
    Column("folded_name", Text, nullable=False),
    Column(
        "scenario_number", BigInteger, ForeignKey("scenarios.number"), nullable=False, index=True
    ),
    Column("study_id", Id, ForeignKey("studies.id"), index=True),
    Column("varied", Json, nullable=False),  # The values that a study sets for this job.
    Column("submitted_by", Text),
    Column("request_id", Json),
    Column("state", String(16), nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("started_at", Moment),
    Column("finished_at", Moment),
    Column("attempts", Integer, nullable=False, default=0),
    Column("progress", Double, nullable=False, default=0),
    Column("cancel_requested", Boolean, nullable=False, default=False),
    Column("fencing_token", Integer, nullable=False, default=0),
    Column("lease_until", Double),
    Column("announced_at", Double, nullable=False),
    Column("options", Json, nullable=False),
    Column("summary", Json, nullable=False),
    Column("warnings", Json, nullable=False),
    Column("error", Json),
    Column("plan_id", Id),
    Column("solve_seconds", Double),
    Column("stopped_by", String(16)),
    Column("delay_gap", Double),
    # Of a re-plan. No foreign keys: it is whole by itself, and may outlive what it came from.
    Column("parent_plan_id", Id),
    Column("first_job_id", Id, index=True),
    Column("now_minute", Double),
    Column("carry_on", Json),
    Index(None, "created_at", "number"),
    Index(None, "state", "created_at", "number"),
    # For history without studies' jobs, which SQLite would otherwise sort whole for every page.
    Index(None, "study_id", "created_at", "number"),
    Index(None, "study_id", "state", "created_at", "number"),
    Index(
        None,
        "folded_name",
        postgresql_using="gin",
        postgresql_ops={"folded_name": "gin_trgm_ops"},
        postgresql_with={"fastupdate": "off"},
    ),
)

# The primary key makes a second front for one job impossible.
fronts = Table(
    "fronts",
    metadata,
    Column("job_id", Id, ForeignKey("jobs.id"), primary_key=True),
    Column("lower_bound", Json),
    Column("packed_shared", LargeBinary, nullable=False),
)

plans = Table(
    "plans",
    metadata,
    Column("id", Id, primary_key=True),
    Column("job_id", Id, ForeignKey("fronts.job_id"), nullable=False),
    Column("position", Integer, nullable=False),
    Column("recommended", Boolean, nullable=False),
    Column("cost", Double, nullable=False),
    Column("delay_minutes", Double, nullable=False),
    Column("buses_used", Integer, nullable=False),
    Column("finish_minute", Double, nullable=False),
    Column("served", Integer, nullable=False),
    Column("unserved", Integer, nullable=False),
    Column("packed", LargeBinary, nullable=False),
    # Null in plans of format 1.
    Column("route_count", Integer),
    Column("longest_wait_minutes", Double),
    Column("waited_too_long", Integer),
    Column("berth_wait_minutes", Double),
    Column("buses_changed", Integer),
    UniqueConstraint("job_id", "position"),
)

networks = Table(
    "networks",
    metadata,
    Column("name", Text, primary_key=True),
    Column("etag", Digest, nullable=False),
    Column("updated_at", Moment, nullable=False),
    Column("updated_by", Text),
    Column("summary", Json, nullable=False),
    Column("packed_parts", LargeBinary, nullable=False),
    Column("packed_demand", LargeBinary),
)

# The secret signs, so unlike an API key it cannot be kept as a digest.
webhook_receivers = Table(
    "webhook_receivers",
    metadata,
    Column("id", Id, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("url", Text, nullable=False),
    Column("secret", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("delivered_at", Moment),
    Column("last_error", Json),  # Null once a later attempt has succeeded.
)

# The outbox: one row for each event and receiver, until it is delivered or given up.
webhook_events = Table(
    "webhook_events",
    metadata,
    Column("id", Id, primary_key=True),
    Column(
        "receiver_id", Id, ForeignKey("webhook_receivers.id", ondelete="CASCADE"), nullable=False
    ),
    Column("stored_at", Double, nullable=False),
    Column("due_at", Double, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("first_tried_at", Double),
    Column("body", LargeBinary, nullable=False),
    Index(None, "receiver_id", "due_at"),
)

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("digest", Digest, primary_key=True),  # Of the sender, the kind of request and the key.
    Column("fingerprint", Digest, nullable=False),  # Of the request.
    Column("created_id", Id, nullable=False, index=True),
)

# A revoked key keeps its row: any row at all means that the service is locked.
api_keys = Table(
    "api_keys",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("name", Text, nullable=False),
    Column("digest", Digest, nullable=False, unique=True),
    Column("read_only", Boolean, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
)

workers = Table(
    "workers",
    metadata,
    Column("name", Text, primary_key=True),
    Column("alive_until", Double, nullable=False),
)

counters = Table(
    "counters",
    metadata,
    Column("name", String(32), primary_key=True),
    Column("label", String(32), primary_key=True),
    Column("value", Double, nullable=False),
)
