"""A job's states."""

from typing import Literal, get_args

State = Literal["queued", "running", "succeeded", "failed", "canceled"]
STATES: tuple[State, ...] = get_args(State)
UNFINISHED: tuple[State, ...] = ("queued", "running")
FINAL: tuple[State, ...] = ("succeeded", "failed", "canceled")
