"""What all estimators share. It only hands rows and parameters to the engine, and its results back."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.exceptions import NotFittedError

from ._client import call
from ._data import Rows, rows_of, weights_of
from ._errors import InputError, SoftmeansWarning, warn
from ._options import plain, seed_of
from ._progress import Progress, listening
from ._protocol import Array
from ._report import Report
from ._wording import engine_name, python_name, snake_case

_Self = TypeVar("_Self", bound="Estimator")

#: The fields of a model that have scikit-learn's names, and those that are arrays in Python.
_ATTRIBUTES = {
    "centers": "cluster_centers_",
    "clusters": "n_clusters_",
    "iterations": "n_iter_",
    "medoids": "medoid_indices_",
}
_ARRAYS = {"sizes", "medoids", "featureWeights", "covariances", "priors", "prices", "clusterWeights"}
#: The parameters that say where a call runs. They hold for a fitted estimator too.
_OF_EVERY_CALL = ("backend", "threads", "memoryLimit")
#: The texts that the engine has in another form: it runs in a folder of its own, and its names are in camel case.
_IN_THE_ENGINE: dict[str, Callable[[str], str]] = {"checkpoint": os.path.abspath, "criterion": engine_name}
_ESTIMATORS: dict[str, type[Estimator]] = {}


@cache
def _defaults(algorithm: str) -> dict[str, Any]:
    return {name: own.default for name, own in inspect.signature(_ESTIMATORS[algorithm]).parameters.items()}


def _snake_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {
            snake_case(name): snake_case(own) if name == "criterion" else _snake_keys(own)
            for name, own in value.items()
        }
    return [_snake_keys(own) for own in value] if isinstance(value, list) else value


class Estimator(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """The base of every estimator.

    Its methods take rows as an array, a sparse matrix, a pandas or Polars frame, a file's path, or a `File`. Of a frame
    or a file, the columns of numbers are the features. Text, dates and IDs are left out with a warning, and `features`
    and `encode` choose otherwise. New rows are matched to the features by name.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each row's cluster, or -1 for an outlier or a skipped row. A model from `load` has none.
    cluster_centers_ : ndarray of shape (n_clusters, n_features)
        The centers, in the data's own units.
    features_ : list of str or None
        The names of the columns of `cluster_centers_`.
    n_features_in_, feature_names_in_
        The number and the names of all columns that `fit` was given.
    n_clusters_, sizes_, outliers_, skipped_
        How many clusters there are, how many rows have each label, and why the others have none.
    n_iter_, converged_, objective_
        Of the run that was kept. The objective is on the scaled data.
    params_ : dict
        The parameters as the fit resolved them, with the values that it chose, such as `m`.
    warnings_ : list of SoftmeansWarning
        What you should know about the fit.
    backend_, backend_reason_
        Where it ran, and why.

    Some algorithms and parameters add `feature_weights_`, `covariances_`, `priors_`, `cluster_weights_`, `shapes_`,
    `medoid_indices_`, `prices_`, `modes_`, `names_` or `scan_`.
    """

    _algorithm: ClassVar[str]
    _takes_categories: ClassVar[bool]
    #: False if the columns have a fixed meaning, such as degrees from 0 to 1, which scikit-learn's checks cannot know.
    _takes_any_numbers: ClassVar[bool]
    #: The engine's names of the parameters.
    _options: ClassVar[Sequence[str]]

    verbose: bool | Callable[[Progress], object]
    labels_: Array
    cluster_centers_: Array
    features_: list[str] | None
    n_features_in_: int
    feature_names_in_: Array
    n_clusters_: int
    sizes_: Array
    outliers_: int
    skipped_: int
    n_iter_: int
    converged_: bool
    objective_: float
    params_: dict[str, Any]
    warnings_: list[SoftmeansWarning]
    backend_: str
    #: The model's file, which every later release opens.
    _model: bytes

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        _ESTIMATORS.setdefault(cls._algorithm, cls)

    def fit(self: _Self, X: Any, y: object = None, sample_weight: Any = None) -> _Self:
        """Finds the clusters. `y` is not used. A row with a `sample_weight` of 2 counts as that row twice."""
        rows = self._rows(X)
        options = self._given(self._options) | _call_options({}, sample_weight)
        found: list[SoftmeansWarning] = []

        def on_warning(warning: SoftmeansWarning) -> None:
            found.append(warning)
            warn(warning)

        with listening(self.verbose, type(self).__name__) as on_progress:
            arguments = {"algorithm": self._algorithm, "data": rows.message, "options": options}
            self._adopt(call("fit", arguments, on_warning, on_progress), rows)
        self.warnings_ = found
        return self

    def fit_predict(self, X: Any, y: object = None, sample_weight: Any = None) -> Array:
        """Finds the clusters, and gives `labels_`."""
        return self.fit(X, sample_weight=sample_weight).labels_

    def predict(self, X: Any) -> Array:
        """Each row's cluster of largest membership, or -1 for an outlier or a skipped row."""
        labels: Array = self._call("predict", self._new_rows(X), {"top": 0})["labels"]
        return labels

    def predict_proba(self, X: Any) -> Array:
        """Each row's membership in each cluster. A skipped row has zeros.

        Those of a possibilistic algorithm need not add up to 1: an outlier belongs to no cluster.
        """
        return self._matrix(X, "memberships", {})

    def predict_typicality(self, X: Any) -> Array:
        """How well each row fits each cluster, from 0 to 1. Only a possibilistic algorithm tells."""
        return self._matrix(X, "typicalities", {})

    def transform(self, X: Any) -> Array:
        """Each row's distance from each cluster, on the scaled data. A skipped row has NaN."""
        return self._matrix(X, "distances", {"distances": True})

    def score(self, X: Any, y: object = None, sample_weight: Any = None) -> float:
        """Minus the sum of each row's squared distance from its cluster, on the scaled data.

        As in scikit-learn's k-means it rises with the number of clusters, so choose that with `n_clusters="auto"`.
        """
        distances = self._call("predict", self._new_rows(X), {"top": 1, "distances": True})["distances"][:, 0]
        weights = weights_of(sample_weight)
        if weights is not None and len(weights) != len(distances):
            raise InputError(f"sample_weight has {len(weights)} values for {len(distances)} rows. Give one for each.")
        return -float(np.nansum(distances.astype(np.float64) ** 2 * (1 if weights is None else weights)))

    def assess(
        self,
        X: Any,
        *,
        sample_weight: Any = None,
        repeats: int | None = None,
        sample_size: int | None = None,
        random_state: Any = 0,
    ) -> dict[str, Any]:
        """Whether the clusters are real, from the rows that they were fitted to.

        `["structure"]["verdict"]` is "groups", "trend" or "none". `["stability"]` has each cluster's mean Jaccard
        coefficient over at most `repeats` bootstrap refits: under 0.6 a cluster is not to be trusted.
        """
        given = {"repeats": repeats, "sample_size": sample_size, "random_state": seed_of(random_state)}
        assessment: dict[str, Any] = self._call("assess", self._new_rows(X), _call_options(given, sample_weight))
        return assessment

    def describe(self, X: Any, *, sample_weight: Any = None) -> dict[str, Any]:
        """Under "clusters", the size, means, medians and categories of each: exact, and in the data's own units."""
        description: dict[str, Any] = self._call("describe", self._new_rows(X), _call_options({}, sample_weight))
        return description

    def validity(
        self,
        X: Any,
        *,
        sample_weight: Any = None,
        indices: Sequence[str] | None = None,
        sample_size: int | None = None,
        random_state: Any = 0,
    ) -> dict[str, float | None]:
        """Validity indices, such as "silhouette" and "xie_beni". One that is not defined is None."""
        wanted = None if indices is None else [engine_name(name) for name in indices]
        given = {"indices": wanted, "sample_size": sample_size, "random_state": seed_of(random_state)}
        found = self._call("validity", self._new_rows(X), _call_options(given, sample_weight))
        return {snake_case(name): value for name, value in found.items()}

    def report(
        self,
        X: Any,
        *,
        sample_weight: Any = None,
        title: str | None = None,
        label: str | None = None,
        sample_size: int | None = None,
        assessment: Mapping[str, Any] | None = None,
    ) -> Report:
        """A page of plots and words about the clusters.

        `label` is the column that names the rows, and `sample_size` the most rows that are drawn. With the result of
        `assess` as `assessment`, it shows each cluster's stability too.
        """
        given = {"title": title, "label": label, "sample_size": sample_size, "assessment": assessment}
        return Report(self._call("report", self._new_rows(X), _call_options(given, sample_weight))["html"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model as .json or .npz, for `load`, JavaScript and the command line."""
        call("save", {"model": self._fitted_model(), "path": os.path.abspath(os.path.expanduser(path))})

    def _fitted_model(self) -> Array:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet. Call fit first.")
        return np.frombuffer(self._model, np.uint8)

    def _given(self, options: Sequence[str]) -> dict[str, Any]:
        """The options that differ from their defaults."""
        defaults = _defaults(self._algorithm)
        given: dict[str, Any] = {}
        for option in options:
            name = python_name(option)
            value = getattr(self, name)
            if value is defaults[name]:
                continue
            if isinstance(value, Estimator):
                given[option] = value._fitted_model()
                continue
            value = seed_of(value) if option == "seed" else plain(name, value)
            if value is not None and value != defaults[name]:
                given[option] = (
                    _IN_THE_ENGINE[option](value) if option in _IN_THE_ENGINE and isinstance(value, str) else value
                )
        return given

    def _rows(self, X: Any) -> Rows:
        metric = getattr(self, "metric", None)
        return rows_of(X, self._takes_categories or metric == "gower" or bool(getattr(self, "encode", None)), metric)

    def _new_rows(self, X: Any) -> Rows:
        self._fitted_model()
        rows = self._rows(X)
        # Series may have any length, and distances may be to the medoids alone.
        if rows.message["kind"] not in ("matrix", "sparse") or self.params_.get("metric") in ("dtw", "precomputed"):
            return rows
        # An array has no names, so it must have the columns that `fit` was given, or else just the features.
        if rows.width == self.n_features_in_ and hasattr(self, "feature_names_in_"):
            rows.message["features"] = list(self.feature_names_in_)
        elif rows.width not in (self.n_features_in_, self.cluster_centers_.shape[1]):
            raise InputError(
                f"X has {rows.width} features, but {type(self).__name__} is expecting {self.n_features_in_} features "
                "as input."
            )
        return rows

    def _call(self, name: str, rows: Rows, options: dict[str, Any]) -> Any:
        options = self._given(_OF_EVERY_CALL) | options
        return call(name, {"model": self._fitted_model(), "data": rows.message, "options": options})

    def _matrix(self, X: Any, name: str, options: dict[str, Any]) -> Array:
        rows = self._new_rows(X)
        matrix: Array | None = self._call("predict", rows, options).get(name)
        if matrix is None:
            raise InputError(f"{type(self).__name__} gives no {name}. NoiseFCM, PCM and PFCM are among those that do.")
        return matrix.astype(rows.dtype, copy=False)

    def _adopt(self, result: Mapping[str, Any], rows: Rows | None) -> None:
        """Takes the place of any earlier fit."""
        for name in [name for name in vars(self) if name.endswith("_") and not name.startswith("_")]:
            delattr(self, name)
        self._model = result["model"].tobytes()
        for field, value in result["fields"].items():
            if field in _ARRAYS:
                value = np.array(value)
            elif field in ("scan", "shapes"):
                value = _snake_keys(value)
            setattr(self, _ATTRIBUTES.get(field, f"{snake_case(field)}_"), value)
        self.params_ = {python_name(option): value for option, value in self.params_.items()}
        if self._takes_categories:
            self.cluster_centers_ = np.array(self.cluster_centers_, dtype=object)
        names = rows.names if rows and rows.width else self.features_
        self.n_features_in_ = (rows and rows.width) or self.cluster_centers_.shape[1]
        if names is not None:
            self.feature_names_in_ = np.array(names, dtype=object)
        if rows:
            self.labels_ = result["labels"]

    @property
    def _n_features_out(self) -> int:
        return self.n_clusters_

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def _more_tags(self) -> dict[str, Any]:
        """The tags of scikit-learn before 1.6."""
        return {
            "allow_nan": self._takes_categories or getattr(self, "missing", "error") != "error",
            "pairwise": "precomputed" in (getattr(self, "kernel", None), getattr(self, "metric", None)),
            "preserves_dtype": [np.float64, np.float32],
            "_skip_test": not self._takes_any_numbers,
            "_xfail_checks": {
                # As in scikit-learn's own k-means.
                "check_sample_weights_invariance": "The start is drawn from the rows.",
                "check_estimator_sparse_data": "It expects a column of predict_proba for each class in y.",
            },
        }

    def __sklearn_tags__(self) -> Any:
        tags, own = super().__sklearn_tags__(), self._more_tags()
        tags.input_tags.allow_nan = own["allow_nan"]
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = own["pairwise"]
        tags.input_tags.categorical = tags.input_tags.string = self._takes_categories
        tags._skip_test = own["_skip_test"]
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def _call_options(given: Mapping[str, Any], sample_weight: Any) -> dict[str, Any]:
    options = {engine_name(name): plain(name, value) for name, value in given.items() if value is not None}
    return options if sample_weight is None else {**options, "weights": weights_of(sample_weight)}


def load(path: str | os.PathLike[str]) -> Estimator:
    """Opens a model that Python, JavaScript or the command line has saved, as a fitted estimator."""
    result = call("load", {"model": np.frombuffer(Path(path).expanduser().read_bytes(), np.uint8)})
    fields = result["fields"]
    kind = _ESTIMATORS[fields["algorithm"]]
    # The back end that fitted it may be missing here.
    kept = [option for option in kind._options if option in fields["params"] and option != "backend"]
    estimator = kind(**{python_name(option): fields["params"][option] for option in kept})
    estimator._adopt(result, None)
    return estimator
