"""Everything that is remembered, on SQLite or PostgreSQL. The database row is the job."""

from service.settings import Settings
from service.store.columns import Columns
from service.store.database import Database
from service.store.errors import (
    BadCursor,
    IdempotencyConflict,
    KeyNameError,
    NetworkChanged,
    QueueFull,
    ReceiverError,
    SchemaError,
    StoreUnavailable,
)
from service.store.history import Page, Search
from service.store.jobs import Jobs
from service.store.keys import Access, ApiKey, Keys
from service.store.leases import Lease, Leases
from service.store.metrics import Metrics, Reading
from service.store.networks import Network, NetworkHead, Networks
from service.store.outbox import Attempt, Outbox
from service.store.plans import Plans, Result, StoredFront
from service.store.receivers import Receiver, Receivers
from service.store.records import Job, PlanSummary, Study, StudyRow
from service.store.states import STATES, State
from service.store.studies import Studies
from service.store.submissions import NewJob, Sender
from service.store.variation import varied_scenario
from service.store.workers import Workers

__all__ = [
    "STATES",
    "Access",
    "ApiKey",
    "Attempt",
    "BadCursor",
    "Columns",
    "IdempotencyConflict",
    "Job",
    "KeyNameError",
    "Lease",
    "Network",
    "NetworkChanged",
    "NetworkHead",
    "NewJob",
    "Page",
    "PlanSummary",
    "QueueFull",
    "Reading",
    "Receiver",
    "ReceiverError",
    "Result",
    "SchemaError",
    "Search",
    "Sender",
    "State",
    "Store",
    "StoreUnavailable",
    "StoredFront",
    "Study",
    "StudyRow",
    "varied_scenario",
]


class Store:
    """Safe to share between threads. It connects on first use, so it can be made while the
    database is down; any method may raise `StoreUnavailable`. A migration needs a `patient` one,
    which does not take a slow statement for an outage."""

    def __init__(self, settings: Settings, *, patient: bool = False) -> None:
        self.database = Database(settings.database, settings.lease_seconds, patient)
        self.jobs = Jobs(self.database, settings.max_queued_jobs)
        self.plans = Plans(self.database)
        self.studies = Studies(self.database, self.plans, settings.max_queued_jobs)
        self.networks = Networks(self.database)
        self.keys = Keys(self.database)
        self.leases = Leases(self.database, settings.lease_seconds)
        self.receivers = Receivers(self.database)
        self.outbox = Outbox(self.database, settings.lease_seconds)
        self.workers = Workers(self.database, settings.lease_seconds)
        self.metrics = Metrics(self.database)

    def close(self) -> None:
        self.database.close()
