"""What requests and replies look like, and how bytes from outside become a clean scenario.

- `json_bytes`: bytes to JSON values.
- `values`, `formats`, `records`, `faults`, `limits`: kinds of field, and loading a value by them.
- `scenario`, `orders`, `queries`: the shapes of requests.
- `networks`, `merge_patch`, `demand_by_clock`: what turns a request into a whole scenario.
- `cross_checks`: whether its parts fit together.
- `requests`, `studies`, `changes`, `stress`, `partial`: the readers, which the routes call.
- `replies`, `plan_replies`, `reply_fields`: the shapes of replies, for the contract.
"""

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
