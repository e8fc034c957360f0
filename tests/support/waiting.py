import time
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier


def eventually(condition, seconds=30):
    """Poll until the condition is truthy, and return it."""
    started_at = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - started_at
        assert waited < seconds, "the condition never came true"
        time.sleep(min(0.02 + waited / 5, 0.25))  # asking takes the CPU from what is awaited
    return result


def together(*calls):
    """Make the calls at the same moment, and return their results in order."""
    start = Barrier(len(calls))

    def make(call):
        start.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(make, calls))
