"""Work spread over the computer's cores."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.synchronize import Event
from typing import Generic, TypeAlias, TypeVar

from gmcal.errors import Cancelled, ConvergenceError, InputError

_Key = TypeVar("_Key")
_Result = TypeVar("_Result")
# A task calls this often. It raises `Cancelled` once the work is no longer wanted.
Heed: TypeAlias = Callable[[], None]

_HEED_EVERY_S = 0.2
_stop: Event | None = None


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Windows can wait on no more than 61 processes.
    return min(cores or 1, 61)


@contextmanager
def processes(count: int) -> Iterator[ProcessPoolExecutor]:
    """On leaving, the work that has not begun is dropped."""
    # Each process has a core to itself, so threads of its own would only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    pool = ProcessPoolExecutor(count, context, _begin, (stop,))
    try:
        yield pool
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _begin(stop: Event) -> None:
    global _stop
    _stop = stop
    # Ctrl+C reaches every process, and only the first should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """Or a program that was killed would leave its processes behind for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _heed_parent() -> None:
    if _stop and _stop.is_set():
        raise Cancelled


def failure_of(error: Exception) -> str:
    is_named = isinstance(error, InputError | ConvergenceError)
    return str(error) if is_named else f"gmcal met a fault of its own: {error!r}"


def _attempt(task: Callable[[Heed], _Result], heed: Heed) -> _Result | str:
    try:
        return task(heed)
    except Cancelled:
        raise
    except Exception as error:
        return failure_of(error)


class Crew(Generic[_Key, _Result]):
    """Runs tasks in so many processes, or with 1 in this one. One that fails gives its message in
    place of a result, and never stops the others. More may be added while they run."""

    def __init__(self, count: int, heed: Heed) -> None:
        self._count, self._heed = count, heed
        self._waiting: deque[tuple[_Key, Callable[[Heed], _Result]]] = deque()

    def add(self, key: _Key, task: Callable[[Heed], _Result], *, first: bool = False) -> None:
        (self._waiting.appendleft if first else self._waiting.append)((key, task))

    def run(self, done: Callable[[_Key, _Result | str], object]) -> None:
        while self._waiting and self._count < 2:
            key, task = self._waiting.popleft()
            done(key, _attempt(task, self._heed))
        while self._waiting:
            # A process that dies takes its whole pool along, so each suspect is then tried alone.
            for suspect in self._spread(self._waiting, self._count, done):
                if self._spread(deque([suspect]), 1, done):
                    done(
                        suspect[0], "Its process ended with no answer, perhaps for lack of memory."
                    )

    def _spread(
        self,
        waiting: deque[tuple[_Key, Callable[[Heed], _Result]]],
        count: int,
        done: Callable[[_Key, _Result | str], object],
    ) -> list[tuple[_Key, Callable[[Heed], _Result]]]:
        """Returns the tasks that were running when a process died."""
        running: dict[Future[_Result | str], tuple[_Key, Callable[[Heed], _Result]]] = {}
        with processes(count) as pool:
            try:
                while waiting or running:
                    while waiting and len(running) < count:
                        running[pool.submit(_attempt, waiting[0][1], _heed_parent)] = waiting[0]
                        waiting.popleft()
                    self._heed()
                    for future in wait(running, _HEED_EVERY_S, FIRST_COMPLETED).done:
                        result = future.result()
                        done(running.pop(future)[0], result)
            except BrokenProcessPool:
                pass
        return list(running.values())
