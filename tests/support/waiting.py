"""Waiting for a condition. The limit only ends a test that would otherwise hang."""

import time


def wait_until(condition, what="the condition", seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}")
        time.sleep(0.03)
    return value
