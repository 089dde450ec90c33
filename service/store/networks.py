"""Networks: scenarios that may lack any part, kept under a name."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, delete, select

from service.store.columns import Columns
from service.store.database import Database, upsert
from service.store.errors import BadCursor, NetworkChanged
from service.store.history import Page
from service.store.names import is_name
from service.store.packing import pack, pack_columns, unpack, unpack_columns
from service.store.tables import networks

# Is given the stored network's etag, or None if there is none, and says whether to go ahead.
Precondition = Callable[[str | None], bool]


@dataclass(frozen=True)
class NetworkHead:
    """`etag` is a digest of the content. `summary` is whatever was stored beside it."""

    name: str
    etag: str
    updated_at: datetime
    updated_by: str | None
    summary: dict[str, Any]


@dataclass(frozen=True)
class Network:
    """`parts` are all but the demand, of which an incident needs only its own hours."""

    head: NetworkHead
    parts: dict[str, Any]
    demand: Columns | None

    def scenario(self) -> dict[str, Any]:
        return self.parts | ({} if self.demand is None else {"demand": self.demand.rows()})


_HEADS = select(*(networks.c[field.name] for field in fields(NetworkHead)))


class Networks:
    """A network is one row, so nobody ever reads a part of the old with a part of the new."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def put(
        self,
        name: str,
        clean: Mapping[str, Any],
        summary: Mapping[str, Any],
        *,
        updated_by: str | None = None,
        only_if: Precondition | None = None,
    ) -> tuple[NetworkHead, bool]:
        """What is now stored, and whether the name is new. Raises `NetworkChanged`."""
        if not is_name(name):
            raise ValueError(f"{name!r} cannot be a network's name.")
        parts = pack({key: part for key, part in clean.items() if key != "demand"})
        demand = pack_columns(Columns.from_rows(clean["demand"])) if "demand" in clean else None
        etag = hashlib.sha256(parts + (demand or b"")).hexdigest()
        with self._database.write(exclusive=True) as connection:
            existed = _checked_exists(connection, name, only_if)
            head = NetworkHead(name, etag, datetime.now(UTC), updated_by, dict(summary))
            row = vars(head) | {"packed_parts": parts, "packed_demand": demand}
            insert = upsert(connection, networks).values(row)
            replacement = {column: insert.excluded[column] for column in row}
            connection.execute(
                insert.on_conflict_do_update(index_elements=["name"], set_=replacement)
            )
        return head, not existed

    def head(self, name: str) -> NetworkHead | None:
        rows = self._database.read(_HEADS.where(networks.c.name == _lookup_form(name)))
        return NetworkHead(*rows[0]) if rows else None

    def get(self, name: str) -> Network | None:
        query = _HEADS.add_columns(networks.c.packed_parts, networks.c.packed_demand)
        rows = self._database.read(query.where(networks.c.name == _lookup_form(name)))
        if not rows:
            return None
        *head, parts, demand = rows[0]
        return Network(NetworkHead(*head), unpack(parts), demand and unpack_columns(demand))

    def page(self, limit: int = 50, cursor: str | None = None) -> Page[NetworkHead]:
        """In the order of their names. Raises `BadCursor`."""
        query = _HEADS.order_by(networks.c.name).limit(limit + 1)
        if cursor:
            query = query.where(networks.c.name > _name_in(cursor))
        heads = [NetworkHead(*row) for row in self._database.read(query)]
        more = len(heads) > limit
        return Page(heads[:limit], heads[limit - 1].name.encode().hex() if more else None)

    def delete(self, name: str, *, only_if: Precondition | None = None) -> bool:
        """Whether there was one. Raises `NetworkChanged`."""
        name = _lookup_form(name)
        with self._database.write(exclusive=True) as connection:
            existed = _checked_exists(connection, name, only_if)
            connection.execute(delete(networks).where(networks.c.name == name))
        return existed


def _lookup_form(name: str) -> str:
    return name if is_name(name) else ""


def _name_in(cursor: str) -> str:
    try:
        name = bytes.fromhex(cursor).decode()
    except ValueError:
        name = ""
    if not is_name(name):
        raise BadCursor("The cursor must be the `next_cursor` of an earlier page.")
    return name


def _checked_exists(connection: Connection, name: str, only_if: Precondition | None) -> bool:
    etag = connection.scalar(select(networks.c.etag).where(networks.c.name == name))
    if only_if and not only_if(etag):
        raise NetworkChanged(
            f"The network {name!r} is not as this request expects: it was stored, changed or "
            "deleted meanwhile. Get it again, and repeat your change."
        )
    return etag is not None
