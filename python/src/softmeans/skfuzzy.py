"""scikit-fuzzy's `cmeans` and `cmeans_predict`, with its arguments and its tuples.

    from softmeans.skfuzzy import cmeans

As there, the data is features x samples, and the memberships are clusters x samples.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ._client import call
from ._data import float_matrix
from ._errors import InputError, SoftmeansWarning, warn
from ._protocol import Array

__all__ = ["cmeans", "cmeans_predict"]

_EPSILON = float(np.finfo(np.float64).eps)
#: What scikit-fuzzy's callers ask for or cannot change: few iterations, their own scaling, and centers without rows.
_UNTOLD = ("not-converged", "dominant-column", "long-tail", "unlike-training")


def _on_warning(warning: SoftmeansWarning) -> None:
    if warning.code not in _UNTOLD:
        warn(warning)


def _samples(data: Any, metric: str, maxiter: int) -> Array:
    if metric != "euclidean":
        raise InputError(
            f'metric is {metric!r}, but only "euclidean" is taken here: under another, a mean is not the best center. '
            'softmeans.FCM has metric="cosine" and others, with the right centers.'
        )
    if maxiter < 1:
        raise InputError(f"maxiter is {maxiter}. It must be 1 or more.")
    return float_matrix(np.asarray(data).T)


def _start(init: Any, seed: int | None, clusters: int, samples: int) -> Array:
    """The given memberships, or those that scikit-fuzzy draws for the same seed."""
    if init is None:
        draw = np.random.rand if seed is None else np.random.RandomState(seed).rand
        drawn = draw(clusters, samples)
        drawn /= drawn.sum(axis=0)
        return drawn
    start = np.asarray(init, dtype=np.float64)
    if start.shape != (clusters, samples):
        raise InputError(f"init has the shape {start.shape}. It must be clusters x samples: {(clusters, samples)}.")
    return start


def _weights(memberships: Array, m: float) -> Array:
    weights: Array = np.fmax(memberships, _EPSILON)
    weights /= weights.sum(axis=0)
    weights **= m
    return weights


def _fit(
    samples: Array,
    centers: Array,
    options: dict[str, Any],
    on_warning: Callable[[SoftmeansWarning], object],
    on_progress: Callable[[dict[str, Any]], object] | None = None,
) -> Any:
    data = {"kind": "matrix", "values": samples}
    arguments = {"algorithm": "fcm", "data": data, "options": {"init": centers.tolist(), **options}}
    return call("fit", arguments, on_warning, on_progress)


def _partition(model: Array, samples: Array) -> tuple[Array, Array]:
    arguments = {"model": model, "data": {"kind": "matrix", "values": samples}, "options": {"distances": True}}
    found = call("predict", arguments, _on_warning)
    return found["memberships"].astype(np.float64).T, np.fmax(found["distances"].astype(np.float64).T, _EPSILON)


def _partition_coefficient(memberships: Array) -> float:
    return float(np.einsum("ij,ij", memberships, memberships) / memberships.shape[1])


def cmeans(
    data: Any,
    c: int,
    m: float,
    error: float,
    maxiter: int,
    metric: str = "euclidean",
    init: Any = None,
    seed: int | None = None,
) -> tuple[Array, Array, Array, Array, Array, int, float]:
    """Fuzzy c-means from the memberships `init`, or from random ones.

    It gives the centers, the memberships, the start, the distances, the objective after each iteration, the number of
    iterations, and the partition coefficient. The centers stop when they move by less than `error` over the root of
    the number of samples, relative to the data's spread. The memberships then change by about `error`.
    """
    samples = _samples(data, metric, maxiter)
    start = _start(init, seed, c, len(samples))
    weights = _weights(start, m)
    # The engine starts from centers. It is the one to name a value that is not finite.
    centers = np.nan_to_num(weights @ samples / weights.sum(axis=1, keepdims=True), posinf=0, neginf=0)
    steps: list[dict[str, Any]] = []
    options = {"m": float(m), "maxIterations": int(maxiter) - 1, "tolerance": float(error) / math.sqrt(len(samples))}
    result = _fit(samples, centers, options, _on_warning, steps.append)
    memberships, distances = _partition(result["model"], samples)
    fields = result["fields"]
    objectives = np.array([*(step["objective"] for step in steps if "objective" in step), fields["objective"]])
    coefficient = _partition_coefficient(memberships)
    return fields["centers"], memberships, start, distances, objectives, len(objectives), coefficient


def cmeans_predict(
    test_data: Any,
    cntr_trained: Any,
    m: float,
    error: float,
    maxiter: int,
    metric: str = "euclidean",
    init: Any = None,
    seed: int | None = None,
) -> tuple[Array, Array, Array, Array, int, float]:
    """The memberships of new samples in given centers. It gives what `cmeans` does, without the centers."""
    samples = _samples(test_data, metric, maxiter)
    centers = float_matrix(cntr_trained)
    start = _start(init, seed, len(centers), len(samples))
    model = _fit(centers, centers, {"m": float(m), "maxIterations": 0}, lambda _: None)["model"]
    memberships, distances = _partition(model, samples)
    # The first iteration goes from the start to the answer, and any others stay there.
    steps = maxiter if error <= 0 else min(maxiter, 1 if np.linalg.norm(memberships - start) < error else 2)
    first, later = (float(np.sum(_weights(own, m) * distances**2)) for own in (start, memberships))
    objectives = np.array([first] + [later] * (steps - 1))
    return memberships, start, distances, objectives, steps, _partition_coefficient(memberships)
