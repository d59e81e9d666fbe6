"""For the final centers, no assignment within the limits costs much less than the labels do."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog
from scipy.spatial.distance import cdist

from softmeans import FCM, EntropyFCM, InputError, KMeans


def unequal(random, rows, features):
    groups = np.minimum(random.geometric(0.45, rows), 8) - 1
    return random.normal(size=(8, features))[groups] + 0.2 * random.normal(size=(rows, features))


@pytest.mark.parametrize(
    ("estimator", "rows", "features", "clusters"), [(KMeans, 1000, 2, 100), (FCM, 600, 20, 6), (EntropyFCM, 900, 5, 30)]
)
def test_balanced_labels_cost_what_the_best_assignment_does(estimator, rows, features, clusters):
    x = unequal(np.random.default_rng(rows), rows, features)
    model = estimator(clusters, balanced=True).fit(x)
    costs = cdist(x, model.cluster_centers_, "sqeuclidean")
    seats = costs.repeat(rows // clusters, axis=1)
    assert set(np.bincount(model.labels_)) == {rows // clusters}
    assert costs[np.arange(rows), model.labels_].sum() == pytest.approx(seats[linear_sum_assignment(seats)].sum(), 1e-4)
    assert np.mean((costs + model.prices_).argmin(axis=1) == model.predict(x)) > 0.99


@pytest.mark.parametrize(("seed", "slack"), [(1, 0.001), (2, 0.02), (3, 0.4)])
def test_weighted_labels_cost_little_more_than_the_linear_programme(seed, slack):
    random = np.random.default_rng(seed)
    rows, clusters = 2000, 7
    x, weights = unequal(random, rows, 3), random.lognormal(size=rows)
    least, most = weights.sum() / clusters * (1 - slack), weights.sum() / clusters * (1 + slack)
    model = KMeans(clusters, min_cluster_size=least, max_cluster_size=most).fit(x, sample_weight=weights)
    loads = np.bincount(model.labels_, weights)
    assert least * (1 - 1e-9) <= loads.min() <= loads.max() <= most * (1 + 1e-9)
    costs = cdist(x, model.cluster_centers_, "sqeuclidean")
    into = sparse.kron(np.ones((1, rows)), sparse.eye(clusters))
    best = linprog(
        costs.ravel(),
        sparse.vstack([into, -into]),
        np.repeat([most, -least], clusters),
        sparse.kron(sparse.eye(rows), np.ones((1, clusters))),
        weights,
    )
    assert weights @ costs[np.arange(rows), model.labels_] <= 1.005 * best.fun


def test_impossible_limits_are_refused_in_pythons_words(blobs):
    with pytest.raises(InputError, match=r"max_cluster_size cannot be met.*3 . 2 = 6"):
        KMeans(3, max_cluster_size=2).fit(blobs)
