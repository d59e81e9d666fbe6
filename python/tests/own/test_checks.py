"""scikit-learn's own checks, on the means and the possibilistic families."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from sklearn.utils.estimator_checks import check_estimator

import softmeans

CATALOG = (Path(__file__).parents[3] / "src/algorithms/catalog.ts").read_text()
FAMILIES = re.findall(r"(?:means|possibilistic)/([\w-]+)", CATALOG)
ESTIMATORS = [
    kind for kind in softmeans.Estimator.__subclasses__() if kind._algorithm in FAMILIES and kind._takes_any_numbers
]

EXCUSES = {
    # scikit-learn's own k-means is excused from these too. They shuffle the rows, and so change the random start.
    **{f"check_sample_weight_equivalence_on_{form}_data": "The start is drawn." for form in ("dense", "sparse")},
    # These take whatever has predict_proba for a classifier. test_sparse.py has the forms that they would try.
    **{f"check_estimator_sparse_{form}": "It expects a column for each class in y." for form in ("array", "matrix")},
}


class OnDegrees:
    """Turns the checks' numbers into the degrees from 0 to 1 that the intuitionistic algorithms take."""

    _takes_any_numbers = True

    def _rows(self, X):
        rows = super()._rows(X.toarray() if hasattr(X, "toarray") else X)
        values = rows.message["values"]
        degrees = np.where(np.isfinite(values), 0.5 + np.arctan(values) / np.pi, values).astype(values.dtype)
        groups = np.stack([degrees, 1 - degrees], axis=2).repeat(2 if self._algorithm == "ivifpcm" else 1, axis=2)
        rows.message["values"] = 0.9 * groups.reshape(len(values), -1)
        return rows


class IFPCM(OnDegrees, softmeans.IFPCM):
    pass


class IVIFPCM(OnDegrees, softmeans.IVIFPCM):
    pass


def test_both_families_are_found():
    assert len(ESTIMATORS) >= 14


@pytest.mark.filterwarnings("ignore::softmeans.SoftmeansWarning", "ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("kind", [*ESTIMATORS, IFPCM, IVIFPCM])
def test_check_estimator(kind):
    has_excuses = "expected_failed_checks" in inspect.signature(check_estimator).parameters
    check_estimator(kind(), **({"expected_failed_checks": EXCUSES} if has_excuses else {}))
