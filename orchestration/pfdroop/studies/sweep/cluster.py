"""Running points on a Dask cluster. Each of its threads feeds one worker process of ours."""

import contextlib
import queue
import secrets
import time
from collections import defaultdict
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from importlib.util import find_spec

from pfdroop.errors import InputError, SimulationError
from pfdroop.studies.sweep.job import Job
from pfdroop.studies.sweep.worker import Row, Worker
from pfdroop.version import __version__

_CONNECT_S = 10
_WAIT_FOR_WORKERS_S = 60
_BATCH_S = 0.5  # of work in one task: long for Dask's overhead, short for what a kill loses
_LARGEST_BATCH = 200

_idle: defaultdict[str, list[Worker]] = defaultdict(list)
"""On a Dask worker: for each sweep, the workers that no thread is using."""


def _run_batch(name: str, job: Job, points: Sequence[int], check: bool) -> tuple[list[Row], float]:
    """On a Dask worker: the rows, and the seconds of the last point."""
    if job.version != __version__:
        raise InputError(f"A worker has PFDroop {__version__}. Install {job.version} on all.")
    try:
        worker = _idle[name].pop()
    except IndexError:
        worker = Worker(job)
    rows, began = [], 0.0
    try:
        for point in points:
            began = time.monotonic()
            rows.append(worker.run(point, check))
    finally:
        _idle[name].append(worker)
    return rows, time.monotonic() - began


def _release(name: str) -> None:
    for worker in _idle.pop(name, []):
        worker.close()


def _itself(job: Job) -> Job:
    return job


class Cluster:
    """A connection to a running scheduler."""

    def __init__(self, job: Job, address: str) -> None:
        if find_spec("distributed") is None:
            raise InputError('--scheduler needs Dask. In the clone: pip install ".[cluster]"')
        from distributed import Client

        try:
            self._client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}: {error} Start `dask scheduler`, and "
                "give the address that it prints."
            ) from None
        self._name = f"pfdroop-{secrets.token_hex(8)}"
        # As a task, not scattered: the scheduler can then restore it when its holder dies.
        self._job = self._client.submit(_itself, job, key=self._name)

    def rows(self, points: Sequence[int], check: bool) -> Generator[tuple[int, Row], None, None]:
        """Each point with its row, batch by batch."""
        from distributed import KilledWorker

        try:
            yield from self._rows(points, check)
        except (KilledWorker, CancelledError, OSError) as error:
            raise SimulationError(
                f"The cluster failed ({type(error).__name__}). The same command resumes the sweep."
            ) from None

    def _rows(self, points: Sequence[int], check: bool) -> Generator[tuple[int, Row], None, None]:
        from distributed import Future

        running: dict[Future, Sequence[int]] = {}
        finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        sent, size = 0, 1
        while sent < len(points) or running:
            room = 2 * self._threads()
            while sent < len(points) and len(running) < room:
                batch = points[sent : sent + min(size, 1 + (len(points) - sent) // room)]
                task = self._client.submit(
                    _run_batch, self._name, self._job, batch, check, pure=False
                )
                running[task], sent = batch, sent + len(batch)
                task.add_done_callback(finished.put)
            with contextlib.suppress(queue.Empty):
                task = finished.get(timeout=_CONNECT_S)
                rows, seconds = task.result()
                size = min(1 + int(_BATCH_S / max(seconds, 1e-6)), 2 * size, _LARGEST_BATCH)
                yield from zip(running.pop(task), rows, strict=True)

    def _threads(self) -> int:
        """Of all workers, waiting for some if there is none."""
        deadline = time.monotonic() + _WAIT_FOR_WORKERS_S
        while not (count := sum(self._client.nthreads().values())):
            if time.monotonic() > deadline:
                raise SimulationError(
                    f"The scheduler has had no worker for {_WAIT_FOR_WORKERS_S} s. Start "
                    "`dask worker ADDRESS`; the same command then resumes the sweep."
                )
            time.sleep(0.2)
        return int(count)

    def close(self) -> None:
        """End our processes on the cluster, as far as it still answers."""
        with contextlib.suppress(Exception):
            self._client.run(_release, self._name, on_error="ignore", callback_timeout=_CONNECT_S)
        self._client.close()
