"""The engine's errors as exceptions, and its warnings as warnings."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Mapping
from typing import Any, TypeVar

from sklearn.exceptions import ConvergenceWarning

from ._wording import message_of, python_name


class _Diagnostic(Exception):
    #: The kind of fault, such as "missing-value".
    code: str = ""
    #: The parameter that is at fault, or else the first one that the message offers as a remedy.
    option: str | None = None
    #: Where the fault lies. Rows and unnamed columns count from 0.
    row: int | None = None
    column: int | str | None = None
    value: object = None


class InputError(_Diagnostic, ValueError):
    """The data, a parameter or a saved model cannot be used."""


class DeviceError(_Diagnostic, RuntimeError):
    """A back end is missing, or it or a disk failed."""


class EngineError(_Diagnostic, RuntimeError):
    """The engine could not be started, or it ended or failed during a call. The next call starts it again."""


class SoftmeansWarning(_Diagnostic, UserWarning):
    """Something about a result that its user should know. Its `code` says which kind."""


class NotConvergedWarning(SoftmeansWarning, ConvergenceWarning):
    """A fit reached `max_iter`. Filters of scikit-learn's own warning apply to it."""


_Kind = TypeVar("_Kind", bound=_Diagnostic)
_ERRORS: dict[str, type[_Diagnostic]] = {"input": InputError, "device": DeviceError}


def _made(kind: type[_Kind], sent: Mapping[str, Any], is_file: bool) -> _Kind:
    made = kind(message_of(sent, is_file))
    made.code = sent["code"]
    made.option = sent.get("option") and python_name(sent["option"])
    made.row = sent.get("row")
    made.column = sent.get("column")
    made.value = sent.get("value")
    return made


def error_of(sent: Mapping[str, Any], is_file: bool) -> Exception:
    return _made(_ERRORS.get(sent["kind"], EngineError), sent, is_file)


def warning_of(sent: Mapping[str, Any], is_file: bool) -> SoftmeansWarning:
    return _made(NotConvergedWarning if sent["code"] == "not-converged" else SoftmeansWarning, sent, is_file)


def warn(warning: SoftmeansWarning) -> None:
    """Warns at the line of the user's own code that made the call."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("softmeans", "sklearn"):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
