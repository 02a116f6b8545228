"""The package's exception and its warning."""

import inspect
import os
import warnings
from collections.abc import Mapping, Sequence

MOST_LISTED = 10


class SplineError(ValueError):
    """Input that gives no result. `index` and `value` are the row, from zero, and the number at fault, or None.

    >>> try:
    ...     sp.Curve([0, 1, 2], [5, 6, np.inf])
    ... except sp.SplineError as error:
    ...     error.index, error.value
    (2, inf)
    """

    def __init__(self, message: str, index: int | None = None, value: float | None = None) -> None:
        super().__init__(message)
        self.index = index
        self.value = value


class SplineWarning(UserWarning):
    """A result that may not be what was meant."""


def warn(*messages: str) -> None:
    """Blames the nearest caller outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, SplineWarning, stacklevel=level)


def check_keywords(given: Mapping[str, object], known: type) -> None:
    """For keywords that are collected, and described by the TypedDict `known`."""
    if unknown := given.keys() - known.__annotations__.keys():
        raise TypeError(f"unexpected keyword {min(unknown)!r}; the options are {', '.join(known.__annotations__)}")


def listed(items: Sequence[object]) -> str:
    more = f" and {len(items) - MOST_LISTED} more" if len(items) > MOST_LISTED else ""
    return ", ".join(map(str, items[:MOST_LISTED])) + more
