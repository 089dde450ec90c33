import multiprocessing
import os
import threading
import time

import pytest

from service.store import Store
from tests.support.scenarios import tiny
from tests.support.solving import queue
from worker import heartbeat


def hang_while_watched(settings):
    heartbeat.STUCK_SECONDS = 0
    store = Store(settings)
    lease = store.leases.claim(queue(store, tiny()))
    with heartbeat.Heartbeat(store, lease, 15, threading.Event()) as beat, beat.watching(0.1):
        time.sleep(60)


@pytest.mark.slow
def test_a_stuck_search_ends_its_process_so_that_the_lease_runs_out(embedded_settings):
    spawn = multiprocessing.get_context("spawn")
    process = spawn.Process(target=hang_while_watched, args=[embedded_settings])
    process.start()
    process.join()
    assert process.exitcode == os.EX_SOFTWARE
