import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from softmeans import FCM, File, FuzzyKModes, InputError, KMeans, SoftmeansWarning, _protocol


@pytest.fixture
def frame(blobs):
    return pd.DataFrame(blobs, columns=["a", "b", "c"])


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        lambda rows: rows.astype(np.float32),
        lambda rows: rows.astype(">f8"),
        lambda rows: rows.astype(np.float16),
        lambda rows: (rows * 100).astype(np.int64),
        lambda rows: rows.repeat(2, axis=1)[:, ::2],
    ],
)
def test_arrays_of_any_layout(form, blobs, truth):
    assert_array_equal(FCM(order="size").fit_predict(form(blobs)), truth)


@pytest.mark.parametrize("order", ["C", "F"])
def test_an_array_that_is_sent_in_pieces(order):
    rows = np.asarray(np.random.default_rng(0).normal(size=(150_001, 3)), order=order)
    model = KMeans(1).fit(rows)
    assert_allclose(model.transform(rows)[:, 0], np.linalg.norm(rows - rows.mean(axis=0), axis=1), atol=1e-4)


def test_a_mapped_array_is_read_from_its_file_while_that_is_the_same(tmp_path):
    rows = np.random.default_rng(0).normal(size=(100_000, 4))
    np.save(tmp_path / "rows.npy", rows)
    part = np.load(tmp_path / "rows.npy", mmap_mode="r")[1234:]
    assert sum(len(piece) for piece in _protocol.encode({"rows": np.asarray(part)})) < 1000
    assert_allclose(KMeans(1).fit(part).cluster_centers_[0], rows[1234:].mean(axis=0), atol=1e-6)
    (tmp_path / "rows.npy").unlink()
    np.save(tmp_path / "rows.npy", rows + 1)
    assert_allclose(KMeans(1).fit(part).cluster_centers_[0], rows[1234:].mean(axis=0), atol=1e-6)


def test_masked_values_are_missing(blobs):
    masked = np.ma.masked_array(blobs)
    masked[3, 0] = np.ma.masked
    with pytest.warns(SoftmeansWarning, match="Skipped 1"):
        assert FCM(missing="skip").fit_predict(masked)[3] == -1


def test_a_frame_has_its_measurements_chosen_and_is_matched_by_name(frame, truth):
    frame = frame.assign(
        customer_id=np.arange(150) * 7,
        note=pd.array(["x", None] * 75, dtype="string"),
        since=pd.date_range("2020-01-01", periods=150, tz="Europe/Paris"),
        wait=pd.to_timedelta(np.arange(150), unit="h"),
    )
    with pytest.warns(SoftmeansWarning, match=r'"customer_id" \(IDs\); "note" \(text\); "since".*encode=True'):
        model = FCM(order="size").fit(frame)
    assert (model.features_, model.n_features_in_) == (["a", "b", "c"], 7)
    assert list(model.feature_names_in_) == list(frame)
    assert_array_equal(model.predict(frame[["c", "note", "b", "a"]]), truth)
    assert_array_equal(model.predict(frame[["a", "b", "c"]].to_numpy()), truth)
    with pytest.raises(InputError, match='no column "c"'):
        model.predict(frame[["a", "b"]])


@pytest.mark.parametrize("kind", ["category", "object", "string"])
def test_categories_and_gaps(kind, frame, truth):
    plans = pd.Series(np.array(["basic", "plus", "max"])[truth], dtype=kind).mask(frame.index == 7)
    frame = frame.assign(plan=plans, b=frame["b"].astype("Float64").mask(frame.index % 10 == 0))
    frame = frame.assign(
        n=pd.array([None, *truth[1:]], dtype="Int8"), yes=pd.array([None, *(truth[1:] > 0)], "boolean")
    )
    model = FCM(encode=True, missing="keep", order="size").fit(frame)
    assert_array_equal(model.labels_, truth)
    assert [own["plan"]["category"] for own in model.modes_] == ["basic", "plus", "max"]
    assert_array_equal(model.predict(frame[::-1]), truth[::-1])


def test_a_column_of_vectors(blobs, truth):
    with pytest.warns(SoftmeansWarning, match="vector column"):
        assert_array_equal(FCM(order="size").fit_predict(pd.DataFrame({"v": list(blobs), "name": "x"})), truth)


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, lambda rows: pd.DataFrame(rows, columns=["p", "q"])])
def test_rows_of_words(form, truth):
    words = np.array([["tea", "in"], ["milk", "out"], ["wine", "bar"]])
    model = FuzzyKModes(order="size").fit(form(words[truth]))
    assert_array_equal(model.cluster_centers_, words)
    assert_array_equal(model.predict(form(words)), [0, 1, 2])


def test_two_columns_of_one_name_are_refused(frame):
    with pytest.raises(InputError, match='Two columns are called "a"'):
        FCM().fit(frame.set_axis(["a", "a", "b"], axis=1))


def test_files(frame, truth, tmp_path, monkeypatch):
    frame.assign(w=np.where(truth == 2, 10, 1)).to_csv(tmp_path / "rows.csv", index=False)
    frame.to_json(tmp_path / "rows.json", orient="records")
    FCM().fit(frame)
    # The engine runs by now, in another folder.
    monkeypatch.chdir(tmp_path)
    model = FCM(order="size").fit("rows.json")
    assert_array_equal(model.predict(tmp_path / "rows.csv"), truth)
    assert_array_equal(model.predict(frame), truth)
    weighted = File("rows.csv", weights="w", ignore=["c"])
    assert KMeans(1).fit(weighted).cluster_centers_[0] == pytest.approx(
        np.average(frame[["a", "b"]], axis=0, weights=np.where(truth == 2, 10, 1)), abs=1e-5
    )
    with pytest.raises(InputError, match="no such file"):
        FCM().fit("absent.csv")


def test_the_remedy_for_a_file_is_in_the_words_of_python(blobs, tmp_path):
    np.savetxt(tmp_path / "rows.txt", blobs)
    with pytest.warns(SoftmeansWarning, match=r"File\(path, header=True\)"):
        FCM().fit(tmp_path / "rows.txt")
    assert len(FCM().fit(File(tmp_path / "rows.txt", header=True)).labels_) == len(blobs) - 1


def test_a_column_of_text():
    notes = ["My card is lost", "A lost card again", "The card was stolen", "Where is the refund?", "No refund yet"]
    model = FCM(2, text="note", order="size").fit(pd.DataFrame({"note": notes}))
    assert_array_equal(model.labels_, [0, 0, 0, 1, 1])
    assert_array_equal(model.predict(pd.DataFrame({"note": ["I want a refund"]})), [1])
