import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline

from softmeans import FCM, PCM, InputError, KMeans

TRUTH = np.arange(150) % 3


def counts(cols):
    """Half of each row's 20 draws are among the 10 columns of its topic. Some cells come twice."""
    random = np.random.default_rng(0)
    own = 10 * TRUTH[:, None] + random.integers(10, size=(150, 10))
    columns = np.hstack([own, random.integers(cols, size=(150, 10))]).ravel()
    return sparse.coo_matrix((np.ones(3000, np.int64), (np.arange(150).repeat(20), columns)), shape=(150, cols))


def with_long_indices(matrix):
    matrix = matrix.tocsr()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


@pytest.mark.parametrize(
    "form",
    [
        sparse.coo_matrix,
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.lil_matrix,
        sparse.dok_matrix,
        sparse.bsr_matrix,
        with_long_indices,
        lambda matrix: matrix.astype(np.float32),
        lambda matrix: matrix.astype(bool),
    ],
)
def test_wide_matrices_of_any_form(form):
    matrix = form(counts(6000))
    model = FCM(metric="cosine").fit(matrix)
    assert adjusted_rand_score(model.labels_, TRUTH) == 1
    assert (model.n_features_in_, model.cluster_centers_.shape) == (6000, (3, 6000))
    assert_array_equal(model.predict_proba(matrix).argmax(axis=1), model.labels_)


def test_repeated_and_unsorted_indices_mean_what_they_do_in_scipy():
    cells = counts(200)
    matrix = sparse.csr_matrix((cells.data, cells.col, np.arange(0, 3001, 20)), shape=cells.shape)
    start, weights = matrix[:3].toarray() + np.linspace(0, 0.1, 200), 1 + np.arange(150) % 4
    ours, dense = (KMeans(init=start).fit(rows, sample_weight=weights) for rows in (matrix, matrix.toarray()))
    assert_allclose(ours.cluster_centers_, dense.cluster_centers_, atol=1e-5)
    assert_allclose(ours.transform(matrix), dense.transform(matrix.toarray()), rtol=1e-5)
    assert_array_equal(matrix.indices, cells.col)


def test_another_algorithm_takes_narrow_rows_and_says_why_not_wide_ones():
    narrow = sparse.csr_matrix(np.eye(3).repeat(20, axis=0) * np.linspace(9, 10, 60)[:, None])
    assert_array_equal(PCM().fit_predict(narrow), PCM().fit_predict(narrow.toarray()))
    with pytest.raises(InputError, match="needs dense ones"):
        PCM().fit(counts(6000))


def test_bad_matrices_are_refused():
    matrix = with_long_indices(counts(6000))
    with pytest.raises(InputError, match="X has 200 features"):
        KMeans().fit(matrix).predict(counts(200))
    matrix.indices[matrix.indptr[7]] += 2**32
    with pytest.raises(InputError, match="Row 7 has the index"):
        KMeans().fit(matrix)


def test_documents_in_a_pipeline_and_in_a_frame():
    texts = [" ".join(f"w{col}" for col in row) for row in counts(6000).col.reshape(150, 20)]
    assert adjusted_rand_score(make_pipeline(TfidfVectorizer(), FCM()).fit_predict(texts), TRUTH) == 1
    assert adjusted_rand_score(FCM(text="note").fit_predict(pd.DataFrame({"note": texts})), TRUTH) == 1


@pytest.mark.parametrize("step", [-1, -2])
def test_a_matrix_has_the_columns_of_the_fitted_frame(step):
    matrix = counts(200)
    frame = pd.DataFrame(matrix.toarray().astype(float), columns=[f"c{col}" for col in range(200)])
    model = KMeans(3, features=list(frame.columns[::step])).fit(frame)
    assert_array_equal(model.predict(matrix), model.labels_)
