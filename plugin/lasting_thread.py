"""A thread that never ends, in which coordinate systems are born.

QGIS caches each CRS with the PROJ context of the thread that first built it. When that thread ends, as a task's does
after 30 idle seconds, the CRS dies for every layer that shares it. The main thread would do, but it may be waiting for
the very task that asks.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import wraps
from queue import SimpleQueue
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_waiting: SimpleQueue[Callable[[], None]] = SimpleQueue()


def _serve(waiting: SimpleQueue[Callable[[], None]]) -> None:
    while True:
        waiting.get()()


# Not an executor, whose thread would end when the plugin is unloaded or upgraded.
_thread = threading.Thread(target=_serve, args=(_waiting,), name="standcarbon-crs", daemon=True)
_thread.start()


def in_lasting_thread(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """For any function that makes QGIS build a CRS: from a definition, or by opening a layer."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        if threading.current_thread() in (_thread, threading.main_thread()):
            return function(*arguments, **keywords)
        answer: Future[Returned] = Future()

        def work() -> None:
            try:
                answer.set_result(function(*arguments, **keywords))
            except BaseException as error:
                answer.set_exception(error)

        _waiting.put(work)
        return answer.result()

    return call
