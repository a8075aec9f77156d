"""Handing work to Dask, which also runs again what a lost worker had."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

# Tasks differ much in their cost, so each thread gets many.
TASKS_PER_THREAD = 8

Task = TypeVar("Task")
Done = TypeVar("Done")


def task_count(client: Any) -> int:
    # A cluster that is still starting has no threads yet.
    return TASKS_PER_THREAD * max(2, int(sum(client.nthreads().values())))


def run(client: Any, work: Callable[[Task], Done], tasks: Sequence[Task]) -> list[Done]:
    futures = client.map(work, tasks, key="gcs", pure=False)
    try:
        return list(client.gather(futures))
    finally:
        client.cancel(futures)
