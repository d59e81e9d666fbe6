"""Parameters as the options of a call."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from ._errors import InputError


def plain(name: str, value: Any) -> Any:
    """The value of a parameter as JSON can hold it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(name, own) for key, own in value.items()}
    if isinstance(value, list | tuple | range | set):
        return [plain(name, own) for own in value]
    if isinstance(value, np.generic):
        return plain(name, value.item())
    if hasattr(value, "__array__"):
        return plain(name, np.asarray(value).tolist())
    if isinstance(value, float) and not math.isfinite(value):
        # JSON has no such numbers. As words they still mark missing values, and other options refuse them by name.
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if name == "metric" and callable(value):
        raise InputError('The engine cannot call a function of Python. Pass its distances, with metric="precomputed".')
    raise InputError(f"{name} is {value!r}, which is no number, text, list or dict.")


def seed_of(random_state: Any) -> int:
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    return int(check_random_state(random_state).randint(2**31 - 1))
