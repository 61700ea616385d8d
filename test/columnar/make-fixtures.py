"""Writes the files in fixtures/, which all hold one table, as pyarrow and Polars store it in different ways."""

from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from tables import NESTED, SCALARS, table

folder = Path(__file__).parent / "fixtures"
folder.mkdir(exist_ok=True)
rows = table(40, SCALARS, NESTED)
small = dict(write_statistics=False, store_schema=True)
encodings = {
    "int32": "DELTA_BINARY_PACKED",
    "int64": "DELTA_BINARY_PACKED",
    "string": "DELTA_BYTE_ARRAY",
    "bytes": "DELTA_LENGTH_BYTE_ARRAY",
    "float64": "BYTE_STREAM_SPLIT",
}

pq.write_table(rows, folder / "snappy.parquet", data_page_size=1, write_batch_size=16, write_page_checksum=True, **small)
pq.write_table(rows, folder / "brotli.parquet", compression="brotli", store_decimal_as_integer=True, **small)
pq.write_table(rows, folder / "lz4.parquet", compression="lz4", use_dictionary=False, row_group_size=25, **small)
pq.write_table(
    rows, folder / "deltas.parquet", compression="gzip", data_page_version="2.0", use_dictionary=False, column_encoding=encodings, **small
)
with pa.ipc.new_file(folder / "lz4.arrow", rows.schema, options=pa.ipc.IpcWriteOptions(compression="lz4")) as writer:
    writer.write_table(rows)
frame = pl.from_arrow(rows.drop(["map"]))
frame.write_parquet(folder / "polars.parquet", statistics=False)
frame.with_columns(pl.col("string").cast(pl.Categorical)).write_ipc_stream(folder / "polars.arrows", compression="zstd")
times = pa.table({"at": pa.array([1_230_768_060_000_001, 253_402_214_400_000_000, None], pa.timestamp("us"))})
pq.write_table(times, folder / "int96.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
