"""JSON Merge Patch (RFC 7386)."""

import copy
from collections.abc import Mapping
from typing import Any


def merge_patch(target: Any, patch: Any) -> Any:
    """Objects merge, null removes a key, and all else replaces. Neither argument is changed."""
    if not isinstance(patch, Mapping):
        return patch
    kept = target if isinstance(target, Mapping) else {}
    # A copy keeps the mark of an object that repeated a key.
    merged = copy.copy(patch) if isinstance(patch, dict) else {}
    merged.clear()
    merged.update(kept)
    for key, member in patch.items():
        if member is None:
            merged.pop(key, None)
        else:
            merged[key] = merge_patch(kept.get(key), member)
    return merged
