"""The package's error and warnings."""

import inspect
import warnings
from pathlib import Path

_PACKAGE = Path(__file__).parent


class InputError(ValueError):
    """The input cannot be used. The message names the argument, the row and the remedy."""


class FitWarning(UserWarning):
    """A result could be computed, but should not be trusted as it stands."""


class InputWarning(UserWarning):
    """The input could be read, but something in it was left out or had to be assumed."""


def warn(message: str, category: type[Warning] = FitWarning) -> None:
    """Raise a warning that points at the user's line, however deep in the package we are."""
    frame, level = inspect.currentframe(), 1
    while frame and _is_inside(frame.f_code.co_filename):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _is_inside(file: str) -> bool:
    return Path(file).is_relative_to(_PACKAGE) or Path(file).name == "contextlib.py"  # decorators
