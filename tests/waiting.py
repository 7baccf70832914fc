"""Tests wait for conditions, never for durations."""

import time


def wait_for(condition, seconds=120):
    """The first truthy value of `condition()`. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain for {condition}"
        time.sleep(0.03)
    return value
