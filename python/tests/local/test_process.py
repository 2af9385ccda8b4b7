"""What shows only in a process of its own: finding Java, signals, forks, locales and a JVM that another library started."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from vantageknn import VantageError, _installation

# A search of `many` would run for many minutes. Each signal is sent once the helper has begun it, and must end the helper.
SCRIPT = """
import os, signal, threading
import numpy as np
from vantageknn import NearestNeighbors, _index

rows = np.random.default_rng(0).random((5000, 64))
model = NearestNeighbors(metric="lp:0.3", n_jobs=2).fit(rows)
many = np.tile(rows[:, ::-1].astype("f4"), (40, 1))

def time_out(*unused):
    raise TimeoutError("the user's own")

signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGALRM, time_out)
for number in (signal.SIGINT, signal.SIGALRM):
    def interrupting(queries, original=_index.to_java):
        _index.to_java = original
        threading.Timer(0.2, os.kill, (os.getpid(), number)).start()
        return original(queries)

    (helper,) = (thread for thread in threading.enumerate() if thread.name == "vantage")
    _index.to_java = interrupting
    try:
        model.kneighbors(many)
    except (KeyboardInterrupt, TimeoutError) as error:
        helper.join()
        print(repr(error))
    print(model.kneighbors(rows[7:8], 1, False), flush=True)
"""

# Prints what the caller gets. A worker that died or hangs shows as multiprocessing's TimeoutError.
POOLS = """
import multiprocessing

def in_pool(method, work, *arguments):
    with multiprocessing.get_context(method).Pool(1) as pool:
        try:
            print(pool.apply_async(work, arguments).get(60), flush=True)
        except Exception as error:
            print(type(error).__name__, error, flush=True)

def first_fit():
    from vantageknn import NearestNeighbors
    return NearestNeighbors(1).fit([[1, 9], [9, 1]]).kneighbors([[8, 2]], return_distance=False)
"""
FORKED = "VantageError this process was forked after Java had started"
TEXT_IDS = Path(__file__).parent / "released" / "2bb895e" / "text-ids"


def run(script, folder, **variables):
    """The lines that a script prints, in a process that has no Java options and only the given locale."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if ("JAVA" not in name or name == "JAVA_HOME") and not name.startswith(("LC_", "LANG"))
    }
    done = subprocess.run(
        [sys.executable, "-W", "ignore::DeprecationWarning", "-W", "ignore:X does not have", "-c", script],
        cwd=folder,
        env=kept | variables,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_starts_in_silence_and_heeds_ctrl_c_and_an_alarm(tmp_path):
    assert run(SCRIPT, tmp_path) == ["KeyboardInterrupt()", "[[7]]", 'TimeoutError("the user\'s own")', "[[7]]"]


def test_the_caller_of_a_pool_gets_an_answer_or_an_error(tmp_path):
    shutil.copytree(TEXT_IDS, tmp_path / "index")
    script = """
from vantageknn import NearestNeighbors
in_pool("fork", first_fit)
model = NearestNeighbors(1).fit([[1, 9], [9, 1]])
in_pool("fork", model.kneighbors, [[8, 2]])
in_pool("fork", first_fit)
opened = NearestNeighbors.load("index", n_neighbors=1)
open("index/another-file", "w").close()
in_pool("spawn", opened.kneighbors, [[8, 2]])
"""
    before_java, passed, fitted, changed = run(POOLS + script, tmp_path)
    assert before_java == "[[1]]"
    assert passed.startswith(FORKED) and fitted.startswith(FORKED)
    assert changed.startswith("VantageError the index in") and "has changed since it was pickled" in changed


START_JAVA = f"""
import jpype
jpype.startJVM(jvmpath={str(_installation.find_java().library)!r}, convertStrings=True)
"""


def test_a_fork_is_refused_when_another_library_started_java(tmp_path):
    script = """
in_pool("fork", first_fit)
import vantageknn
in_pool("fork", first_fit)
print(first_fit())
"""
    imported_late, imported_early, in_parent = run(START_JAVA + POOLS + script, tmp_path)
    assert imported_late.startswith(FORKED) and imported_early.startswith(FORKED)
    assert in_parent == "[[1]]"


def test_a_forked_worker_can_be_terminated_though_java_handles_that_signal(tmp_path):
    script = """
import multiprocessing, time
import vantageknn
context = multiprocessing.get_context("fork")
ready = context.Event()
worker = context.Process(target=lambda: (ready.set(), time.sleep(60)))
worker.start()
ready.wait()
worker.terminate()
worker.join()
print(worker.exitcode)
"""
    assert run(START_JAVA + script, tmp_path) == ["-15"]


def test_a_java_that_converts_strings_gives_the_same_answers(tmp_path):
    script = f"""
import pickle
from vantageknn import NearestNeighbors
model = pickle.loads(pickle.dumps(NearestNeighbors.load({str(TEXT_IDS)!r}, n_neighbors=3)))
print(model.ids(model.kneighbors([[8, 2]])[1]).tolist(), model.metric, model.side)
"""
    assert run(START_JAVA + script, tmp_path) == ["[['東京', '007', 'Zürich']] kl left"]


SAVE = """
import locale, os
from vantageknn import NearestNeighbors, VantageError
before = os.environ.get("LC_ALL"), locale.setlocale(locale.LC_ALL)
model = NearestNeighbors(1).fit([[1, 9], [9, 1]])
try:
    model.save("modèle.bin")
    print(NearestNeighbors.load("modèle.bin").n_samples_fit_)
except VantageError as error:
    print(error)
print(before == (os.environ.get("LC_ALL"), locale.setlocale(locale.LC_ALL)))
"""


@pytest.mark.parametrize("variables", [{"LC_ALL": "C"}, {"LC_ALL": "xx_XX.UTF-8"}])
def test_accented_names_are_kept_under_any_locale(tmp_path, variables):
    (tmp_path / "été").mkdir()
    assert run(SAVE, tmp_path / "été", **variables) == ["2", "True"]
    assert os.listdir(tmp_path / "été") == ["modèle.bin"]


def test_a_name_that_another_librarys_java_cannot_spell_is_refused(tmp_path):
    refusal, _ = run(START_JAVA + SAVE, tmp_path, LC_ALL="C")
    assert "Java cannot spell the path" in refusal and "modèle.bin" in refusal
    assert os.listdir(tmp_path) == []


def java_home(folder, version):
    (folder / "lib" / "server").mkdir(parents=True)
    (folder / "lib" / "server" / "libjvm.so").touch()
    (folder / "release").write_text(f'JAVA_VERSION="{version}"\nMODULES="java.base"\n')
    return folder


@pytest.fixture
def only_old_java(tmp_path, monkeypatch):
    monkeypatch.setenv("JAVA_HOME", str(java_home(tmp_path / "old", "1.8.0_402")))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(_installation, "USUAL_HOMES", ())


def test_says_what_to_install(only_old_java):
    with pytest.raises(VantageError, match=r"needs Java 17 or later \(the one in .*old is Java 8\): install it"):
        _installation.find_java()


def test_passes_over_an_old_java_for_one_behind_a_shim(only_old_java, tmp_path):
    home = java_home(tmp_path / "new", "21.0.2")
    (tmp_path / "java").write_text(f"#!/bin/sh\necho '    java.home = {home}' >&2\n")
    (tmp_path / "java").chmod(0o755)
    found = _installation.find_java()
    assert (found.home, found.version, found.has_vector_module) == (home, 21, False)
