"""Pickles, and the files that the programs share."""

import copy
import gzip
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal

import splines_rs as sp

POINTS = np.array([[0, 0], [9, 1], [2, 8], [8, 9], [5, 4], [1, 5]], float)
PLANE = POINTS @ (2, 3) + 1


def content(path):
    """A key that is absent means null."""
    return json.loads(path.read_text(), object_hook=lambda keys: {k: v for k, v in keys.items() if v is not None})


def test_every_model_pickles_bit_for_bit(press):
    t, values = np.arange(6.0), np.array([3, 1, 4, 1, 5, 9.0])
    for model, at in [
        (sp.Tps(POINTS, values[:, None], 0), POINTS / 2),
        (sp.Surface(POINTS, values), POINTS / 2),
        (sp.Curve(t, values * 39, outside="nan", angles=True), t * 1.1),
        (sp.Ring(t, POINTS, 6), t * 1.1),
        (sp.Warp(POINTS, POINTS + values[:, None] / 9), POINTS / 2),
        (press, [[10, 20, 30, 40]]),
    ]:
        for twin in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model)):
            assert type(twin) is type(model)
            assert_array_equal(twin(at), model(at), strict=True)


def test_pickles_of_format_1_open():
    """Each was fitted to a plane or a line, or is checked at its own data."""
    models = pickle.loads((Path(__file__).parent / "fixtures/format-1.pickle").read_bytes())
    assert_allclose(models["Tps"]([[3, 3]]), [16.0], strict=True)
    assert_allclose(models["Surface"](POINTS), PLANE[:, None], atol=1e-3, strict=True)
    assert_allclose(models["Curve"]([0.75, 2]), [20, np.nan])
    assert_allclose(models["Ring"]([6, 30]), [2, 2])
    assert_allclose(models["Warp"]([3, 3]), [106, 94])
    assert_allclose(models["Printer"]([50, 50, 50]), [52, 0, 0], atol=1e-3)


def test_a_later_pickle_is_refused_by_its_number():
    curve = sp.Curve([0, 1], [0, 1])
    with pytest.raises(sp.SplineError, match="format version 2"):
        curve.__setstate__(curve.__getstate__() | {"format_version": 2})


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("stem", "kind", "other"), [("model", sp.Tps, sp.Surface), ("surface-model", sp.Surface, sp.Tps)]
)
def test_released_model_files_open_whole(root, tmp_path, stem, kind, other, version):
    path = root / f"crates/spline-cli/tests/fixtures/{stem}-format-{version}.json"
    (tmp_path / "packed.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert type(sp.load(tmp_path / "packed.gz")) is kind
    kind.load(path).save(tmp_path / "again.json")
    assert content(tmp_path / "again.json") == content(path)
    with pytest.raises(sp.SplineError, match="holds a"):
        other.load(path)


def test_a_failed_save_leaves_nothing(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(OSError, match="taken'$"):
        sp.Tps(POINTS, PLANE, 0).save(tmp_path / "taken")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


@pytest.mark.filterwarnings("ignore:the best smoothing")
@pytest.mark.parametrize(("kind", "flags"), [(sp.Tps, []), (sp.Surface, ["--auto"])])
def test_the_programs_and_python_agree(program, tmp_path, terrain, kind, flags):
    terrain[:400].to_csv(tmp_path / "data.csv", index=False)
    program("splines", "fit", "data.csv", "-o", "theirs.json", *flags)
    ours = kind(terrain[["easting", "northing"]][:400], terrain.elevation[:400])
    ours.save(tmp_path / "ours.json")
    assert_allclose(sp.load(tmp_path / "theirs.json")(terrain), ours(terrain), rtol=1e-9)
    predicted = pd.read_csv(io.StringIO(program("splines", "predict", "ours.json", "data.csv")))
    assert_allclose(predicted.iloc[:, -1], ours(terrain[:400]), rtol=1e-9)
    program(
        "splines",
        "grid",
        "ours.json",
        "--cell",
        250,
        "--mask",
        "auto",
        "--bounds",
        "725000,4030000,765000,4075000",
        "-o",
        "grid.tif",
    )
    with rasterio.open(tmp_path / "grid.tif") as raster:
        assert_allclose(
            raster.read(1),
            ours.grid((725_000, 4_030_000, 765_000, 4_075_000), cell=250, mask="auto"),
            atol=2e-6 * np.ptp(terrain.elevation),
        )


def test_a_profile_is_the_programs(program, tmp_path, root, press, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    options = ["--icc", 4, "--ink-limit", 280, "--description", "Coated"]
    program("colorfit", "profile", root / "samples/FOGRA39L.ti3", "-o", "press.icc", *options)
    assert press.profile(icc=4, ink_limit=280, description="Coated") == (tmp_path / "press.icc").read_bytes()
    assert_allclose(sp.Printer.from_files(tmp_path / "press.icc").lab, press.lab, atol=1e-3)
