"""Keeps a task thread's Python state from one run to the next.

QGIS reuses its threads, and Python drops a thread's state after each run. scipy's and matplotlib's compiled modules
remember the state under which the first of them was imported, so a later import on that thread would crash QGIS.
"""

import ctypes
import threading

_this_thread = threading.local()


def keep_thread_state() -> None:
    if not getattr(_this_thread, "is_kept", False):
        # Never released, which is what keeps it.
        ctypes.pythonapi.PyGILState_Ensure()
        _this_thread.is_kept = True
