"""A test that needs a missing program is skipped with the reason, except in CI, where it fails."""

import os

import pytest


def require(found, what):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
    return found
