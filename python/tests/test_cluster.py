import subprocess
import sys
import threading
import time

import gcs
import numpy as np
import pytest
from distributed import Client, LocalCluster

# Every unknown has three values nearly on its own, and the weak sum ties them into one search.
SEARCH = "var x[6] in [-9, 9]\nfor i in 0..6 { x[i]^3 - 9 * x[i] + sum(x[j] for j in 0..6) / 99 = i / 9 }"
LINKAGE = """param crank = 1; param rocker = 3; point A, B
bar (0, 0)--A = crank; bar A--B = 3.5; bar (4, 0)--B = rocker"""


@pytest.fixture
def doomed():
    """A client of two worker processes, of which one is killed while it has work."""
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, protocol="tcp", processes=False
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--name"]
        workers = [subprocess.Popen([*command, name], stderr=subprocess.DEVNULL) for name in ("victim", "other")]
        over = threading.Event()

        def kill_when_busy():
            while not over.is_set():
                if any(
                    own.name == "victim" and own.has_what and own.processing
                    for own in list(cluster.scheduler.workers.values())
                ):
                    return workers[0].kill()
                time.sleep(0.001)

        try:
            with Client(cluster) as client:
                client.wait_for_workers(2, timeout=60)
                # Else one could do all the work while the other still imports.
                client.run(lambda: __import__("gcs").__name__)
                threading.Thread(target=kill_when_busy).start()
                yield client
                assert workers[0].poll() is not None, "no worker was lost"
        finally:
            over.set()
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_search_survives_a_lost_worker(doomed):
    model = gcs.Model(SEARCH)
    spread, local = model.solve(client=doomed), model.solve()
    assert spread.complete and spread.certified.all() and len(spread) == len(local) == 3**6
    rows = [np.column_stack(list(own.solutions.values())) for own in (spread, local)]
    # Roots that nearly tie in their first unknown may come in either order.
    np.testing.assert_allclose(*(own[np.lexsort(own.round().T)] for own in rows), atol=1e-12)


def test_a_sweep_survives_a_lost_worker(doomed):
    model, designs = gcs.Model(LINKAGE), gcs.grid(crank=np.linspace(0.5, 3, 20), rocker=np.linspace(1, 4, 20))
    np.testing.assert_equal(model.sweep(designs, "B", client=doomed), model.sweep(designs, "B"))
