"""Calls to the one engine that a Python process has. It starts with the first call."""

from __future__ import annotations

import atexit
import contextlib
import os
import threading
from collections.abc import Callable, Mapping
from queue import Empty
from typing import Any

from ._errors import SoftmeansWarning, error_of, warn, warning_of
from ._process import EngineProcess, Inbox

#: On Windows, Ctrl-C does not end a wait, so a long one is taken in steps.
_WAIT_SECONDS = 0.2

_engine: EngineProcess | None = None
_starting = threading.Lock()


def _running_engine() -> EngineProcess:
    global _engine
    with _starting:
        if _engine is not None and _engine.has_ended():
            ended, _engine = _engine, None
            notice = SoftmeansWarning(f"The softmeans engine is started again, since it {ended.ending}")
            notice.code = "engine-ended"
            warn(notice)
        if _engine is None:
            _engine = EngineProcess()
        return _engine


def _forget(engine: EngineProcess | None) -> None:
    global _engine
    with _starting:
        if _engine is engine:
            _engine = None


def shutdown() -> None:
    """Ends the engine, which frees its memory. The next call starts it again, and fitted estimators stay usable."""
    engine = _engine
    _forget(engine)
    if engine is not None:
        engine.stop()


def _after_fork() -> None:
    global _engine, _starting
    if _engine is not None:
        _engine.disown()
    _engine, _starting = None, threading.Lock()


atexit.register(shutdown)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def _next_message(inbox: Inbox) -> dict[str, Any] | None:
    while True:
        with contextlib.suppress(Empty):
            return inbox.get(timeout=_WAIT_SECONDS)


def call(
    name: str,
    arguments: Mapping[str, Any],
    on_warning: Callable[[SoftmeansWarning], object] = warn,
    on_progress: Callable[[dict[str, Any]], object] | None = None,
) -> Any:
    """The result of a call. Any exception while it waits, such as Ctrl-C, cancels it."""
    engine = _running_engine()
    is_file = arguments.get("data", {}).get("kind") == "file"
    number, inbox = engine.open_call()
    try:
        engine.send({"id": number, "call": name, "progress": on_progress is not None, **arguments})
        while (message := _next_message(inbox)) is not None:
            if "result" in message:
                return message["result"]
            if "error" in message:
                raise error_of(message["error"], is_file)
            if "warning" in message:
                on_warning(warning_of(message["warning"], is_file))
            elif on_progress:
                on_progress(message["progress"])
        _forget(engine)
        raise engine.failure()
    except BaseException:
        engine.send({"id": number, "call": "cancel"})
        raise
    finally:
        engine.close_call(number)
