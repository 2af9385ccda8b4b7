"""The JVM inside this process: starting it, and calling it so that Ctrl-C still works."""

import errno
import locale
import os
import re
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

import jpype

from vantageknn._errors import VantageError
from vantageknn._fork import refuse_if_forked
from vantageknn._installation import HOME, VECTOR_MODULE, find_java
from vantageknn._spelling import respell

T = TypeVar("T")

_starting = threading.Lock()
_started = False


def start() -> None:
    """Starts the JVM, or adds the jars to one that other code has started."""
    global _started
    refuse_if_forked()
    with _starting:
        if not _started:
            jars = sorted(str(jar) for jar in (HOME / "lib").glob("*.jar"))
            if jpype.isJVMStarted():
                for jar in jars:
                    jpype.addClassPath(jar)
            else:
                _launch(jars)
            _started = True


def _launch(jars: list[str]) -> None:
    found = find_java()
    # -Xrs and interrupt=True leave all signal handlers to Python.
    options = ["-Xrs", "-XX:-UsePerfData", "--enable-native-access=ALL-UNNAMED"]
    if "RAM" not in os.environ.get("JAVA_TOOL_OPTIONS", ""):
        options.append("-XX:MaxRAMPercentage=75")
    if _has_huge_pages():
        # Otherwise the kernel's page faults take a third of the time of a large build.
        options.append("-XX:+UseTransparentHugePages")
    if found.has_vector_module:
        options.append(f"--add-modules={VECTOR_MODULE}")
    with _without_notice(b"WARNING: Using incubator modules"), _utf8_locale():
        jpype.startJVM(*options, jvmpath=found.library, classpath=[*jars, jpype.getClassPath()], interrupt=True)
    if threading.current_thread() is not threading.main_thread():
        # Java would wait at exit for the thread that started it. This one comes back as a daemon.
        java("java.lang.Thread").detach()


def _has_huge_pages() -> bool:
    """Whether Linux gives huge pages to a process that asks. Where it does not, Java would print a warning."""
    try:
        return "[madvise]" in Path("/sys/kernel/mm/transparent_hugepage/enabled").read_text()
    except OSError:
        return False


@contextmanager
def _utf8_locale() -> Iterator[None]:
    """Makes a JVM that starts now encode file names as UTF-8, if Python does.

    Java takes that encoding from the locale, and has no option for it. Under cron or in a container the locale is
    often C, or one that is not installed. Python then falls back to UTF-8, but Java falls back to ASCII.
    """
    if sys.platform != "linux" or sys.getfilesystemencoding() != "utf-8":
        yield
        return
    active, variable = locale.setlocale(locale.LC_ALL), os.environ.get("LC_ALL")
    try:
        # The empty name stands for the environment's own locale.
        if chosen := next(filter(_is_utf8, ("", "C.UTF-8", "en_US.UTF-8")), ""):
            os.environ["LC_ALL"] = chosen
        yield
    finally:
        locale.setlocale(locale.LC_ALL, active)
        if variable is None:
            os.environ.pop("LC_ALL", None)
        else:
            os.environ["LC_ALL"] = variable


def _is_utf8(name: str) -> bool:
    try:
        locale.setlocale(locale.LC_ALL, name)
    except locale.Error:
        return False
    return locale.getencoding() == "UTF-8"


@contextmanager
def _without_notice(notice: bytes) -> Iterator[None]:
    """Drops a line that the JVM prints as it starts, which no option turns off."""
    if sys.__stderr__ is None:
        yield
        return
    with tempfile.TemporaryFile() as held, open(os.dup(2), "wb") as stderr:
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr.fileno(), 2)
            held.seek(0)
            stderr.writelines(line for line in held if not line.startswith(notice))


@cache
def java(name: str) -> Any:
    """A class of the JVM, which must have started."""
    return jpype.JClass(name)


def java_path(path: Path) -> Any:
    """The same file as a Java `Path`. It is refused if Java would encode the name as other bytes than Python does."""
    encoding = str(java("java.lang.System").getProperty("sun.jnu.encoding"))
    with suppress(UnicodeError):
        # On Windows, both pass names to the system as Unicode.
        if sys.platform == "win32" or str(path).encode(encoding) == os.fsencode(path):
            return java("java.io.File")(str(path)).toPath()
    raise VantageError(
        f"Java cannot spell the path {str(path)!r}, as it encodes file names in {encoding}; use another name, or set"
        " LC_ALL to a locale that can spell it, such as C.UTF-8, before Python starts"
    )


def call(work: Callable[[], T]) -> T:
    """Runs Java code, and raises its failures as Python's.

    Python hears Ctrl-C only on the main thread and only outside Java, so that thread hands its work to another.
    """
    global _helper
    start()
    if threading.current_thread() is not threading.main_thread():
        return _translated(work)
    helper = _helper = _helper or _Helper()
    outcome: Future[T] = Future()
    try:
        helper.jobs.put((work, outcome))
        while not outcome.done():
            # Windows delivers no signal during a wait. Any exception here comes from a signal's handler.
            wait([outcome], timeout=0.1)
    except BaseException:
        _helper = None
        helper.abandon()
        raise
    return outcome.result()


def _translated(work: Callable[[], T]) -> T:
    try:
        return work()
    except java("org.vantageknn.VantageException") as error:
        message = respell(str(error.getMessage()))
        raise VantageError(re.sub(r"(?<= is )(-?)Infinity", r"\1inf", message)) from None
    except java("java.nio.file.NoSuchFileException") as error:
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(error.getFile())) from None
    except java("java.io.IOException") as error:
        raise OSError(str(error)) from None
    except java("java.lang.OutOfMemoryError"):
        raise MemoryError(
            "Java's heap is full; JAVA_TOOL_OPTIONS=-Xmx16g, set before Python starts, sizes it"
        ) from None


class _Helper:
    """The thread that enters Java for the main one."""

    def __init__(self) -> None:
        self.jobs: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._in_java: Future[Any] = Future()
        threading.Thread(target=self._serve, name="vantage", daemon=True).start()

    def abandon(self) -> None:
        """Interrupts the work, and lets the thread end after it."""
        self.jobs.put(None)
        self._in_java.add_done_callback(lambda thread: thread.result().interrupt())

    def _serve(self) -> None:
        threads = java("java.lang.Thread")
        threads.attachAsDaemon()
        self._in_java.set_result(threads.currentThread())
        while self._serve_one():
            pass
        threads.detach()

    def _serve_one(self) -> bool:
        """A method of its own, so that an idle thread holds on to no array."""
        job = self.jobs.get()
        if job is None:
            return False
        work, outcome = job
        try:
            outcome.set_result(_translated(work))
        except Exception as error:  # noqa: BLE001 - the main thread raises it
            outcome.set_exception(error)
        return True


_helper: _Helper | None = None
