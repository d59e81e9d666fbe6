"""The messages of `softmeans serve`: the length of a header, the header as JSON, and the bytes of its arrays."""

from __future__ import annotations

import json
import math
import mmap
import os
from collections.abc import Iterator, Mapping
from io import FileIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

VERSION = 1
_LENGTH_BYTES = 4
#: An array that is not in row order is copied in pieces of this size. A smaller one is joined to its header.
_PIECE_BYTES = 2**20
_COMPARED_BYTES = 4096

Array = NDArray[Any]


def _bytes_of(array: Array) -> memoryview:
    return array.reshape(-1).view(np.uint8).data


def _mapped_file(array: Array) -> dict[str, Any] | None:
    """Where an array lies in a file, if it is mapped from one. The engine then reads that file itself."""
    whole: Any = array
    while isinstance(whole.base, np.ndarray):
        whole = whole.base
    is_mapped = isinstance(whole, np.memmap) and isinstance(whole.base, mmap.mmap) and whole.mode != "c"
    if not (is_mapped and whole.filename and array.flags.c_contiguous and array.nbytes > _PIECE_BYTES):
        return None
    offset = whole.offset + array.ctypes.data - whole.ctypes.data
    values = _bytes_of(array)
    try:
        # The name may be that of another file by now.
        with open(whole.filename, "rb") as file:
            for start in (0, array.nbytes // 2, array.nbytes - _COMPARED_BYTES):
                file.seek(offset + start)
                if file.read(_COMPARED_BYTES) != values[start : start + _COMPARED_BYTES]:
                    return None
    except OSError:
        return None
    return {"path": os.fspath(whole.filename), "offset": offset}


def _pieces(start: bytes, arrays: list[Array]) -> Iterator[bytes | memoryview]:
    if sum(array.nbytes for array in arrays) <= _PIECE_BYTES:
        yield b"".join([start, *(array.tobytes() for array in arrays)])
        return
    yield start
    for array in arrays:
        step = max(1, len(array) if array.flags.c_contiguous else _PIECE_BYTES * len(array) // array.nbytes)
        for first in range(0, len(array), step):
            yield _bytes_of(np.ascontiguousarray(array[first : first + step]))


def encode(message: Mapping[str, Any]) -> Iterator[bytes | memoryview]:
    """The bytes of a message. Each array in it must be of f4, f8, i4 or u1."""
    headers: list[dict[str, Any]] = []
    sent: list[Array] = []

    def refer(array: object) -> dict[str, int]:
        if not isinstance(array, np.ndarray):
            raise TypeError(f"softmeans cannot use a {type(array).__name__} here: {array!r}")
        file = _mapped_file(array)
        headers.append({"type": array.dtype.str[1:], "shape": array.shape, **({"file": file} if file else {})})
        if not file:
            sent.append(array)
        return {"array": len(headers) - 1}

    # The list of arrays comes last, and is complete by the time that it is written.
    text = json.dumps({"version": VERSION, **message, "arrays": headers}, default=refer, allow_nan=False).encode()
    return _pieces(len(text).to_bytes(_LENGTH_BYTES, "little") + text, sent)


def _fill(source: FileIO, rest: memoryview) -> None:
    while rest.nbytes:
        count = source.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]


def _read(source: FileIO, length: int) -> bytearray:
    filled = bytearray(length)
    _fill(source, memoryview(filled))
    return filled


def read_message(source: FileIO) -> dict[str, Any]:
    """The next message. Its arrays take the places of the references among the values of its result and its fields."""
    length = int.from_bytes(_read(source, _LENGTH_BYTES), "little")
    message: dict[str, Any] = json.loads(_read(source, length))
    arrays = [np.empty(math.prod(own["shape"]), f"<{own['type']}").reshape(own["shape"]) for own in message["arrays"]]
    for array in arrays:
        _fill(source, _bytes_of(array))
    if arrays:
        result = message["result"]
        for values in (result, result.get("fields", {})):
            for name, value in values.items():
                if isinstance(value, dict) and value.keys() == {"array"}:
                    values[name] = arrays[value["array"]]
    return message
