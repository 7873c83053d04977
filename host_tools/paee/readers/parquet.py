"""A Parquet file as tab-separated text, so that every reader of tables takes it too."""

import logging
from collections.abc import Iterator
from typing import Any

from paee.readers import limits
from paee.readers.source import Source

log = logging.getLogger(__name__)

_BATCH_CELLS = 1 << 16
_PANDAS_INDEX = "__index_level_0__"


def is_parquet(source: Source) -> bool:
    return source.head.startswith(b"PAR1\x15")


class ParquetTable(Source):
    is_sheet = True

    def __init__(self, file: Source) -> None:
        super().__init__(file.path)
        self.name, self.warnings = file.name, file.warnings

    def _blocks(self, size: int) -> Iterator[bytes]:
        import pyarrow as pa

        try:
            with self.opened() as file:
                yield from self.collect(self._lines(file), size)
        except (pa.ArrowException, UnicodeError) as error:
            raise self._damaged(error) from None

    def _damaged(self, error: Exception) -> Exception:
        log.debug("%s: %r", self.name, error)
        return self.error("this Parquet file is cut short or damaged. Copy it again.")

    def _lines(self, file: Any) -> Iterator[bytes]:
        import pyarrow as pa
        from pyarrow import csv, parquet

        try:
            table = parquet.ParquetFile(file, buffer_size=1 << 20, pre_buffer=False)
            fields = [field for field in table.schema_arrow if _is_plain(field.type)]
            if len(table.schema_arrow) > limits.COLUMNS:
                raise self.too_wide()
            header, done = "\t".join(map(_heading, fields)).encode() + b"\n", 0
            options = csv.WriteOptions(include_header=False, delimiter="\t")
            rows, names = _BATCH_CELLS // max(1, len(fields)), [field.name for field in fields]
            for batch in table.iter_batches(rows, columns=names, use_threads=False):
                csv.write_csv(batch, text := pa.BufferOutputStream(), options)
                done += len(batch)
                self.share_read = done / max(done, table.metadata.num_rows)
                yield header + text.getvalue().to_pybytes()
                header = b""
            yield header
        except OSError as error:  # how Arrow reports damage inside a page
            raise self._damaged(error) from None


def _is_plain(kind: Any) -> bool:
    from pyarrow import types

    kind = kind.value_type if types.is_dictionary(kind) else kind
    return bool(
        (types.is_primitive(kind) and not types.is_interval(kind))
        or types.is_decimal(kind)
        or types.is_string(kind)
        or types.is_large_string(kind)
    )


def _heading(field: Any) -> str:
    from pyarrow import types

    is_time = types.is_temporal(field.type)
    name = "time" if is_time and field.name == _PANDAS_INDEX else " ".join(field.name.split())
    return f"{name} ({field.type.unit})" if types.is_duration(field.type) else name
