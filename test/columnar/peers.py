"""pyarrow, Polars and DuckDB read what the command writes, and it reads what they write: python peers.py [WORD...]"""

import json
import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
from sklearn.datasets import load_svmlight_file
from sklearn.feature_extraction.text import HashingVectorizer, TfidfTransformer
from tables import NESTED, RARE, SCALARS, table

ROOT = Path(__file__).parents[2]
COMMAND = ["node", str(ROOT / "dist/cli/fe-stream.cjs")]
# More than a warm-up and a batch, so that rows go both as cells and as columns.
ROWS = 2500
CHECKS = []
check = CHECKS.append


def fe(*args, stdin=None):
    done = subprocess.run([*COMMAND, *map(str, args)], input=stdin, capture_output=True)
    assert done.returncode == 0, f"{args}: {done.stderr.decode()}"
    return done.stdout


def same(ours, theirs, label, types=True):
    """Arrow's own comparison takes NaN for unequal to itself, so where it objects the values are compared as text."""
    assert ours.column_names == theirs.column_names, f"{label}: {ours.column_names}"
    for name in theirs.column_names:
        a, b = ours[name], theirs[name]
        assert not types or a.type == b.type, f"{label}, {name}: {a.type} is not {b.type}"
        if not a.equals(b):
            pairs = zip(map(repr, a.to_pylist()), map(repr, b.to_pylist()), strict=True)
            assert (first := next((pair for pair in pairs if pair[0] != pair[1]), None)) is None, f"{label}, {name}: {first}"


def read_arrow(source):
    whole = (pa.ipc.open_stream if isinstance(source, bytes) else pa.ipc.open_file)(source).read_all()
    whole.validate(full=True)
    return whole


def reads_as_pyarrow(path, label, types=True):
    """By way of Arrow, so that no chunk is merely passed on."""
    same(read_arrow(fe("-i", path, "--to", "arrow")), pq.read_table(path), label, types)


@check
def pyarrow_codecs(folder):
    rows, path = table(ROWS, SCALARS, NESTED, RARE), folder / "in.parquet"
    for i, codec in enumerate(["none", "snappy", "gzip", "brotli", "zstd", "lz4"]):
        for version in ["1.0", "2.0"]:
            options = dict(use_dictionary=i % 2 == 0, store_decimal_as_integer=i < 3, write_page_checksum=i == 1)
            pq.write_table(rows, path, compression=codec, data_page_version=version, row_group_size=1700, data_page_size=512, write_batch_size=100, **options)
            reads_as_pyarrow(path, f"{codec}, pages {version}")


@check
def pyarrow_encodings(folder):
    rows, path = table(ROWS, SCALARS, RARE), folder / "in.parquet"
    integers = ["int8", "int32", "int64", "uint32", "uint64", "date", "ns"]
    for encoding, names in {
        "DELTA_BINARY_PACKED": ["row", *integers],
        "DELTA_LENGTH_BYTE_ARRAY": ["string", "bytes"],
        "DELTA_BYTE_ARRAY": ["string", "bytes", "fixed", "decimal38"],
        "BYTE_STREAM_SPLIT": ["float16", "float32", "float64", "fixed", "decimal38", *integers],
        "RLE": ["bool"],
    }.items():
        pq.write_table(rows.select(names), path, use_dictionary=False, column_encoding=encoding, data_page_size=2000)
        reads_as_pyarrow(path, encoding)
    pq.write_table(rows.select(["string", "int64"]), path, dictionary_pagesize_limit=1000, write_batch_size=50)
    reads_as_pyarrow(path, "a dictionary that overflows")
    pq.write_table(rows.select(["ms", "ns", "uint32", "string"]), path, version="1.0", use_deprecated_int96_timestamps=True, store_schema=False)
    reads_as_pyarrow(path, "INT96")


@check
def polars_and_duckdb_files(folder):
    rows, path = table(ROWS, SCALARS, NESTED), folder / "in.parquet"
    for codec in ["zstd", "lz4", "snappy"]:
        pl.from_arrow(rows.drop(["map"])).write_parquet(path, compression=codec, data_page_size=1000)
        reads_as_pyarrow(path, f"Polars, {codec}")
    for options in ["COMPRESSION snappy", "COMPRESSION zstd, PARQUET_VERSION v2", "COMPRESSION lz4_raw, DICTIONARY_SIZE_LIMIT 1, PARQUET_VERSION v2"]:
        duckdb.sql(f"COPY (SELECT * EXCLUDE duration FROM rows) TO '{path}' ({options})")
        # pyarrow cannot read DuckDB's widest deltas, so here DuckDB is the judge.
        ours = read_arrow(fe("-i", path, "--to", "arrow"))
        assert ours.schema.types == pq.read_schema(path).types, options
        assert (ours.num_rows, duckdb.sql(f"FROM ours EXCEPT ALL FROM '{path}'").shape[0]) == (ROWS, 0), options


@check
def arrow_files_and_streams(folder):
    rows, path, out = table(ROWS, SCALARS, NESTED, RARE), folder / "in.arrow", folder / "out.arrow"
    for codec in [None, "lz4", "zstd"]:
        options, stream = pa.ipc.IpcWriteOptions(compression=codec), pa.BufferOutputStream()
        for writer in [pa.ipc.new_file(path, rows.schema, options=options), pa.ipc.new_stream(stream, rows.schema, options=options)]:
            with writer:
                writer.write_table(rows, max_chunksize=1500)
        fe("-i", path, "-o", out)
        same(read_arrow(out), rows, f"Arrow file, {codec}")
        same(read_arrow(fe(stdin=stream.getvalue().to_pybytes())), rows, f"Arrow stream, {codec}")
    frame = pl.from_arrow(table(ROWS, SCALARS, NESTED).drop(["map"])).with_columns(kind=pl.col("string").cast(pl.Categorical))
    frame.lazy().sink_ipc(path, compression="lz4")
    fe("-i", path, "-o", out)
    assert pl.read_ipc(out).schema == {**frame.schema, "kind": pl.String}
    assert repr(pl.read_ipc(out).rows()) == repr(frame.rows())
    assert pl.read_ipc_stream(fe(stdin=frame.write_ipc_stream(None).getvalue())).equals(pl.read_ipc(out))


@check
def our_parquet(folder):
    source, out = folder / "in.arrow", folder / "out.parquet"
    for groups in [(SCALARS, NESTED, RARE), (SCALARS, NESTED)]:
        rows = table(ROWS, *groups)
        with pa.ipc.new_file(source, rows.schema) as writer:
            writer.write_table(rows)
        pq.write_table(rows, theirs := folder / "theirs.parquet")
        fe("-i", source, "-o", out)
        same(pq.read_table(out), pq.read_table(theirs), "pyarrow")
    assert pl.read_parquet(out).schema == pl.read_parquet(theirs).schema
    assert pl.read_parquet(out).equals(pl.read_parquet(theirs))
    assert duckdb.read_parquet(str(out)).types == duckdb.read_parquet(str(theirs)).types
    assert duckdb.sql(f"FROM '{out}' EXCEPT ALL FROM '{theirs}'").shape[0] == 0
    # Readers skip row groups by their statistics.
    for condition in ["uint64 > 5", "int64 < -7", "string > 'user-5'", "float32 <= 0", "date > '2024-01-01'", "int8 IS NULL"]:
        counts = [duckdb.sql(f"SELECT count(*) FROM '{path}' WHERE {condition}").fetchone() for path in [out, theirs]]
        assert counts[0] == counts[1] != (0,), condition


@check
def chunks_that_are_passed_on(folder):
    rows, source, out = table(30_000, SCALARS, NESTED), folder / "in.parquet", folder / "out.parquet"
    rows = rows.append_column("kind", rows["bytes"].is_null().cast(pa.string()).dictionary_encode())
    pq.write_table(rows, source, row_group_size=9000, compression="zstd")
    expected = pq.read_table(source)
    fe("-i", source, "-o", out, "derive", "twice = 2 * row")
    assert pq.read_metadata(out).row_group(0).column(1).compression == "ZSTD"
    same(pq.read_table(out).drop(["twice"]), expected, "all rows")
    assert pl.read_parquet(out).drop("twice").equals(pl.read_parquet(source))
    assert duckdb.sql(f"SELECT * EXCLUDE twice FROM '{out}' EXCEPT ALL FROM '{source}'").shape[0] == 0
    fe("-i", source, "-o", out, "filter", "--when", "row != 17000")
    same(pq.read_table(out), expected.filter(ds.field("row") != 17000), "a row dropped")


@check
def types_from_text(folder):
    out = folder / "out.parquet"
    text = b"n,id,day,at,zoned,ok,kind,count\n1,007,2024-01-05,2024-01-05 10:00,2024-01-05T10:00+01:00,true,a,1\n2,008,,,,false,b,2\n"
    fe("-o", out, "--types", "count=integer", "one-hot-encoder", "--columns", "kind", stdin=text)
    names = ["double", "string", "date32[day]", "timestamp[us]", "timestamp[us, tz=UTC]", "bool", "int64", "int32", "int32"]
    assert list(map(str, pq.read_schema(out).types)) == names, pq.read_schema(out)
    assert pl.read_parquet(out).row(0)[:3] == (1.0, "007", date(2024, 1, 5))
    assert duckdb.sql(f"SELECT epoch(zoned), kind_a FROM '{out}'").fetchall() == [(1704445200, 1), (None, 0)]
    rows = [{"a": {"b": 1.5, "c": ["x"]}, "items": [{"id": 2**60}]}, {"a": None, "items": []}]
    fe("-o", out, stdin="".join(json.dumps(row) + "\n" for row in rows).encode())
    assert pq.read_table(out).to_pylist() == pl.read_parquet(out).to_dicts() == rows


@check
def folders(folder):
    rows = pa.table({"x": range(6), "year": [2023, 2024] * 3, "city": ["São Paulo", "a/b=c", None] * 2})
    pq.write_to_dataset(rows, folder / "pyarrow", partition_cols=["year", "city"])
    pl.from_arrow(rows).write_parquet(folder / "polars", partition_by=["year", "city"])
    duckdb.sql(f"COPY rows TO '{folder / 'duckdb'}' (FORMAT parquet, PARTITION_BY (year, city))")
    for writer in ["pyarrow", "polars", "duckdb"]:
        same(read_arrow(fe("-i", folder / writer, "--to", "arrow")).sort_by("x"), rows, writer, types=False)


@check
def vectors(folder):
    texts = ["Win a prize, a PRIZE", "Größe 東京 😀", "?", "lunch now"] * (ROWS // 4)
    rows = "".join(json.dumps({"y": i % 2, "n": i % 3, "text": text}) + "\n" for i, text in enumerate(texts)).encode()
    expected = TfidfTransformer().fit_transform(HashingVectorizer(alternate_sign=False, norm=None).transform(texts))
    fe("-o", folder / "out.svm", "--warmup", "all", "--target", "y", "tf-idf", stdin=rows)
    X, y = load_svmlight_file(folder / "out.svm", n_features=1 + 2**20, zero_based=False)
    assert y.tolist() == [i % 2 for i in range(ROWS)] and X[:, 0].toarray().ravel().tolist() == [i % 3 for i in range(ROWS)]
    assert abs(X[:, 1:] - expected).max() < 1e-12
    rows += b'{"y": 0, "n": 0, "text": null}\n'
    written = [json.loads(line)["text"] for line in fe("tf-idf", stdin=rows).splitlines()]
    fe("-o", folder / "out.parquet", "tf-idf", stdin=rows)
    struct = pa.struct({"size": pa.int32(), "indices": pa.list_(pa.int32()), "values": pa.list_(pa.float64())})
    for read in [pq.read_table(folder / "out.parquet"), read_arrow(fe("--to", "arrow", "tf-idf", stdin=rows))]:
        assert read["text"].type == struct and read["text"].to_pylist() == written
    assert pl.read_parquet(folder / "out.parquet")["text"].to_list() == written


for run in CHECKS:
    if len(sys.argv) == 1 or any(word in run.__name__ for word in sys.argv[1:]):
        with tempfile.TemporaryDirectory() as name:
            run(Path(name))
        print("ok", run.__name__.replace("_", " "), flush=True)
