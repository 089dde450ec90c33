"""What the store refuses. Each message is a sentence for a person."""

from solver.notices import BusbridgeError


class StoreUnavailable(BusbridgeError):
    """The database is down, busy or full. Trying again later may work."""


class SchemaError(BusbridgeError):
    """The database's tables are not those of this version."""


class QueueFull(BusbridgeError):
    """The submission would take the queue past its limit."""


class IdempotencyConflict(BusbridgeError):
    """The idempotency key was used before, for another request."""


class BadCursor(BusbridgeError):
    """The cursor is not one that a listing gave out."""


class NetworkChanged(BusbridgeError):
    """The stored network is not the one that the caller meant to replace or delete."""


class ReceiverError(BusbridgeError):
    """A webhook receiver's name or URL is unusable, or its name is taken or unknown."""


class KeyNameError(BusbridgeError):
    """An API key's name is unusable, taken or unknown."""
