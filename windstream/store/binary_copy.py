"""PostgreSQL's binary row formats, to and from NumPy columns, with no Python work for each row."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windstream.model.series import IntArray

Field = tuple[NDArray[Any], IntArray]  # values of one width, and how many bytes of each count; -1 is NULL

POSTGRES_EPOCH_S = 946_684_800
_COPY_START = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_COPY_END = b"\xff\xff"


def number_field(values: NDArray[Any], dtype: str) -> Field:
    """Numbers as the big-endian `dtype`. NaN becomes NULL."""
    typed = values.astype(dtype)
    lengths = np.full(len(typed), typed.itemsize, np.int64)
    if typed.dtype.kind == "f":
        lengths[np.isnan(values)] = -1
    return typed, lengths


def bytes_field(choices: Sequence[bytes], chosen: IntArray) -> Field:
    """For each row, one of a few byte strings."""
    lengths = np.array([len(choice) for choice in choices], np.int64)
    return np.array(choices, np.bytes_)[chosen], lengths[chosen]


def copy_data(fields: Sequence[Field]) -> bytes:
    """The input of a COPY in binary format: rows of one width, less the bytes that no value fills."""
    columns = [np.full(len(fields[0][1]), len(fields), ">i2")]
    for values, lengths in fields:
        columns += [lengths.astype(">i4"), values]
    records = np.empty(len(columns[0]), [("", column.dtype) for column in columns])
    for name, column in zip(records.dtype.names or (), columns, strict=True):
        records[name] = column
    table = records.view(np.uint8).reshape(len(records), records.itemsize)
    filled, end = np.ones(table.shape, np.bool_), 2
    for values, lengths in fields:
        end += 4 + values.itemsize
        short = np.flatnonzero(lengths < values.itemsize)
        filled[short, end - values.itemsize : end] = np.arange(values.itemsize) < lengths[short, None]
    return _COPY_START + table[filled].tobytes() + _COPY_END


def record_dtype(columns: Mapping[str, str]) -> np.dtype[np.void]:
    """The layout of what record_send gives for a row of fixed-width values, none of them NULL."""
    offsets, position = [], 4
    for dtype in columns.values():
        offsets.append(position + 8)  # after the value's type and length
        position += 8 + np.dtype(dtype).itemsize
    return np.dtype(
        {"names": list(columns), "formats": list(columns.values()), "offsets": offsets, "itemsize": position}
    )
