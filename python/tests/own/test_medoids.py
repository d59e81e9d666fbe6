import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist, squareform

from softmeans import FuzzyMedoids, InputError, KMedoids


def named(matrix):
    names = [f"row {at}" for at in range(len(matrix))]
    return pd.DataFrame(matrix, index=names, columns=names)


@pytest.mark.parametrize("form", [np.asarray, squareform, pd.DataFrame, named])
def test_distances_give_the_medoids_of_their_rows(blobs, form):
    direct = KMedoids(3, metric="manhattan").fit(blobs)
    matrix = squareform(pdist(blobs, "cityblock"))
    given = KMedoids(3, metric="precomputed").fit(form(matrix))
    assert_array_equal(given.medoid_indices_, direct.medoid_indices_)
    assert_allclose(direct.cluster_centers_, blobs[direct.medoid_indices_], atol=1e-5)
    assert_array_equal(given.predict(matrix[:7, given.medoid_indices_]), direct.labels_[:7])
    assert_allclose(direct.transform(blobs), cdist(blobs, direct.cluster_centers_, "cityblock"), atol=1e-4)


def test_series_may_be_ragged_or_in_three_dimensions():
    series = [np.sin(np.linspace(0, 6 + 6 * (row % 2), 30 + row % 5)) for row in range(20)]
    model = pickle.loads(pickle.dumps(FuzzyMedoids(2, metric="dtw", order="size").fit(series)))
    assert len({*model.labels_[::2]}) == len({*model.labels_[1::2]}) == 1
    assert model.labels_[0] != model.labels_[1]
    assert_array_equal(model.predict(np.stack(series[::5])[:, :, None]), model.labels_[::5])


def test_gower_takes_a_frame_with_categories_and_gaps():
    frame = pd.DataFrame({"age": [20, 22, None, 60, 61, 63], "town": ["a", "a", "a", "b", None, "b"]})
    labels = KMedoids(2, metric="gower").fit_predict(frame)
    assert_array_equal(labels == labels[0], [True] * 3 + [False] * 3)


def test_a_function_is_refused_with_the_way_out(blobs):
    with pytest.raises(InputError, match="precomputed"):
        KMedoids(3, metric=lambda x, y: 0).fit(blobs)
