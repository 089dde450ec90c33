"""Letting jobs into the queue: once per idempotency key, and never past the limit."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, func, insert, select

from service.store.database import Clock, Database
from service.store.errors import IdempotencyConflict, QueueFull
from service.store.history import folded
from service.store.ids import new_id
from service.store.packing import pack
from service.store.records import INCIDENT_ID
from service.store.tables import idempotency_keys, jobs, plans, scenarios, studies


@dataclass(frozen=True)
class NewJob:
    """What a job shows before it runs. `varied` are the values that a study sets for it."""

    options: Mapping[str, Any]
    summary: Mapping[str, Any]
    warnings: Sequence[Mapping[str, str]] = ()
    varied: Mapping[str, Any] = field(default_factory=dict)
    parent_plan_id: str | None = None


@dataclass(frozen=True)
class Sender:
    """`name` is the API key's. Idempotency keys of different senders never meet.

    A repeat is known by its scenario, or by `body` where the scenario was built from stored data.
    """

    name: str | None = None
    request_id: str | None = None
    idempotency_key: str | None = None
    body: object = None


ANONYMOUS = Sender()


def admit(
    database: Database,
    max_queued_jobs: int,
    scenario: Mapping[str, Any],
    new_jobs: Sequence[NewJob],
    sender: Sender,
    vary: Mapping[str, Any] | None = None,
) -> tuple[str, bool]:
    """Store one job, or with `vary` a study. Returns its id, and False if this is a repeat."""
    packed = pack(scenario)
    key = _idempotency_row(sender, scenario, vary)
    created_id = new_id()
    with database.write(exclusive=True) as connection:
        if key and (earlier_id := _earlier_id(connection, key)):
            return earlier_id, False
        _check_room(connection, len(new_jobs), max_queued_jobs)
        common = {
            "name": scenario.get("name"),
            "folded_name": folded(scenario.get("name")),
            "submitted_by": sender.name,
            "created_at": datetime.now(UTC),
        }
        if vary is not None:
            connection.execute(insert(studies).values(id=created_id, vary=vary, **common))
        scenario_number = connection.scalar(
            insert(scenarios).values(packed=packed).returning(scenarios.c.number)
        )
        connection.execute(
            insert(jobs).values(
                state="queued",
                scenario_number=scenario_number,
                study_id=None if vary is None else created_id,
                request_id=sender.request_id,
                announced_at=Clock(),
                first_job_id=_first_job_id(connection, new_jobs[0].parent_plan_id),
                now_minute=scenario.get("underway", {}).get("now_minute"),
                **common,
            ),
            [{"id": created_id if vary is None else new_id(), **vars(job)} for job in new_jobs],
        )
        if key:
            connection.execute(insert(idempotency_keys).values(created_id=created_id, **key))
    return created_id, True


def _first_job_id(connection: Connection, parent_plan_id: str | None) -> str | None:
    if parent_plan_id is None:
        return None
    parent = select(plans.c.job_id).where(plans.c.id == parent_plan_id).scalar_subquery()
    return connection.scalar(select(INCIDENT_ID).where(jobs.c.id == parent))


def _idempotency_row(sender: Sender, scenario: object, vary: object) -> dict[str, str] | None:
    if sender.idempotency_key is None:
        return None
    kind = "job" if vary is None else "study"
    return {
        "digest": _digest([sender.name, kind, sender.idempotency_key]),
        "fingerprint": _digest([scenario, vary] if sender.body is None else sender.body),
    }


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _earlier_id(connection: Connection, key: Mapping[str, str]) -> str | None:
    earlier = connection.execute(
        select(idempotency_keys).where(idempotency_keys.c.digest == key["digest"])
    ).first()
    if earlier is None:
        return None
    if earlier.fingerprint != key["fingerprint"]:
        raise IdempotencyConflict(
            "This Idempotency-Key was used before with another body. "
            "Send the same body again, or use a new key."
        )
    return earlier.created_id


def _check_room(connection: Connection, wanted: int, limit: int) -> None:
    queued = connection.execute(select(func.count()).where(jobs.c.state == "queued")).scalar_one()
    if queued + wanted > limit:
        raise QueueFull(
            f"The queue holds {queued:,} of at most {limit:,} jobs, "
            f"and has no room for {wanted:,} more."
        )
