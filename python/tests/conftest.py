import os
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import splines_rs as sp

ROOT = Path(__file__).parents[2]


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def terrain():
    return pd.read_csv(ROOT / "samples/terrain.csv")


@pytest.fixture(scope="session")
def press():
    with warnings.catch_warnings(action="ignore", category=sp.SplineWarning):
        return sp.Printer.from_files(ROOT / "samples/FOGRA39L.ti3")


@pytest.fixture
def program(tmp_path):
    """Runs `splines` or `colorfit` in the test's folder, from the build that `cargo test --workspace` leaves."""
    folder = Path(os.environ.get("SPLINES_PROGRAMS", ROOT / "target/debug")).resolve()
    if not (folder / "splines").exists():
        if "SPLINES_PROGRAMS" in os.environ:
            pytest.fail(f"{folder} has no programs")
        pytest.skip("the programs are not built")

    def run(name, *arguments):
        done = subprocess.run(
            [folder / name, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
