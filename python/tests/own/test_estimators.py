import inspect
import json
import pickle
import subprocess
import sys
import typing
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.cluster import KMeans as TheirKMeans
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.metrics import silhouette_score
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import softmeans
from softmeans import FCM, InputError, KMeans, NoiseFCM, SoftmeansWarning

ROOT = Path(__file__).parents[3]
ESTIMATORS = softmeans.Estimator.__subclasses__()


def command(*words, cwd=None):
    return subprocess.run([sys.executable, "-m", "softmeans", *words], cwd=cwd, capture_output=True, check=True).stdout


def test_it_is_the_installed_wheel_that_is_tested():
    assert ROOT not in Path(softmeans.__file__).parents


def test_there_is_an_estimator_for_every_algorithm():
    listed = json.loads(command("algorithms", "--json"))
    assert sorted(kind._algorithm for kind in ESTIMATORS) == sorted(own["name"] for own in listed)
    assert {"FCM", "KMeans", "GustafsonKessel", "KernelKMeans", "FuzzyKModes", "OneClassPCM"} <= set(softmeans.__all__)


@pytest.mark.filterwarnings("ignore::softmeans.SoftmeansWarning")
@pytest.mark.parametrize("kind", ESTIMATORS)
def test_every_estimator_is_typed_and_documented_and_predicts_its_own_labels(kind, blobs):
    names = list(inspect.signature(kind).parameters)
    assert set(typing.get_type_hints(kind.__init__)) == {*names, "return"}
    assert all(f"{name} : " in kind.__doc__ and not hasattr(kind, name) for name in names)
    rows = blobs.round() if kind._takes_categories else blobs[:, : 3 if kind is softmeans.Surfaces else 2]
    if not kind._takes_any_numbers:
        rows = (np.abs(rows) / 30).repeat(2, axis=1)
    model = pickle.loads(pickle.dumps(clone(kind()).fit(rows)))
    assert_array_equal(model.predict(rows), model.labels_)
    assert model.predict_proba(rows).shape == model.transform(rows).shape == (len(rows), model.n_clusters_)


def test_kmeans_is_that_of_scikit_learn_from_the_same_start(blobs):
    weights = np.random.default_rng(1).uniform(0.5, 2, len(blobs))
    start = blobs[[0, 1, 149]]
    ours = KMeans(init=start).fit(blobs, sample_weight=weights)
    theirs = TheirKMeans(3, init=start, n_init=1, tol=0).fit(blobs, sample_weight=weights)
    assert_array_equal(ours.labels_, theirs.labels_)
    assert_allclose(ours.cluster_centers_, theirs.cluster_centers_, atol=1e-5)
    assert_allclose(ours.transform(blobs), theirs.transform(blobs), atol=1e-4)
    assert ours.score(blobs, sample_weight=weights) == pytest.approx(-theirs.inertia_, rel=1e-5)


def test_memberships_follow_the_formula(blobs, truth):
    model = FCM(m=2, order="size")
    assert_array_equal(model.fit_predict(blobs), truth)
    nearness = 1 / ((blobs[:, None] - model.cluster_centers_) ** 2).sum(axis=2)
    assert_allclose(model.predict_proba(blobs), nearness / nearness.sum(axis=1, keepdims=True), atol=1e-5)
    assert (model.params_["m"], model.params_["n_clusters"], list(model.sizes_)) == (2, 3, [70, 50, 30])


def test_a_row_of_weight_two_is_that_row_twice(blobs):
    counts = np.arange(len(blobs)) % 4
    model = FCM(m=2, init=blobs[[0, 80, 149]])
    repeated = clone(model).fit(blobs.repeat(counts, axis=0))
    assert_allclose(model.fit(blobs, sample_weight=counts).cluster_centers_, repeated.cluster_centers_, atol=1e-4)


def test_an_outlier_belongs_to_no_cluster(blobs):
    model = NoiseFCM().fit(blobs)
    assert model.predict([[16, 16, 10]]) == [-1]
    assert model.predict_typicality([[16, 16, 10]]).sum() < 0.5
    with pytest.raises(InputError, match="FCM gives no typicalities"):
        FCM().fit(blobs).predict_typicality(blobs)


def test_a_new_fit_leaves_nothing_of_the_last(blobs):
    model = FCM("auto").fit(blobs)
    assert (model.n_clusters_, model.scan_["candidates"][0]["clusters"]) == (3, 2)
    assert not hasattr(model.set_params(n_clusters=np.int64(2)).fit(blobs), "scan_")


def test_pipelines_and_searches_in_several_processes(blobs, truth):
    pipeline = make_pipeline(StandardScaler(), FCM())
    folds = KFold(2, shuffle=True, random_state=0)
    search = GridSearchCV(pipeline, {"fcm__n_clusters": [2, 3]}, scoring="adjusted_rand_score", cv=folds, n_jobs=2)
    search.fit(blobs, truth)
    assert (search.best_params_, search.best_score_) == ({"fcm__n_clusters": 3}, 1)
    assert list(search.best_estimator_.get_feature_names_out()) == ["fcm0", "fcm1", "fcm2"]


def test_the_analyses(blobs, truth, tmp_path):
    model = FCM(order="size", names=["<b>one</b>", "two", "three"]).fit(blobs)
    assessment = model.assess(blobs)
    assert assessment["structure"]["verdict"] == "groups"
    assert min(assessment["stability"]) > 0.95
    for cluster in model.describe(blobs)["clusters"]:
        assert_allclose(cluster["means"], blobs[truth == cluster["cluster"]].mean(axis=0), atol=1e-6)
    indices = model.validity(blobs, indices=["silhouette", "xie_beni"])
    assert list(indices) == ["silhouette", "xie_beni"]
    assert indices["silhouette"] == pytest.approx(silhouette_score(blobs, truth), abs=1e-5)
    report = model.report(blobs, title='"><script>', assessment=assessment)
    assert report._repr_html_().count("<") == 2
    report.save(tmp_path / "report.html")
    assert "found 3 clusters in 150 rows" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["model.json", "model.npz"])
def test_models_move_to_the_command_line_and_back(name, blobs, tmp_path):
    np.savetxt(tmp_path / "rows.csv", blobs, delimiter=",", header="a,b,c", comments="")
    ours = FCM(scale="zscore").fit(blobs)
    ours.save(tmp_path / name)
    assert json.loads(command("predict", name, "rows.csv", "--json", cwd=tmp_path))["labels"] == list(ours.labels_)
    command("fit", "rows.csv", "--scale", "zscore", "--model", name, cwd=tmp_path)
    theirs = softmeans.load(tmp_path / name)
    assert (type(theirs), theirs.scale, list(theirs.feature_names_in_)) == (FCM, "zscore", ["a", "b", "c"])
    assert_allclose(theirs.predict_proba(blobs), ours.predict_proba(blobs), atol=1e-5)
    assert_array_equal(FCM(init=theirs).fit(tmp_path / "rows.csv").labels_, ours.labels_)


def test_the_models_of_earlier_releases_open():
    paths = [path for path in ROOT.glob("test/fixtures/release-*/**/*.json") if '"centers"' in path.read_text()]
    saved = [(path, json.loads(path.read_text())) for path in paths]
    models = [(path, own) for path, own in saved if isinstance(own, dict) and "params" in own and "sizes" in own]
    assert len(models) > 30
    for path, own in models:
        assert softmeans.load(path).cluster_centers_.tolist() == own["centers"]


def test_errors_are_in_the_words_of_python(blobs):
    blobs[4, 1] = np.nan
    with pytest.raises(ValueError, match='missing="keep"') as raised:
        FCM().fit(blobs)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.code, copy.row, copy.column, copy.option) == ("missing-value", 4, 1, "missing")
    with pytest.raises(InputError, match="The option max_iter is -1"):
        FCM(max_iter=-1).fit(blobs)
    with pytest.raises(InputError, match="m is <object"):
        FCM(m=object()).fit(blobs)
    with pytest.raises(softmeans.DeviceError, match="browsers only"):
        FCM(backend="gpujs", missing="skip").fit(blobs[5:])
    with pytest.raises(NotFittedError):
        FCM().report(blobs)


def test_warnings_point_to_the_call(blobs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = FCM(max_iter=1, init=blobs[:3]).fit(blobs)
    [own] = [own for own in caught if own.message.code == "not-converged"]
    assert issubclass(own.category, ConvergenceWarning) and issubclass(own.category, SoftmeansWarning)
    assert own.filename == __file__ and "max_iter or tol" in str(own.message)
    assert [own.message for own in caught] == model.warnings_


def test_progress(blobs, capsys):
    steps = []
    FCM(verbose=steps.append).fit(blobs)
    assert (steps[0].phase, steps[-1].phase) == ("reading", "labelling")
    assert steps[-1].iteration > 0
    FCM(verbose=True).fit(blobs)
    assert "\rFCM: labelling" in capsys.readouterr().err
