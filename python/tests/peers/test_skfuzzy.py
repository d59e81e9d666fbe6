"""The two calls of scikit-fuzzy, beside scikit-fuzzy itself."""

import numpy as np
import pytest
import skfuzzy
from numpy.testing import assert_allclose, assert_array_equal

from softmeans import InputError
from softmeans.skfuzzy import cmeans, cmeans_predict


@pytest.mark.parametrize("m", [1.5, 2, 3])
@pytest.mark.parametrize("maxiter", [1, 2, 7])
def test_the_same_iterations_give_the_same_tuple(blobs, m, maxiter):
    start = np.random.default_rng(2).uniform(size=(3, len(blobs))) ** 6
    ours = cmeans(blobs.T, 3, m, 0, maxiter, init=start)
    theirs = skfuzzy.cmeans(blobs.T, 3, m, 0, maxiter, init=start)
    for at in (0, 1, 2, 3, 5, 6):
        assert_allclose(ours[at], theirs[at], atol=2e-4)
    # Their objective is taken half an iteration earlier, so ours lies between two of theirs.
    assert np.all(ours[4] <= theirs[4] * 1.00001) and np.all(ours[4][:-1] >= theirs[4][1:] * 0.99999)


@pytest.mark.parametrize("error", [5e-3, 1e-5])
@pytest.mark.parametrize("seed", range(4))
def test_the_same_seed_gives_the_same_clusters(blobs, seed, error):
    centers, memberships, start, _, objectives, steps, coefficient = cmeans(blobs.T, 3, 2, error, 1000, seed=seed)
    theirs = skfuzzy.cmeans(blobs.T, 3, 2, error, 1000, seed=seed)
    assert_array_equal(start, theirs[2])
    assert_allclose(centers, theirs[0], atol=1e-3)
    assert np.linalg.norm(memberships - theirs[1]) < max(error, 1e-4)
    assert (objectives[-1], coefficient) == pytest.approx((theirs[4][-1], theirs[6]), rel=1e-4)
    assert abs(steps - theirs[5]) <= 2


@pytest.mark.parametrize(("clusters", "samples"), [(3, 150), (3, 1), (1, 5)])
def test_prediction(blobs, clusters, samples):
    arguments = (blobs[:samples].T, blobs[[0, 80, 149]][:clusters] + 0.1, 2, 0.005, 100)
    for ours, theirs in zip(
        cmeans_predict(*arguments, seed=1), skfuzzy.cmeans_predict(*arguments, seed=1), strict=True
    ):
        assert_allclose(ours, theirs, rtol=1e-4, atol=1e-5)


def test_what_is_refused(blobs):
    with pytest.raises(InputError, match="metric is 'cityblock'"):
        cmeans(blobs.T, 3, 2, 0.005, 100, metric="cityblock")
    blobs[5, 1] = np.nan
    with pytest.raises(InputError, match="Row 5"):
        cmeans(blobs.T, 3, 2, 0.005, 100)
