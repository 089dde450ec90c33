"""The first tables."""

from contextlib import suppress

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Id = sa.String(36)
Digest = sa.String(64)
Moment = sa.DateTime(timezone=True)
Serial = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    _create_jobs()
    _index_names()
    _create_results()
    _create_bookkeeping()


def _create_jobs() -> None:
    op.create_table(
        "scenarios",
        sa.Column("number", Serial, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_scenarios"),
    )
    op.create_table(
        "studies",
        sa.Column("number", Serial, nullable=False),
        sa.Column("id", Id, nullable=False),
        sa.Column("name", sa.JSON),
        sa.Column("folded_name", sa.Text, nullable=False),
        sa.Column("vary", sa.JSON, nullable=False),
        sa.Column("submitted_by", sa.Text),
        sa.Column("created_at", Moment, nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_studies"),
        sa.UniqueConstraint("id", name="uq_studies_id"),
    )
    op.create_index("ix_studies_created_at_number", "studies", ["created_at", "number"])
    op.create_table(
        "jobs",
        sa.Column("number", Serial, nullable=False),
        sa.Column("id", Id, nullable=False),
        sa.Column("name", sa.JSON),
        sa.Column("folded_name", sa.Text, nullable=False),
        sa.Column("scenario_number", sa.BigInteger, nullable=False),
        sa.Column("study_id", Id),
        sa.Column("varied", sa.JSON, nullable=False),
        sa.Column("submitted_by", sa.Text),
        sa.Column("request_id", sa.JSON),
        sa.Column("state", sa.String(16), nullable=False),
        sa.Column("created_at", Moment, nullable=False),
        sa.Column("started_at", Moment),
        sa.Column("finished_at", Moment),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("cancel_requested", sa.Boolean, nullable=False),
        sa.Column("fencing_token", sa.Integer, nullable=False),
        sa.Column("lease_until", sa.Double),
        sa.Column("announced_at", sa.Double, nullable=False),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("summary", sa.JSON, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("error", sa.JSON),
        sa.Column("plan_id", Id),
        sa.Column("solve_seconds", sa.Double),
        sa.Column("stopped_by", sa.String(16)),
        sa.Column("delay_gap", sa.Double),
        sa.PrimaryKeyConstraint("number", name="pk_jobs"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
        sa.ForeignKeyConstraint(
            ["scenario_number"], ["scenarios.number"], name="fk_jobs_scenario_number"
        ),
        sa.ForeignKeyConstraint(["study_id"], ["studies.id"], name="fk_jobs_study_id"),
    )
    op.create_index("ix_jobs_created_at_number", "jobs", ["created_at", "number"])
    op.create_index("ix_jobs_state_created_at_number", "jobs", ["state", "created_at", "number"])
    op.create_index("ix_jobs_study_id", "jobs", ["study_id"])


def _index_names() -> None:
    """On PostgreSQL this needs pg_trgm. Where that cannot be had, a search by name scans."""
    connection = op.get_bind()
    with suppress(sa.exc.DBAPIError), connection.begin_nested():
        if connection.dialect.name == "postgresql":
            op.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        op.create_index(
            "ix_jobs_folded_name",
            "jobs",
            ["folded_name"],
            postgresql_using="gin",
            postgresql_ops={"folded_name": "gin_trgm_ops"},
            postgresql_with={"fastupdate": "off"},
        )


def _create_results() -> None:
    op.create_table(
        "fronts",
        sa.Column("job_id", Id, nullable=False),
        sa.Column("lower_bound", sa.JSON),
        sa.Column("packed_shared", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("job_id", name="pk_fronts"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_fronts_job_id"),
    )
    op.create_table(
        "plans",
        sa.Column("id", Id, nullable=False),
        sa.Column("job_id", Id, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("recommended", sa.Boolean, nullable=False),
        sa.Column("cost", sa.Double, nullable=False),
        sa.Column("delay_minutes", sa.Double, nullable=False),
        sa.Column("buses_used", sa.Integer, nullable=False),
        sa.Column("finish_minute", sa.Double, nullable=False),
        sa.Column("served", sa.Integer, nullable=False),
        sa.Column("unserved", sa.Integer, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_plans"),
        sa.UniqueConstraint("job_id", "position", name="uq_plans_job_id_position"),
        sa.ForeignKeyConstraint(["job_id"], ["fronts.job_id"], name="fk_plans_job_id"),
    )


def _create_bookkeeping() -> None:
    op.create_table(
        "idempotency_keys",
        sa.Column("digest", Digest, nullable=False),
        sa.Column("fingerprint", Digest, nullable=False),
        sa.Column("created_id", Id, nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_idempotency_keys"),
    )
    op.create_table(
        "api_keys",
        sa.Column("number", Serial, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("digest", Digest, nullable=False),
        sa.Column("read_only", sa.Boolean, nullable=False),
        sa.Column("created_at", Moment, nullable=False),
        sa.Column("revoked_at", Moment),
        sa.PrimaryKeyConstraint("number", name="pk_api_keys"),
        sa.UniqueConstraint("digest", name="uq_api_keys_digest"),
    )
    op.create_table(
        "workers",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("alive_until", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_workers"),
    )
    op.create_table(
        "counters",
        sa.Column("name", sa.String(32), nullable=False),
        sa.Column("label", sa.String(32), nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("name", "label", name="pk_counters"),
    )
