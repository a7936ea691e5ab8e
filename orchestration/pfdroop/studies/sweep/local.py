"""Running points on this machine's cores."""

import os
import queue
import threading
from collections.abc import Generator, Sequence

from pfdroop.studies.sweep.job import Job
from pfdroop.studies.sweep.worker import Row, Worker


def usable_cores() -> int:
    """Those that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    """Worker processes, each fed by a thread. They start with their first point."""

    def __init__(self, job: Job, size: int) -> None:
        self._workers = [Worker(job) for _ in range(size)]

    def rows(self, points: Sequence[int], check: bool) -> Generator[tuple[int, Row], None, None]:
        """Each point with its row, as soon as that is there."""
        waiting, turn = iter(points), threading.Lock()
        finished: queue.SimpleQueue[tuple[int, Row] | Exception] = queue.SimpleQueue()

        def feed(worker: Worker) -> None:
            try:
                while True:
                    with turn:
                        point = next(waiting, None)
                    if point is None:
                        return
                    finished.put((point, worker.run(point, check)))
            except Exception as error:
                finished.put(error)

        threads = [
            threading.Thread(target=feed, args=[each], daemon=True) for each in self._workers
        ]
        for thread in threads:
            thread.start()
        try:
            for _ in points:
                if isinstance(outcome := finished.get(), Exception):
                    raise outcome
                yield outcome
        except BaseException:
            for worker in self._workers:
                worker.stop()
            raise
        finally:
            for thread in threads:
                thread.join()

    def close(self) -> None:
        """End all processes."""
        for worker in self._workers:
            worker.close()
