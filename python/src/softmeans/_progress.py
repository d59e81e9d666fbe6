"""The progress of a fit."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from ._wording import snake_case

_REDRAW_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """Where a fit is. A function in `verbose` gets one at each step."""

    #: "reading", "loading", "seeding", "searching", "iterating" or "labelling".
    phase: str = "reading"
    #: The share of the phase that is done. It stays 0 where that cannot be told.
    done: float = 0
    #: The latest iteration and its run, counted from 1. Each restart or further stage is a run.
    run: int = 0
    iteration: int = 0
    max_iterations: int = 0
    objective: float | None = None
    #: The farthest that a center moved, relative to the data's spread. It is what `tol` bounds.
    shift: float | None = None

    def __str__(self) -> str:
        if self.phase not in ("searching", "iterating") or self.shift is None:
            return f"{self.phase} {self.done:.0%}" if self.done else self.phase
        return f"{self.phase}: run {self.run}, iteration {self.iteration}, shift {self.shift:.1e}"


class _Line:
    """One line on standard error that is drawn over, in a terminal or a notebook."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._began = self._drawn = time.monotonic()
        self._phase = ""
        self._width = 0

    def show(self, progress: Progress) -> None:
        if progress.phase != self._phase or time.monotonic() - self._drawn >= _REDRAW_SECONDS:
            self._phase = progress.phase
            self._draw(str(progress), "")

    def close(self) -> None:
        self._draw(f"ran for {time.monotonic() - self._began:.1f} s", "\n")

    def _draw(self, text: str, end: str) -> None:
        self._drawn = time.monotonic()
        self._width = max(self._width, len(text))
        print(f"\r{self._title}: {text:{self._width}}", end=end, file=sys.stderr, flush=True)


def _following(show: Callable[[Progress], object]) -> Callable[[dict[str, Any]], None]:
    latest = Progress()

    def follow(step: dict[str, Any]) -> None:
        nonlocal latest
        latest = replace(latest, **{snake_case(name): value for name, value in step.items()})
        show(latest)

    return follow


@contextmanager
def listening(
    verbose: bool | Callable[[Progress], object], title: str
) -> Iterator[Callable[[dict[str, Any]], None] | None]:
    """The listener to the engine's steps that the parameter `verbose` asks for, if any."""
    if callable(verbose) or not verbose:
        yield _following(verbose) if callable(verbose) else None
        return
    line = _Line(title)
    try:
        yield _following(line.show)
    finally:
        line.close()
