"""Listing jobs or studies, newest first, a page at a time."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Generic, TypeVar

from sqlalchemy import BigInteger, ColumnElement, Select, Table, literal, select, tuple_

from service.store.database import Database, Rows
from service.store.errors import BadCursor

Item = TypeVar("Item")

# A time outside these overflows when it is converted to UTC.
EARLIEST = datetime.min.replace(tzinfo=UTC) + timedelta(days=2)
LATEST = datetime.max.replace(tzinfo=UTC) - timedelta(days=2)


@dataclass(frozen=True)
class Search:
    """`since` and `until` are inclusive, and UTC where they have no offset. `q` is a part of the
    name, in any case. `incident_id` and `studies`, whether to list their jobs, are for jobs."""

    state: str | None = None
    since: datetime | None = None
    until: datetime | None = None
    q: str | None = None
    limit: int = 50
    cursor: str | None = None
    incident_id: str | None = None
    studies: bool = True


@dataclass(frozen=True)
class Page(Generic[Item]):
    items: list[Item]
    next_cursor: str | None


def folded(text: str | None) -> str:
    """Text as it is searched. Done here, because SQLite folds the case of ASCII alone."""
    plain = " ".join(unicodedata.normalize("NFKC", text or "").casefold().split())
    return re.sub(r"[\x00\ud800-\udfff]", "\ufffd", plain)


def find(
    database: Database, query: Select, table: Table, state: ColumnElement[str], search: Search
) -> tuple[Rows, str | None]:
    """One page of `query`, and the cursor of the next.

    The cursor is the last row's number, so new rows shift no page, and every page costs the same.
    """
    if search.state is not None:
        query = query.where(state == search.state)
    if search.since is not None:
        query = query.where(table.c.created_at >= _comparable(search.since))
    if search.until is not None:
        query = query.where(table.c.created_at <= _comparable(search.until))
    if search.q:
        query = query.where(table.c.folded_name.contains(folded(search.q), autoescape=True))
    if search.cursor:
        if not re.fullmatch(r"[0-9]{1,18}", search.cursor):
            raise BadCursor("The cursor must be the `next_cursor` of an earlier page.")
        last, number = table.alias("last"), literal(int(search.cursor), BigInteger)
        # If that row has been pruned meanwhile, the one after it marks the place as well.
        nearest = select(last.c.created_at).where(last.c.number >= number)
        moment = nearest.order_by(last.c.number).limit(1).scalar_subquery()
        query = query.where(tuple_(table.c.created_at, table.c.number) < tuple_(moment, number))
    newest_first = table.c.created_at.desc(), table.c.number.desc()
    query = query.add_columns(table.c.number).order_by(*newest_first)
    rows = database.read(query.limit(search.limit + 1))
    shown = rows[: search.limit]
    return shown, str(shown[-1].number) if len(rows) > search.limit else None


def _comparable(moment: datetime) -> datetime:
    return min(max(moment if moment.tzinfo else moment.replace(tzinfo=UTC), EARLIEST), LATEST)
