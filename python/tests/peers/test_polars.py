from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_array_equal

from softmeans import FCM, SoftmeansWarning


@pytest.mark.parametrize("kind", [pl.String, pl.Categorical, pl.Enum(["max", "plus", "basic"])])
def test_categories_and_gaps(kind, blobs, truth):
    plans = [None, *np.array(["basic", "plus", "max"])[truth[1:]].tolist()]
    frame = pl.DataFrame(blobs, schema=["a", "b", "c"]).with_columns(
        plan=pl.Series(plans, dtype=kind),
        b=pl.when(pl.int_range(150) % 10 > 0).then("b").cast(pl.Float32),
        yes=pl.Series([None, *(truth[1:] > 0).tolist()]),
        price=pl.Series([Decimal(int(own)) / 4 for own in truth]),
    )
    model = FCM(encode=True, missing="keep", order="size").fit(frame)
    assert_array_equal(model.labels_, truth)
    assert [own["plan"]["category"] for own in model.modes_] == ["basic", "plus", "max"]
    assert_array_equal(model.predict(frame.reverse()), truth[::-1])


def test_dates_and_records_are_left_out(blobs):
    others = {"day": date(2020, 1, 1), "wait": timedelta(hours=1), "both": pl.struct("a", "b"), "none": None}
    with pytest.warns(SoftmeansWarning, match=r'"day" \(dates\); "wait" \(durations\); "both"'):
        assert FCM().fit(pl.DataFrame(blobs, schema=["a", "b", "c"]).with_columns(**others)).features_ == list("abc")


@pytest.mark.parametrize("kind", [pl.List(pl.Float64), pl.Array(pl.Float32, 3)])
def test_a_column_of_vectors(kind, blobs, truth):
    with pytest.warns(SoftmeansWarning, match="vector column"):
        labels = FCM(order="size").fit_predict(pl.DataFrame({"v": pl.Series(blobs.tolist(), dtype=kind)}))
    assert_array_equal(labels, truth)


def test_the_engine_reads_what_polars_writes(blobs, truth, tmp_path):
    pl.DataFrame(blobs, schema=["a", "b", "c"]).write_parquet(tmp_path / "rows.parquet")
    assert_array_equal(FCM(order="size").fit_predict(tmp_path / "rows.parquet"), truth)
