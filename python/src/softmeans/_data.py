"""What an estimator takes as its rows, in the form that the engine takes."""

from __future__ import annotations

import inspect
import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from ._errors import InputError
from ._frames import category_of, columns_of
from ._protocol import Array
from ._wording import engine_name

# The engine checks the values, and names the row and the column of a bad one. scikit-learn has renamed its switch.
_UNCHECKED = {name: False for name in inspect.signature(check_array).parameters if name == "ensure_all_finite"} or {
    "force_all_finite": False
}
_MOST_INDEX = 2**31 - 1


@dataclass(frozen=True)
class File:
    """A table on disk, which the engine reads itself. A plain path does too, if the layout needs no help."""

    #: CSV, JSON, Parquet, Arrow, Excel, NumPy or a sparse matrix, or a folder of parts.
    path: str | os.PathLike[str]
    _: KW_ONLY
    #: The columns to leave out.
    ignore: Sequence[str] | None = None
    #: The column with each row's weight.
    weights: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    #: Whether the first row names the columns.
    header: bool | None = None
    skip_rows: int | None = None
    #: The sheet of a workbook, or the array of a .npz file: its name, or its number from 1.
    sheet: str | int | None = None
    #: Whether the file's columns are the rows to cluster.
    transpose: bool | None = None


@dataclass(frozen=True)
class Rows:
    #: The `data` of a call.
    message: dict[str, Any]
    #: The number of columns, and their names. Neither is known of a file.
    width: int | None = None
    names: list[str] | None = None
    #: The type of the memberships and distances of these rows.
    dtype: type[np.floating[Any]] = np.float64


def _file_rows(file: File) -> Rows:
    given = {name: value for name, value in asdict(file).items() if value is not None and name != "path"}
    options = {name if name == "weights" else engine_name(name): value for name, value in given.items()}
    return Rows({"kind": "file", "path": os.path.abspath(os.path.expanduser(file.path)), "options": options})


def _cell_rows(data: Any) -> Rows:
    cells = check_array(np.asarray(data, dtype=object), dtype=None, **_UNCHECKED)
    return Rows({"kind": "rows", "rows": [list(map(category_of, row)) for row in cells]}, cells.shape[1])


def float_matrix(data: Any) -> Array:
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(np.float64), np.nan)
    if type(data) is np.ndarray and data.ndim == 2 and data.size > 0 and data.dtype in (np.float32, np.float64):
        return data
    matrix: Array = check_array(data, dtype=[np.float64, np.float32], **_UNCHECKED)
    return matrix


def _sparse_rows(data: Any) -> Rows:
    """The engine checks the indices, and adds up the values of repeated ones. The caller's matrix stays as it is."""
    if data.ndim != 2:
        raise InputError(f"A sparse array needs rows and columns, but this one has the shape {data.shape}.")
    if data.dtype.kind == "c":
        raise InputError("Complex data not supported. Pass the real parts.")
    matrix = data.tocsr()
    if max(matrix.nnz, matrix.shape[1]) > _MOST_INDEX:
        raise InputError(f"The sparse matrix has {matrix.nnz} cells and {matrix.shape[1]} columns, which is too many.")
    values = matrix.data if matrix.dtype in (np.float32, np.float64) else matrix.data.astype(np.float64)
    message = {"indptr": _wholes(matrix.indptr), "indices": _wholes(matrix.indices), "values": values}
    return Rows({"kind": "sparse", **message, "cols": int(matrix.shape[1])}, matrix.shape[1], dtype=values.dtype.type)


def _wholes(indices: Array) -> Array:
    """Indices in 32 bits. One that is out of range stays so."""
    return indices if indices.dtype == np.int32 else indices.clip(-1, _MOST_INDEX).astype(np.int32)


def _in_two_dimensions(data: Any, metric: object) -> Any:
    """Condensed distances as one column, and series that are ragged, or in tslearn's three dimensions, as rows."""
    if metric == "precomputed" and np.ndim(data) == 1:
        return np.asarray(data).reshape(-1, 1)
    if metric != "dtw" or (getattr(data, "ndim", 1) == 2):
        return data
    series = [np.asarray(own, dtype=np.float64) for own in data]
    if any(own.ndim == 0 or own.size != len(own) for own in series):
        raise InputError('Under metric="dtw", each row must be a series with one number at each step.')
    rows = np.full((len(series), max(map(len, series), default=0)), np.nan)
    for row, own in zip(rows, series, strict=True):
        row[: len(own)] = own.ravel()
    return rows


def rows_of(data: Any, may_hold_text: bool, metric: object) -> Rows:
    if isinstance(data, str | os.PathLike | File):
        return _file_rows(data if isinstance(data, File) else File(data))
    if sparse.issparse(data):
        return _sparse_rows(data)
    if columns := columns_of(data):
        return Rows({"kind": "frame", "columns": columns}, len(columns), [column["name"] for column in columns])
    if may_hold_text and getattr(getattr(data, "dtype", None), "kind", "O") in "OSUT":
        return _cell_rows(data)
    matrix = float_matrix(_in_two_dimensions(data, metric))
    return Rows({"kind": "matrix", "values": matrix}, matrix.shape[1], dtype=matrix.dtype.type)


def weights_of(sample_weight: Any) -> Array | None:
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight, dtype=np.float64)
    if weights.ndim != 1:
        raise InputError(f"sample_weight has the shape {weights.shape}. Give one number for each row.")
    return weights
