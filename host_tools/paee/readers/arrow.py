"""Reads columns from a block of regular lines with Arrow's CSV parser."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from paee.readers.stamps import MAX_BYTES


def read_columns(
    block: bytes,
    delimiter: str,
    mark: str,
    numeric: Sequence[int],
    texts: Sequence[int],
    missing: Sequence[str] = (),
) -> list[np.ndarray] | None:
    """Return the numeric columns as floats and then the others as bytes, a row for each line.

    The words in `missing` give NaN. A block with any irregular line or cell gives None.
    """
    import pyarrow as pa
    from pyarrow import csv

    types = {f"f{n}": pa.float64() for n in numeric} | {f"f{n}": pa.binary() for n in texts}
    if set(numeric) & set(texts):
        return None
    quote = b'"' in block and '"'  # the parser is quicker with none
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(
                use_threads=False, block_size=len(block) + 1, autogenerate_column_names=True
            ),
            csv.ParseOptions(delimiter=delimiter, quote_char=quote, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=list(missing),
                decimal_point=mark,
                check_utf8=False,
            ),
        )
    except pa.ArrowException:
        return None
    return [
        *(_floats(table[f"f{column}"].chunk(0)) for column in numeric),
        *(_texts(table[f"f{column}"].chunk(0)) for column in texts),
    ]


def joined_texts(columns: Sequence[np.ndarray]) -> np.ndarray:
    """Join a column of dates and one of times. A single column stays as it is."""
    if len(columns) == 1:
        return columns[0]
    return np.strings.add(np.strings.add(columns[0], b" "), columns[1])


# These read Arrow's buffers directly, since its own conversions import pandas if installed.
def _floats(column: Any) -> np.ndarray:
    values = np.frombuffer(column.buffers()[1], np.float64, len(column))
    if not column.null_count:
        return values
    bits = np.frombuffer(column.buffers()[0], np.uint8)
    return np.where(np.unpackbits(bits, count=len(column), bitorder="little"), values, np.nan)


def _texts(column: Any) -> np.ndarray:
    ends = np.frombuffer(column.buffers()[1], np.int32, len(column) + 1)
    data = np.frombuffer(column.buffers()[2] or b"", np.uint8, ends[-1])
    sizes = np.diff(ends)
    width = max(1, min(int(sizes.max()), MAX_BYTES))
    if (sizes == width).all():
        return data.view(f"S{width}")
    padded = np.concatenate((data, np.zeros(width, np.uint8)))
    matrix = np.lib.stride_tricks.sliding_window_view(padded, width)[ends[:-1]]
    matrix[np.arange(width) >= sizes[:, None]] = 0
    return matrix.view(f"S{width}").ravel()
