"""Pickles, and files that are whole or absent."""

import os
import secrets
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

from ._errors import SplineError

FORMAT_VERSION = 1

PathLike: TypeAlias = str | os.PathLike[str]


class Pickled:
    """A pickle holds the library's own saved form, and the attributes that `_kept` names, without the underscore."""

    _compiled: ClassVar[Any]
    _kept: ClassVar[tuple[str, ...]] = ()
    _model: Any

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: getattr(self, f"_{name}") for name in self._kept}
        return {"format_version": FORMAT_VERSION, "model": self._model.to_json(), **kept}

    def __setstate__(self, state: dict[str, Any]) -> None:
        version = state["format_version"]
        if version > FORMAT_VERSION:
            raise SplineError(f"the pickle has format version {version}, and this release reads {FORMAT_VERSION}")
        self._model = self._compiled.from_json(state["model"])
        for name in self._kept:
            setattr(self, f"_{name}", state[name])


def write_whole(path: PathLike, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
