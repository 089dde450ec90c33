"""What a running app holds, for the code that handles its requests."""

from dataclasses import dataclass

from flask import current_app

from service.queue.broker import Broker
from service.settings import Settings
from service.store import Store


@dataclass(frozen=True)
class Parts:
    settings: Settings
    store: Store
    broker: Broker


def parts() -> Parts:
    return current_app.extensions["busbridge"]
