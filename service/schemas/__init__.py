"""What requests and replies look like, and how bytes from outside become a clean scenario."""

from service.schemas.json_bytes import TooLargeError, UnreadableError, parse_json
from service.schemas.partial import read_draft, read_network
from service.schemas.requests import Accepted, read_evaluation, read_scenario
from service.schemas.studies import read_study

__all__ = [
    "Accepted",
    "TooLargeError",
    "UnreadableError",
    "parse_json",
    "read_draft",
    "read_evaluation",
    "read_network",
    "read_scenario",
    "read_study",
]
