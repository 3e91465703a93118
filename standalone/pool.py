"""A batch's inputs on all cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from ..core.commands.job import Door
from ..core.commands.reporter import Reporter


def in_processes(function: Callable[..., Any], tasks: Sequence[Any], door: Door, workers: int) -> Iterator[Any]:
    """The results in the tasks' order; None for a task that crashed its process."""
    start = 0
    while start < len(tasks):
        for result in _until_a_crash(function, tasks[start:], door, workers):
            start += 1
            yield result
        if start < len(tasks):
            # Any running task may have been the cause, so the next is tried alone.
            yield next(iter(list(_until_a_crash(function, tasks[start : start + 1], door, 1))), None)
            start += 1


def _until_a_crash(function: Callable[..., Any], tasks: Sequence[Any], door: Door, workers: int) -> Iterator[Any]:
    # Spawned, as on Windows: a fork would copy the locks of GDAL's and numpy's threads.
    pool = ProcessPoolExecutor(min(workers, len(tasks)), multiprocessing.get_context("spawn"), _follow_the_parent)
    try:
        for future in [pool.submit(function, task, door, Reporter()) for task in tasks]:
            yield future.result()
    except BrokenProcessPool:
        return
    except BaseException:
        for process in multiprocessing.active_children():
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_the_parent() -> None:
    """Ctrl-C is the parent's to handle. A killed parent must not leave its workers waiting for ever."""

    def wait() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
