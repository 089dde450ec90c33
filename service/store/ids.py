"""Public ids of jobs, studies and plans."""

import re
import uuid

_FORM = re.compile(r"[0-9a-f-]{36}")


def new_id() -> str:
    return str(uuid.uuid4())


def lookup_form(text: str) -> str:
    """An id as stored. What cannot be an id becomes one that matches nothing."""
    text = text.lower()
    return text if _FORM.fullmatch(text) else ""
