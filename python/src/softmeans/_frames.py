"""The columns of pandas and Polars frames, in the form that the engine takes. Neither library is imported."""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from ._errors import InputError
from ._protocol import Array

Column = dict[str, Any]

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")


def category_of(value: object) -> str | float | bool | None:
    """A cell as JSON can hold it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, int) and abs(value) > 2**53:
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _numbers(values: Array, kind: str = "numbers") -> Column:
    return {"kind": kind, "values": values if values.dtype == np.float32 else values.astype(np.float64, copy=False)}


def _times(values: Array) -> Column:
    """Dates as seconds since 1970, and durations as seconds."""
    is_date = values.dtype.kind == "M"
    spans = values - np.datetime64(0, "s") if is_date else values
    return _numbers(spans / np.timedelta64(1, "s"), "dates" if is_date else "durations")


def _categories(codes: Array, categories: Any) -> Column:
    return {"kind": "categories", "values": codes.astype(np.int32), "categories": list(map(category_of, categories))}


def _vectors(cells: list[Any]) -> Column | None:
    """Lists of numbers as the rows of a matrix. None if they differ in length, or hold other things."""
    is_list = [isinstance(cell, list | tuple | np.ndarray) for cell in cells]
    try:
        filled = np.array([cell for cell, own in zip(cells, is_list, strict=True) if own], dtype=np.float64)
    except (TypeError, ValueError):
        return None
    if filled.ndim != 2 or filled.size == 0:
        return None
    values = np.full((len(cells), filled.shape[1]), np.nan)
    values[is_list] = filled
    return _numbers(values, "vectors")


def _texts(cells: list[Any]) -> Column:
    places: dict[object, int] = {}
    codes = [places.setdefault(category_of(cell), len(places)) for cell in cells]
    return _categories(np.array(codes), places)


def _pandas_column(series: Any) -> Column:
    pandas = sys.modules["pandas"]
    kind = series.dtype.kind
    if kind == "c":
        raise InputError(f"The column {series.name!r} holds complex numbers. Give their two parts a column each.")
    if isinstance(series.dtype, pandas.CategoricalDtype):
        return _categories(series.cat.codes.to_numpy(), series.cat.categories)
    if kind in "Mm":
        return _times(series.to_numpy(f"{kind}8[us]"))
    if kind == "f" and isinstance(series.dtype, np.dtype):
        return _numbers(series.to_numpy())
    if kind in "biuf" or pandas.api.types.infer_dtype(series, skipna=True) in _NUMBERS:
        return _numbers(series.to_numpy(np.float64, na_value=np.nan))
    try:
        return _categories(*pandas.factorize(series))
    except (TypeError, NotImplementedError):
        cells = series.tolist()
        return _vectors(cells) or _texts(cells)


def _polars_column(series: Any) -> Column:
    polars = sys.modules["polars"]
    kind = series.dtype
    if kind.is_numeric() or kind == polars.Boolean:
        return _numbers((series if kind == polars.Float32 else series.cast(polars.Float64)).to_numpy())
    if kind in (polars.Date, polars.Datetime, polars.Duration):
        return _times(series.to_numpy())
    if kind == polars.Array and kind.inner.is_numeric() and series.null_count() == 0:
        return _numbers(series.to_numpy().reshape(len(series), -1), "vectors")
    if kind in (polars.String, polars.Categorical, polars.Enum):
        texts = series.cast(polars.String)
        categories = texts.drop_nulls().unique(maintain_order=True)
        codes = texts.cast(polars.Enum(categories)).to_physical().cast(polars.Int32).fill_null(-1)
        return _categories(codes.to_numpy(), categories)
    cells = series.to_list()
    return _vectors(cells) or _texts(cells)


def columns_of(frame: object) -> list[Column] | None:
    """The columns of a frame with names. None for any other data, and for a frame whose columns are just numbered."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if polars and isinstance(frame, polars.DataFrame):
        return [{"name": series.name, **_polars_column(series)} for series in frame.get_columns()]
    if not (pandas and isinstance(frame, pandas.DataFrame)):
        return None
    is_numbered = list(frame.columns) == list(range(frame.shape[1]))
    if is_numbered and all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in frame.dtypes):
        return None
    return [{"name": str(name), **_pandas_column(series)} for name, series in frame.items()]
