"""Where pages are read: in this process, in a pool of processes, or on a cluster.

Results come back in the order of the pages, so a study is the same however it was read.
"""

from __future__ import annotations

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from omr.readings import PageReading
from study.intake.tasks import CRASHED, PAGES_IN_FLIGHT_PER_WORKER, Cluster, Task

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

    from omr.placing.library import FormLibrary

T = TypeVar("T")

FEW_PAGES = 12
"""So few are read sooner than worker processes start."""
MOST_BYTES_IN_FLIGHT = 96 * 1024**2


class Readers(Protocol):
    width: int
    """How many pages may be in flight."""

    def start(self, task: Task) -> Any: ...

    def finish(self, task: Task, started: Any) -> PageReading: ...

    def close(self) -> None: ...


class InProcess:
    """Takes pages in rounds, so that the copies of their files reach the disk while they are read."""

    width = 8

    def __init__(self, library: Callable[[], FormLibrary]) -> None:
        self._make_library = library
        self._library: FormLibrary | None = None
        self._waiting: list[Task] = []
        self._read: deque[PageReading] = deque()

    def start(self, task: Task) -> None:
        self._waiting.append(task)

    def finish(self, task: Task, started: None) -> PageReading:
        from omr.reader import prepare_worker

        if self._library is None:
            prepare_worker()
            self._library = self._make_library()
        if not self._read:
            self._read.extend(waiting.run(self._library) for waiting in self._waiting)
            self._waiting.clear()
        return self._read.popleft()

    def close(self) -> None:
        self._library = None


_worker_library: FormLibrary


def _start_worker(library: FormLibrary) -> None:
    from multiprocessing import parent_process

    from omr.reader import prepare_worker

    global _worker_library
    _worker_library = library
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    prepare_worker()

    def leave_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _read_in_worker(task: Task) -> PageReading:
    return task.run(_worker_library)


class ProcessPool:
    """Spawned, never forked: that is all that Windows has, and PDFium does not survive a fork."""

    def __init__(self, library: FormLibrary, jobs: int) -> None:
        self.width = jobs * PAGES_IN_FLIGHT_PER_WORKER
        self._library, self._jobs = library, jobs
        self._pool = self._new_pool(jobs)
        self._spare: ProcessPoolExecutor | None = None

    def _new_pool(self, jobs: int) -> ProcessPoolExecutor:
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        return ProcessPoolExecutor(jobs, get_context("spawn"), _start_worker, (self._library,))

    def start(self, task: Task) -> Future[PageReading]:
        from concurrent.futures import BrokenExecutor

        try:
            return self._pool.submit(_read_in_worker, task)
        except BrokenExecutor:
            self._pool.shutdown()
            self._pool = self._new_pool(self._jobs)
            return self._pool.submit(_read_in_worker, task)

    def finish(self, task: Task, started: Future[PageReading]) -> PageReading:
        from concurrent.futures import BrokenExecutor

        try:
            return started.result()
        except BrokenExecutor:
            return self._alone(task)

    def _alone(self, task: Task) -> PageReading:
        """A dead worker takes all the pages in flight with it, so only alone can a page be blamed."""
        from concurrent.futures import BrokenExecutor

        from tickscan_base.errors import StudyError

        for _ in range(2):
            self._spare = self._spare or self._new_pool(1)
            started = False
            try:
                started = self._spare.submit(bool, 1).result()
                return self._spare.submit(_read_in_worker, task).result()
            except BrokenExecutor:
                self._spare.shutdown()
                self._spare = None
        if not started:
            raise StudyError("The worker processes cannot start. Scan again with --jobs 1.")
        return CRASHED

    def close(self) -> None:
        for pool in (self._pool, self._spare):
            if pool:
                pool.shutdown(cancel_futures=True)


def usual_jobs() -> int:
    """One a core, up to about as many as the study's one writer can feed."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 16)


def read_in_order(
    work: Iterable[tuple[T, Task | None]],
    library: Callable[[], FormLibrary],
    *,
    jobs: int = 1,
    cluster: Cluster | None = None,
) -> Iterator[tuple[T, PageReading | None]]:
    """Read each task. What comes with no task passes through in its turn."""
    remaining = iter(work)
    readers: Readers = InProcess(library)
    if cluster:
        from study.intake.cluster import DaskReaders

        readers = DaskReaders(cluster, library())
    elif jobs > 1:
        first: deque[tuple[T, Task | None]] = deque()
        sizes: list[int] = []
        for step, task in remaining:
            if task is None and not first:
                yield step, None
                continue
            first.append((step, task))
            sizes += [len(task.page.data)] if task else []
            if len(sizes) > FEW_PAGES or sum(sizes) > MOST_BYTES_IN_FLIGHT:
                readers = ProcessPool(library(), jobs)
                break
        remaining = chain((first.popleft() for _ in range(len(first))), remaining)
    with closing(readers):
        yield from _keep_in_flight(remaining, readers)


def _keep_in_flight(
    work: Iterator[tuple[T, Task | None]], readers: Readers
) -> Iterator[tuple[T, PageReading | None]]:
    flying: deque[tuple[T, Task | None, Any]] = deque()
    count = size = 0

    def land() -> tuple[T, PageReading | None]:
        nonlocal count, size
        step, task, started = flying.popleft()
        if task is None:
            return step, None
        count, size = count - 1, size - len(task.page.data)
        return step, readers.finish(task, started)

    def is_full() -> bool:
        return count >= readers.width or size > MOST_BYTES_IN_FLIGHT

    for step, task in work:
        flying.append((step, task, readers.start(task) if task else None))
        if task:
            count, size = count + 1, size + len(task.page.data)
        ends_a_round = isinstance(readers, InProcess) and is_full()
        while flying and (flying[0][1] is None or ends_a_round or is_full()):
            yield land()
    while flying:
        yield land()
