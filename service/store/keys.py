"""API keys. Only a key's SHA-256 is stored; with 256 random bits it needs no salt or stretching."""

import hashlib
import secrets
import time
import unicodedata
from dataclasses import dataclass, fields
from datetime import UTC, datetime

from sqlalchemy import String, bindparam, exists, insert, select, update

from service.store.database import Database
from service.store.errors import KeyNameError, StoreUnavailable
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
_DIGEST = bindparam("digest", type_=String)
_QUESTION = select(_DIGEST.label("asked"), exists(api_keys.select()).label("locked")).subquery()
# Always one row, which repeats the question. So "no key was ever added" is said in so many words,
# and is never concluded from an answer that is empty or belongs to another statement.
_CHECK = select(_QUESTION, *_COLUMNS).outerjoin(api_keys, (api_keys.c.digest == _DIGEST) & _ACTIVE)


class Keys:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._locked = False
        self._recent: tuple[float, dict[str, ApiKey | None]] = (0, {})

    def keep_locked(self) -> None:
        """From here on this process asks for a key, whatever the database says."""
        self._locked = True

    def check(self, secret: str | None) -> Access:
        until, found = self._recent
        if (now := time.monotonic()) >= until:
            found = {}
            self._recent = now + REUSE_SECONDS, found
        digest = _digest(secret or "")
        if digest not in found:
            found[digest] = self._look_up(digest)
        return Access(self._locked, found[digest])

    def _look_up(self, digest: str) -> ApiKey | None:
        match [tuple(row) for row in self._database.read(_CHECK, digest=digest)]:
            case [(asked, False, None, None, None, None)] if asked == digest:
                return None
            case [(asked, True, name, read_only, created_at, None)] if asked == digest:
                self.keep_locked()
                return None if name is None else ApiKey(name, read_only, created_at, None)
        raise StoreUnavailable(
            f"The database {self._database.name} gave an answer that does not fit the key check."
        )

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
