"""API keys. Only a key's SHA-256 is stored; with 256 random bits it needs no salt or stretching."""

import hashlib
import secrets
import time
import unicodedata
from dataclasses import dataclass, fields
from datetime import UTC, datetime

from sqlalchemy import bindparam, insert, select, update

from service.store.database import Database
from service.store.errors import KeyNameError
from service.store.tables import api_keys

PREFIX = "bbk_"
LONGEST_NAME = 100
# An answer is reused for this long, which spares a busy process half its queries. A change waits
# as long after its commit, so by the time that it returns it holds in every process.
REUSE_SECONDS = 0.1


@dataclass(frozen=True)
class ApiKey:
    name: str
    read_only: bool
    created_at: datetime
    revoked_at: datetime | None


@dataclass(frozen=True)
class Access:
    """`locked`: a key was added at some time. `key`: the one presented, if it is valid."""

    locked: bool
    key: ApiKey | None


_COLUMNS = [api_keys.c[field.name] for field in fields(ApiKey)]
_ACTIVE = api_keys.c.revoked_at.is_(None)
_VALID = ((api_keys.c.digest == bindparam("digest")) & _ACTIVE).label("valid")
# One statement answers both questions: is there any row, and is this key valid.
_BEST_MATCH = select(*_COLUMNS, _VALID).order_by(_VALID.desc()).limit(1)


class Keys:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._recent: tuple[float, dict[str, Access]] = (0, {})

    def check(self, secret: str | None) -> Access:
        until, answers = self._recent
        if (now := time.monotonic()) >= until:
            answers = {}
            self._recent = now + REUSE_SECONDS, answers
        digest = _digest(secret or "")
        if digest not in answers:
            rows = self._database.read(_BEST_MATCH, digest=digest)
            key = ApiKey(*rows[0][:-1]) if rows and rows[0].valid else None
            answers[digest] = Access(locked=bool(rows), key=key)
        return answers[digest]

    def add(self, name: str, *, read_only: bool = False) -> str:
        """Returns the secret, which cannot be had again. A revoked key's name may be reused."""
        name = _checked(name)
        secret = PREFIX + secrets.token_urlsafe(32)
        with self._database.write(exclusive=True) as connection:
            if connection.execute(select(api_keys).where(api_keys.c.name == name, _ACTIVE)).first():
                raise KeyNameError(f"A key named {name!r} exists. Revoke it, or use another name.")
            connection.execute(
                insert(api_keys).values(
                    name=name,
                    digest=_digest(secret),
                    read_only=read_only,
                    created_at=datetime.now(UTC),
                )
            )
        time.sleep(REUSE_SECONDS)
        return secret

    def revoke(self, name: str) -> None:
        name = _checked(name)
        with self._database.write() as connection:
            revoked = connection.execute(
                update(api_keys)
                .where(api_keys.c.name == name, _ACTIVE)
                .values(revoked_at=datetime.now(UTC))
            )
            if not revoked.rowcount:
                raise KeyNameError(f"No active key is named {name!r}. See `busbridge keys list`.")
        time.sleep(REUSE_SECONDS)

    def all(self) -> list[ApiKey]:
        """Oldest first, the revoked ones included."""
        rows = self._database.read(select(*_COLUMNS).order_by(api_keys.c.number))
        return [ApiKey(*row) for row in rows]


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _checked(name: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise KeyNameError(f"A key's name must be 1 to {LONGEST_NAME} printable characters.")
    return name
