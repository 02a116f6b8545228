import doctest
import importlib
import pkgutil

import numpy as np
import pytest

import splines_rs as sp

MODULES = ["splines_rs", *(found.name for found in pkgutil.walk_packages(sp.__path__, "splines_rs."))]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch, root):
    (tmp_path / "samples").symlink_to(root / "samples")
    monkeypatch.chdir(tmp_path)


def test_the_examples_in_docstrings():
    runner, names = doctest.DocTestRunner(), set()
    for module in MODULES:
        for test in doctest.DocTestFinder().find(importlib.import_module(module), extraglobs={"np": np, "sp": sp}):
            if runner.run(test).attempted:
                names.add(test.name.split(".")[-1])
    assert runner.failures == 0
    records = {"Extremum", "SplineWarning", "SurfaceSummary", "TpsSummary"}
    assert set(sp.__all__) - records | {"grid", "surface", "to_geotiff", "SurfaceRegressor"} <= names


@pytest.mark.parametrize("page", ["python/README.md", "docs/python.md", "docs/scale.md"])
def test_the_examples_in_the_manual(root, page):
    # A closing fence would count as output.
    text = (root / page).read_text().replace("```", "\n")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert result.attempted > 0 and result.failed == 0
