"""The interpreter's lock, signals and forks. Each wait is far longer than what it waits for: none is a timing."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import splines_rs as sp

# Minutes of work each.
ENDLESS = {
    "fit": "sp.Tps(random.random((300_000, 3)), random.random((300_000, 30)), threads={threads})",
    "grid": "sp.Tps(random.random((2000, 2)), random.random(2000), 1, order=3).grid(size=(20_000, 20_000), threads={threads})",
}


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("threads", [1, None])
@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_stops_long_work(work, threads):
    # The signal comes from a Python thread, which runs only if the work has released the lock.
    script = f"""
import numpy as np, os, signal, threading, traceback, splines_rs as sp
random = np.random.default_rng(0)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(2, os.kill, (os.getpid(), {int(signal.SIGINT)})).start()
try:
    {ENDLESS[work].format(threads=threads)}
except KeyboardInterrupt as stop:
    print(traceback.extract_tb(stop.__traceback__)[-1].line, sp.Curve([0, 1], [5, 7])(1))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=30, check=False)
    assert "_model" in done.stdout and done.stdout.endswith(" 7.0\n"), done.stdout + done.stderr


def test_python_runs_beside_the_work(random):
    points, ticks, is_done = random.random((2000, 2)), 0, threading.Event()

    def count():
        nonlocal ticks
        while not is_done.wait(0.001):
            ticks += 1

    interval = sys.getswitchinterval()
    # Now the lock changes hands only where it is released.
    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=count).start()
        sp.Tps(points, points[:, 0], 1, threads=1)
        assert ticks > 10
    finally:
        is_done.set()
        sys.setswitchinterval(interval)


def gridded(threads):
    points = np.random.default_rng(0).random((300, 2))
    return sp.Tps(points, np.sin(9 * points[:, 0]), 0, threads=1).grid(size=(900, 900), threads=threads)


def test_any_threads_give_the_same_bits():
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(gridded, [1, 2, None, None, 99])
    for other in others:
        assert_array_equal(other, first)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_threads_of_its_own():
    expected = gridded(None)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(gridded, [None]).get(60), expected)
