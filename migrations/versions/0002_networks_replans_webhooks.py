"""Stored networks, re-plans, the street's figures, and webhooks. No stored row is rewritten."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

Id = sa.String(36)
Digest = sa.String(64)
Moment = sa.DateTime(timezone=True)
Serial = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    _extend_jobs()
    _extend_plans()
    _create_networks()
    _create_webhooks()
    # Pruning looks rows up by these.
    op.create_index("ix_jobs_scenario_number", "jobs", ["scenario_number"])
    op.create_index("ix_idempotency_keys_created_id", "idempotency_keys", ["created_id"])


def _extend_jobs() -> None:
    op.add_column("jobs", sa.Column("parent_plan_id", Id))
    op.add_column("jobs", sa.Column("first_job_id", Id))
    op.add_column("jobs", sa.Column("now_minute", sa.Double))
    op.add_column("jobs", sa.Column("carry_on", sa.JSON))
    op.create_index("ix_jobs_first_job_id", "jobs", ["first_job_id"])
    for columns in ["study_id"], ["study_id", "state"]:
        newest_last = [*columns, "created_at", "number"]
        op.create_index(f"ix_jobs_{'_'.join(newest_last)}", "jobs", newest_last)


def _extend_plans() -> None:
    op.add_column("plans", sa.Column("route_count", sa.Integer))
    op.add_column("plans", sa.Column("longest_wait_minutes", sa.Double))
    op.add_column("plans", sa.Column("waited_too_long", sa.Integer))
    op.add_column("plans", sa.Column("berth_wait_minutes", sa.Double))
    op.add_column("plans", sa.Column("buses_changed", sa.Integer))


def _create_networks() -> None:
    op.create_table(
        "networks",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("etag", Digest, nullable=False),
        sa.Column("updated_at", Moment, nullable=False),
        sa.Column("updated_by", sa.Text),
        sa.Column("summary", sa.JSON, nullable=False),
        sa.Column("packed_parts", sa.LargeBinary, nullable=False),
        sa.Column("packed_demand", sa.LargeBinary),
        sa.PrimaryKeyConstraint("name", name="pk_networks"),
    )


def _create_webhooks() -> None:
    op.create_table(
        "webhook_receivers",
        sa.Column("id", Id, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("created_at", Moment, nullable=False),
        sa.Column("delivered_at", Moment),
        sa.Column("last_error", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="pk_webhook_receivers"),
        sa.UniqueConstraint("name", name="uq_webhook_receivers_name"),
    )
    op.create_table(
        "webhook_events",
        sa.Column("id", Id, nullable=False),
        sa.Column("receiver_id", Id, nullable=False),
        sa.Column("stored_at", sa.Double, nullable=False),
        sa.Column("due_at", sa.Double, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("first_tried_at", sa.Double),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_webhook_events"),
        sa.ForeignKeyConstraint(
            ["receiver_id"],
            ["webhook_receivers.id"],
            name="fk_webhook_events_receiver_id",
            ondelete="CASCADE",
        ),
    )
    op.create_index(
        "ix_webhook_events_receiver_id_due_at", "webhook_events", ["receiver_id", "due_at"]
    )
