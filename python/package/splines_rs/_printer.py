"""Printer models and ICC profiles."""

import os
import time
from pathlib import Path
from typing import Any, Literal, Self, TypeAlias, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, rows, table, thread_count
from ._errors import SplineError, check_keywords, listed, warn
from ._saved import PathLike, Pickled

Method: TypeAlias = Literal["auto", "tps", "local"]
Intent: TypeAlias = Literal["perceptual", "relative", "saturation", "absolute"]


class Inks(TypedDict, total=False):
    source: PathLike | bytes
    ink_limit: float | None
    black_limit: float | None
    gcr: float | None
    black_start: float | None


class Printer(Pickled):
    """A printer's colour for any device values, as `colorfit` models it.

    device: (patches, 3) RGB or (patches, 4) CMYK, in percent.
    lab: (patches, 3), their measured CIELAB.
    method: "auto" is a spline behind a curve for each ink, without misread patches; "tps" and "local" are Sharma and
        Shaw's.

    >>> press = sp.Printer.from_files("samples/FOGRA39L.ti3")
    >>> press.space, press([0, 0, 0, 0]).round() + 0
    ('CMYK', array([95.,  0., -2.]))
    """

    _compiled = _core.Printer
    _model: _core.Printer

    def __init__(
        self, device: ArrayLike, lab: ArrayLike, *, method: Method = "auto", threads: int | None = None
    ) -> None:
        amounts = table("device", device)
        if amounts.shape[1] not in (3, 4):
            raise SplineError(f"device must have 3 columns for RGB or 4 for CMYK, not {amounts.shape[1]}")
        self._model = _core.Printer.fit(amounts, table("lab", lab), method, thread_count(threads))
        self._warn_of_suspects()

    @classmethod
    def from_files(
        cls,
        *paths: PathLike | list[PathLike],
        condition: Literal["M0", "M1", "M2", "M3"] | None = None,
        brightener: float | None = None,
        method: Method = "auto",
        threads: int | None = None,
    ) -> Self:
        """From CGATS, .ti3, CxF3, CSV or .xlsx files of one printer, or from a profile that holds its measurements.

        condition: which measurements to take, where the files have several.
        brightener: compensate for optical brighteners, from spectra, and keep this percentage of their glow.
        """
        names = [path for entry in paths for path in (entry if isinstance(entry, list | tuple) else [entry])]
        if not names:
            raise SplineError("give at least one file")
        if isinstance(brightener, bool):
            brightener = 0.0 if brightener else None
        files = [(os.fspath(name), Path(name).read_bytes()) for name in names]
        printer = cls.__new__(cls)
        printer._model, doubts = _core.Printer.read(files, condition, brightener, method, thread_count(threads))
        warn(*doubts)
        printer._warn_of_suspects()
        return printer

    def __repr__(self) -> str:
        return f"<Printer of {len(self.lab)} {self.space} patches>"

    @property
    def space(self) -> str:
        """RGB or CMYK."""
        return self._model.space()

    @property
    def device(self) -> Floats:
        """The patches' device values, in percent."""
        return self._model.device()

    @property
    def lab(self) -> Floats:
        """The patches' measured colours."""
        return self._model.lab()

    @property
    def suspects(self) -> list[int]:
        """The rows that were set aside as misread."""
        return [row for row, _ in self._model.suspects()]

    def __call__(self, device: ArrayLike, *, threads: int | None = None) -> Floats:
        """The CIELAB of device values in percent, which lie along the last axis."""
        amounts, shape = rows("device", device, len(self.space))
        out = np.empty((len(amounts), 3))
        self._model.eval(amounts, out, thread_count(threads, len(amounts)))
        return out.reshape(*shape, 3)

    def leave_one_out(self, *, threads: int | None = None) -> Floats:
        """Each patch's colour, as predicted without it."""
        return self._model.leave_one_out(thread_count(threads))

    def separate(
        self, lab: ArrayLike, intent: Intent = "relative", *, threads: int | None = None, **inks: Unpack[Inks]
    ) -> Floats:
        """The device values that print `lab`. Each call inverts the model again, so pass all colours at once.

        `profile` has the options about ink.

        >>> press = sp.Printer.from_files("samples/FOGRA39L.ti3")
        >>> press(press.separate([60, 20, 20], "absolute")).round()
        array([60., 20., 20.])
        """
        colours, shape = rows("lab", lab, 3)
        found = self._model.separate(colours, intent, self._inks(inks), thread_count(threads))
        return found.reshape(*shape, len(self.space))

    def profile(
        self,
        *,
        description: str = "Printer profile",
        copyright: str | None = None,
        icc: Literal[2, 4] = 2,
        measurements: bool = True,
        threads: int | None = None,
        **inks: Unpack[Inks],
    ) -> bytes:
        """The content of an .icc file, as `colorfit profile` writes it. SOURCE_DATE_EPOCH fixes its date.

        measurements: embed them.
        source: the gamut that the perceptual and saturation intents compress: "srgb", the default, "adobe-rgb",
            "display-p3", or a profile's path or bytes.
        ink_limit, black_limit: the most of C + M + Y + K, and of K, in percent.
        gcr: how early black replaces grey, from 0 to 1.
        black_start: greys lighter than this get no black; 0 is the paper, and 40 is L* 60.

        >>> sp.Printer.from_files("samples/FOGRA39L.ti3").profile(ink_limit=280)[12:24]
        b'prtrCMYKLab '
        """
        fixed = os.environ.get("SOURCE_DATE_EPOCH", "")
        label = {
            "icc": str(icc),
            "description": description,
            "copyright": copyright,
            "created": time.gmtime(int(fixed) if fixed.isdigit() else None)[:6],
            "measurements": bool(measurements),
        }
        return self._model.profile(self._inks(inks), label, thread_count(threads))

    def _inks(self, inks: Inks) -> dict[str, Any]:
        check_keywords(inks, Inks)
        if self.space == "RGB":
            given = [name for name, value in inks.items() if name != "source" and value is not None]
            warn(*(f"{name} has no effect on an RGB printer" for name in given))
        source = inks.get("source", "srgb")
        if isinstance(source, os.PathLike) or (isinstance(source, str) and Path(source).suffix):
            source = Path(source).read_bytes()
        return {**dict.fromkeys(Inks.__optional_keys__), **inks, "source": source}

    def _warn_of_suspects(self) -> None:
        if ids := [name for _, name in self._model.suspects()]:
            warn(f"these patches are set aside as misread: {listed(ids)}")
