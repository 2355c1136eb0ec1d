"""A Parquet file's columns. Floats stay floats, and the rest become text."""

import re
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from climrisk_dagster.sources import _limits
from climrisk_dagster.sources._context import Context
from climrisk_dagster.sources._grids import STORED, Grid, bar_heading, strings


def read_parquet(content: bytes, context: Context) -> Grid:
    context.how["format"] = "Parquet"
    try:
        about = pq.ParquetFile(pa.BufferReader(content)).metadata
        _check_declared(about, context)
        # As dictionaries, long texts that repeat can be measured before they are written out.
        every = range(about.num_columns)
        data = pq.ParquetFile(pa.BufferReader(content), read_dictionary=every).read()
        flat = [i for i, field in enumerate(data.schema) if not pa.types.is_nested(field.type)]
        _check_texts([data.column(i) for i in flat], context)
        cells = pd.DataFrame(dict(enumerate(_cells(data.column(i)) for i in flat)))
        header = [_heading(data.schema.names[i]) for i in flat]
    except (pa.ArrowException, OSError, ValueError) as error:
        message = f"is not a readable Parquet file ({str(error)[:200]})"
        raise context.refusal(message, "Write it again.") from None
    if not header:
        raise context.refusal("is empty", "Give it columns and rows.")
    return Grid(header, None, cells.set_axis(pd.RangeIndex(1, len(cells) + 1)))


def _heading(name: str) -> str:
    """pandas writes two levels of headings as a tuple."""
    levels = re.fullmatch(r"\('([^']*)', '([^']*)'\)", name)
    return bar_heading(levels[1], levels[2]).strip() if levels else name.strip()


def _check_declared(about: Any, context: Context) -> None:
    _limits.check_columns(about.num_columns, context.file)
    if about.num_rows * about.num_columns > _limits.CELLS:
        raise _limits.past_limit(f"more than {_limits.CELLS:,} cells", context.file)
    size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    _limits.check_size(size, context.file)


def _check_texts(columns: list[pa.ChunkedArray], context: Context) -> None:
    size = 0
    for chunk in (chunk for column in columns for chunk in column.chunks):
        if pa.types.is_dictionary(chunk.type):
            chunk.validate(full=True)
            lengths = pc.utf8_length(chunk.dictionary.cast(pa.large_string()))
            if (pc.max(lengths).as_py() or 0) > _limits.CELL_CHARACTERS:
                raise _limits.long_cell(context.file)
            size += pc.sum(lengths.take(chunk.indices)).as_py() or 0
            _limits.check_size(size, context.file)


def _cells(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_float64(column.type):
        return pd.Series(column.to_numpy(), dtype="float64")
    text = strings(column.cast(pa.large_string()))
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return (STORED + text).where(text != "", "")
    return text
