"""The receivers of webhooks. Only an operator names them, so no caller chooses an address."""

import base64
import re
import secrets
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime
from urllib.parse import urlsplit

from sqlalchemy import delete, func, insert, select

from service.store.database import Database
from service.store.errors import ReceiverError
from service.store.ids import new_id
from service.store.names import LONGEST_NAME, is_name
from service.store.tables import webhook_events, webhook_receivers

SECRET_PREFIX = "whsec_"
MOST_RECEIVERS = 20
LONGEST_URL = 2000


@dataclass(frozen=True)
class Receiver:
    """`url` lacks its user and password. `last_error` is None if the last attempt succeeded."""

    name: str
    url: str
    created_at: datetime
    delivered_at: datetime | None
    last_error: str | None
    undelivered: int


_UNDELIVERED = (
    select(func.count())
    .where(webhook_events.c.receiver_id == webhook_receivers.c.id)
    .scalar_subquery()
    .label("undelivered")
)


class Receivers:
    """Methods raise `ReceiverError`."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, name: str, url: str) -> str:
        """Returns the signing secret. The receiver hears of what ends from now on."""
        name, url = _checked_name(name), _checked_url(url)
        secret = SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()
        with self._database.write(exclusive=True) as connection:
            names = connection.scalars(select(webhook_receivers.c.name)).all()
            if name in names:
                raise ReceiverError(
                    f"A receiver named {name!r} exists. Remove it, or use another name."
                )
            if len(names) >= MOST_RECEIVERS:
                raise ReceiverError(f"There can be {MOST_RECEIVERS} receivers. Remove one first.")
            connection.execute(
                insert(webhook_receivers).values(
                    id=new_id(), name=name, url=url, secret=secret, created_at=datetime.now(UTC)
                )
            )
        return secret

    def remove(self, name: str) -> int:
        """Returns the number of undelivered events that went with it."""
        name = _checked_name(name)
        named = webhook_receivers.c.name == name
        with self._database.write() as connection:
            undelivered = connection.scalar(
                select(_UNDELIVERED).select_from(webhook_receivers).where(named)
            )
            if undelivered is None:
                raise ReceiverError(
                    f"No receiver is named {name!r}. See `busbridge webhooks list`."
                )
            connection.execute(delete(webhook_receivers).where(named))
        return undelivered

    def all(self) -> list[Receiver]:
        """Oldest first."""
        c = webhook_receivers.c
        query = select(c.name, c.url, c.created_at, c.delivered_at, c.last_error, _UNDELIVERED)
        return [
            Receiver(name, re.sub("//[^/?#]*@", "//***@", url, count=1), *rest)
            for name, url, *rest in self._database.read(query.order_by(c.created_at))
        ]


def _checked_name(name: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    if "://" in name:
        raise ReceiverError("Give the receiver's name first, and then its URL.")
    if not is_name(name):
        raise ReceiverError(f"A receiver's name must be 1 to {LONGEST_NAME} printable characters.")
    return name


def _checked_url(url: str) -> str:
    """No message quotes the URL, which may hold a password or a token."""
    url = url.strip()
    if len(url) > LONGEST_URL:
        raise ReceiverError(f"The URL may have at most {LONGEST_URL:,} characters.")
    if not re.fullmatch("[!-~]*", url):
        raise ReceiverError(
            "The URL may have only ASCII characters, and no spaces. Percent-encode the others, "
            "and write a host name in its xn-- form."
        )
    if "#" in url:
        raise ReceiverError("What follows # in a URL is never sent. Leave it out, or write %23.")
    try:
        split = urlsplit(url)
        host = (split.hostname or "").encode("idna")
        usable = split.scheme in ("http", "https") and host and split.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise ReceiverError(
            "The URL must start with http:// or https://, and have a valid host and port, "
            "as in https://control.example.org/hooks/busbridge."
        )
    return url
