"""Detects a process that was forked after Java had started. Java's threads do not survive a fork, so a call would hang."""

import gc
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from vantageknn._errors import VantageError

# Threads that a running JVM always has: HotSpot's own, and one that Java's library starts on any JVM.
JAVA_THREADS = {b"VM Thread\n", b"Common-Cleaner\n"}

_forked = False


def refuse_if_forked() -> None:
    if _forked:
        raise VantageError(
            "this process was forked after Java had started, and Java does not survive that; use `n_jobs`, joblib,"
            ' or multiprocessing.get_context("spawn")'
        )


def is_forked() -> bool:
    return _forked


def _java_has_started() -> bool:
    """JPype is not imported for this, as it takes time and PySpark's users do not need it."""
    return "jpype" in sys.modules and bool(sys.modules["jpype"].isJVMStarted())


def _note_fork() -> None:
    global _forked
    if _java_has_started():
        _forked = True
        # When memory grows, JPype's callback asks Java to collect garbage too, and would wait for ever.
        gc.callbacks[:] = [each for each in gc.callbacks if getattr(each, "__module__", None) != "_jpype"]
        # A pool ends its workers with SIGTERM. Java's handler would pass it to a thread that is gone, and the pool would
        # wait for ever. Only the main thread may set a handler.
        with suppress(ValueError):
            signal.signal(signal.SIGTERM, signal.getsignal(signal.SIGTERM) or signal.SIG_DFL)


def _lacks_java_threads() -> bool:
    """Only Linux lists a process's threads, and only there do pools fork by default."""
    names = set()
    for thread in Path("/proc/self/task").glob("*"):
        try:
            names.add((thread / "comm").read_bytes())
        except (FileNotFoundError, ProcessLookupError):
            continue  # The thread has just ended.
    return bool(names) and names.isdisjoint(JAVA_THREADS)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)
# A pool's worker may be the first to import this package, when it is too late for the hook.
if _java_has_started() and _lacks_java_threads():
    _note_fork()
