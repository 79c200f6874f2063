"""Argument checks for public functions. Each takes numbers or arrays by keyword."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hazard._errors import InputError


def require_finite(**values: ArrayLike) -> None:
    """Refuse NaN and infinity."""
    _require(values, np.isfinite, "a finite number")


def require_positive(**values: ArrayLike) -> None:
    """Refuse anything but finite numbers above zero.

    >>> require_positive(thickness_m=[2.0, -1.5])
    Traceback (most recent call last):
    hazard._errors.InputError: thickness_m must be above 0, not -1.5
    """
    _require(values, lambda value: value > 0, "above 0")


def require_non_negative(**values: ArrayLike) -> None:
    """Refuse anything but finite numbers from zero up."""
    _require(values, lambda value: value >= 0, "0 or more")


def require_between(low: float, high: float, /, **values: ArrayLike) -> None:
    """Refuse anything outside the closed range from ``low`` to ``high``."""
    _require(values, lambda value: (value >= low) & (value <= high), f"from {low:g} to {high:g}")


def _require(values: dict[str, ArrayLike], holds: Callable[[Any], Any], wanted: str) -> None:
    for name, value in values.items():
        if isinstance(value, float) and math.isfinite(value) and holds(value):
            continue  # a source model has many thousands of plain numbers
        array = np.atleast_1d(value)
        allowed = np.isfinite(array) & holds(array)
        if not allowed.all():
            raise InputError(f"{name} must be {wanted}, not {array[~allowed][0]:g}")
