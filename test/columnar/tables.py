"""Tables of every type, for the check against other readers and for the fixtures of the tests."""

import random
import uuid
from datetime import date, time, timedelta
from decimal import Decimal

import pyarrow as pa

POINT = pa.struct([("x", pa.float64()), ("tags", pa.list_(pa.string()))])
DAY_NS = 86_400 * 10**9

# The first rows of each column are its edge cases.
SCALARS = {
    "bool": (pa.bool_(), [True, False]),
    "int8": (pa.int8(), [-128, 127]),
    "int16": (pa.int16(), [-32768, 32767]),
    "int32": (pa.int32(), [-(2**31), 2**31 - 1]),
    "int64": (pa.int64(), [-(2**63), 2**63 - 1, 2**53 + 1, -5]),
    "uint8": (pa.uint8(), [0, 255]),
    "uint16": (pa.uint16(), [0, 65535]),
    "uint32": (pa.uint32(), [0, 2**32 - 1]),
    "uint64": (pa.uint64(), [0, 2**64 - 1]),
    "float32": (pa.float32(), [0.1, -0.0, float("inf")]),
    "float64": (pa.float64(), [0.1, 5e-324, -1e308, float("nan")]),
    "string": (pa.string(), ["007", "", "NA", "café 日本 😀", 'a,"b"\n']),
    "bytes": (pa.binary(), [b"plain", b"\x00\xff\xfe", b"", rb"\x41", "é".encode()]),
    "decimal": (pa.decimal128(9, 2), [Decimal("-0.05"), Decimal("9999999.99")]),
    "decimal18": (pa.decimal128(18, 0), [Decimal(10**18 - 1), Decimal(-1)]),
    "decimal38": (pa.decimal128(38, 10), [Decimal("-1234567890123456789012345678.0123456789"), Decimal(0)]),
    "date": (pa.date32(), [date(1, 1, 1), date(9999, 12, 31), date(2024, 2, 29)]),
    "time": (pa.time64("us"), [time(0, 0), time(23, 59, 59, 999999)]),
    "ms": (pa.timestamp("ms"), [-1, 1_700_000_000_123]),
    "us": (pa.timestamp("us", "Europe/Paris"), [-1, 1_700_000_000_123_456, 253_402_200_000_000_000]),
    "ns": (pa.timestamp("ns", "UTC"), [-1, 1_700_000_000_123_456_789]),
    "duration": (pa.duration("ms"), [timedelta(days=-3), timedelta(milliseconds=1)]),
}
NESTED = {
    "list": (pa.list_(pa.int64()), [[1, None, 2**62], [], [3]]),
    "lists": (pa.list_(pa.list_(pa.float64())), [[[1.5], [], None, [2.0, None]], [[]]]),
    "points": (pa.list_(POINT), [[{"x": 1.0, "tags": ["a", None]}, None, {"x": None, "tags": None}], []]),
    "struct": (
        pa.struct([("id", pa.int32()), ("at", POINT)]),
        [{"id": 1, "at": {"x": 2.5, "tags": []}}, {"id": None, "at": None}, {"id": 3, "at": {"x": None, "tags": None}}],
    ),
    "map": (pa.map_(pa.int32(), pa.decimal128(20, 1)), [[(9, Decimal("1234567890123456789.5")), (1, None)], []]),
}
# What Polars or DuckDB lacks, or reads as something else.
RARE = {
    "null": (pa.null(), [None]),
    "float16": (pa.float16(), [0.5, -65504.0, 2.0**-24]),
    "fixed": (pa.binary(3), [b"abc", b"\x00\x01\xff"]),
    "decimal50": (pa.decimal256(50, 2), [Decimal("-" + "9" * 48 + ".99")]),
    "time_ms": (pa.time32("ms"), [time(1, 2, 3, 4000)]),
    "time_ns": (pa.time64("ns"), [DAY_NS - 1]),
    "large": (pa.large_list(pa.large_string()), [["a", "b"], []]),
    "uuid": (pa.uuid(), [uuid.UUID(int=2**127 + 1).bytes]),
    "json": (pa.json_(), ['{"a": 1}']),
}
DISTINCT = {
    "int32": lambda draw: draw.randrange(-(2**31), 2**31),
    "int64": lambda draw: draw.randrange(-(2**63), 2**63),
    "float64": lambda draw: draw.gauss(0, 1),
    "string": lambda draw: f"user-{draw.randrange(10**9)}",
}


def table(rows, *groups):
    draw = random.Random(0)
    columns = {"row": pa.array(range(rows))}
    for name, (type_, edges) in (item for group in groups for item in group.items()):
        choices = [*edges, None]
        pick = DISTINCT.get(name, lambda draw: draw.choice(choices))
        values = (choices + [pick(draw) for _ in range(rows)])[:rows]
        columns[name] = pa.array(values, getattr(type_, "storage_type", type_)).cast(type_)
    whole = pa.table(columns)
    return whole.cast(whole.schema.set(0, pa.field("row", pa.int64(), nullable=False)))
