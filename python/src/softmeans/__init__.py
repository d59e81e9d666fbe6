"""Fuzzy and possibilistic clustering, as scikit-learn estimators."""

from importlib.metadata import version

from . import _estimators
from ._client import shutdown
from ._data import File
from ._errors import DeviceError, EngineError, InputError, SoftmeansWarning
from ._estimator import Estimator, load
from ._estimators import *  # noqa: F403
from ._progress import Progress
from ._report import Report

__version__ = version("softmeans")
__all__ = [
    "DeviceError",
    "EngineError",
    "Estimator",
    "File",
    "InputError",
    "Progress",
    "Report",
    "SoftmeansWarning",
    "load",
    "shutdown",
]
__all__ += _estimators.__all__

# Pickles and help then name each of them by its public place.
for _name in __all__:
    globals()[_name].__module__ = __name__
