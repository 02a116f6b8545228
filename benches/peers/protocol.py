"""How a Python peer talks to `cargo xtask bench`.

Usage: SCRIPT JOB FOLDER. FOLDER holds the inputs as raw little-endian doubles. The script prepares the job and
prints a line that describes it. Then, for each line on standard input, it runs the job, writes the answer to
FOLDER/answer and prints the seconds taken. A job from file to file finds its files in the working directory.
"""

import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class Job:
    description: str
    timed: Callable[[], Any]
    # Turns the result of `timed` into the values at the queries, off the clock.
    answer: Callable[[Any], Array] = np.asarray


def load(name: str) -> Array:
    return np.fromfile(Path(sys.argv[2]) / name, dtype="<f8")


def taken(read: Callable[[str], Any], name: str) -> Any:
    """Reads a job's result and removes it, so that the next run does not pay for that."""
    result = read(name)
    Path(name).unlink()
    return result


def run(job: Job) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job.timed()
    return time.perf_counter() - start, result


def serve(jobs: Mapping[str, Callable[[], Job]]) -> None:
    job = jobs[sys.argv[1]]()
    print(job.description, flush=True)
    for _ in sys.stdin:
        seconds, result = run(job)
        job.answer(result).astype("<f8").tofile(Path(sys.argv[2]) / "answer")
        print(seconds, flush=True)
