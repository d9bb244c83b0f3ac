"""Writes sample files with the programs that people make them with.

Usage: make_files.py FOLDER. `makers.slow.ts` has the values that Lineal must find in them.
"""

# mypy: disable-error-code="import-untyped"

import bz2
import datetime as dt
import sys
import uuid
import zipfile
from decimal import Decimal
from pathlib import Path
from typing import Any

import deltalake
import fastavro
import openpyxl
import openpyxl.utils.datetime
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

UTC = dt.timezone.utc
MOMENT = dt.datetime(2024, 3, 31, 1, 2, 3, 456789)
HUGE = Decimal("-" + "9" * 30 + ".00000001")
LONG_TEXT = "é😀 is longer than twelve bytes"

# Each column has two values and a null.
SHARED: dict[str, tuple[Any, Any, Any]] = {
    "flag": (pa.bool_(), True, False),
    "tiny": (pa.int8(), -128, 127),
    "small": (pa.int16(), -32768, 1),
    "big": (pa.int64(), 2**53 + 1, -(2**63)),
    "single": (pa.float32(), 0.5, float("-inf")),
    "real": (pa.float64(), float("nan"), 0.1),
    "huge": (pa.decimal128(38, 8), HUGE, Decimal("1.5")),
    "text": (pa.string(), LONG_TEXT, ""),
    "bytes": (pa.binary(), b"\x00\xff", b""),
    "day": (pa.date32(), dt.date(2024, 2, 29), dt.date(1, 1, 1)),
    "at": (pa.timestamp("us", "UTC"), MOMENT.replace(tzinfo=UTC), -1),
    "wall": (pa.timestamp("us"), MOMENT, dt.datetime.max),
    "lists": (pa.list_(pa.list_(pa.int32())), [[1, None], None], []),
    "scores": (pa.map_(pa.string(), pa.int32()), [("a", 1)], [("b", None)]),
    "point": (pa.struct([("x", pa.int32()), ("y", pa.string())]), {"x": 1, "y": "a"}, {"x": None, "y": "b"}),
}
TIMES: dict[str, tuple[Any, Any, Any]] = {
    "paris": (pa.timestamp("ns", "Europe/Paris"), MOMENT.replace(tzinfo=UTC), -1000),
    "seconds": (pa.duration("s"), 90, -86400),
    "millis": (pa.duration("ms"), 1, -1),
    "nanos": (pa.duration("ns"), 1000, -(10**18)),
    "waits": (pa.list_(pa.struct([("for", pa.duration("ms"))])), [{"for": 1500}], []),
    "clock": (pa.time64("us"), dt.time(23, 59, 59, 999999), dt.time(0)),
    "byte": (pa.uint8(), 255, 0),
    "unsigned": (pa.uint64(), 2**64 - 1, 0),
    "level": (pa.dictionary(pa.int8(), pa.string()), "low", "high"),
}
ONLY_ARROW: dict[str, tuple[Any, Any, Any]] = {
    "half": (pa.float16(), 1.5, -0.25),
    "wide": (pa.decimal256(50, 2), Decimal("-" + "7" * 48 + ".05"), Decimal(0)),
    "narrow": (pa.decimal32(5, 2), Decimal("-123.45"), Decimal("0.01")),
    "hundreds": (pa.decimal128(3, -2), Decimal("-12300"), Decimal(0)),
    "late": (pa.date64(), dt.date(2024, 2, 29), dt.date(1969, 12, 31)),
    "coarse": (pa.timestamp("s"), 1, -1),
    "noon": (pa.time32("s"), dt.time(12), dt.time(0, 0, 1)),
    "span": (pa.month_day_nano_interval(), (0, 1, -1000), (0, 0, 0)),
    "view": (pa.string_view(), LONG_TEXT, "short"),
    "pair": (pa.list_(pa.int8(), 2), [1, 2], [None, 3]),
    "window": (pa.large_list_view(pa.large_string()), ["a", "b"], []),
    "id": (pa.uuid(), uuid.UUID(int=1).bytes, uuid.UUID(int=2**128 - 1).bytes),
    "runs": (pa.run_end_encoded(pa.int32(), pa.string()), "x", "y"),
    "nothing": (pa.null(), None, None),
}
REPEATS = 7000


def table_of(columns: dict[str, tuple[Any, Any, Any]]) -> Any:
    """The three rows over and over, so that they fill several batches and compress."""
    return pa.table({name: pa.array([a, b, None] * REPEATS, kind) for name, (kind, a, b) in columns.items()})


def arrow_and_parquet(root: Path) -> None:
    table = table_of(SHARED | TIMES | ONLY_ARROW)
    for name, new, codec in [("lz4.arrow", pa.ipc.new_file, "lz4"), ("zstd.arrows", pa.ipc.new_stream, "zstd")]:
        with new(root / name, table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
            writer.write_table(table, max_chunksize=17_000)
    common = table_of(SHARED | TIMES)
    pq.write_table(common, root / "pyarrow.parquet")
    frame = pl.DataFrame(common.drop_columns("scores"))
    frame.write_ipc(root / "polars.arrow", compression="lz4")
    frame.lazy().sink_ipc(root / "polars-sink.arrow")
    frame.write_ipc_stream(root / "polars.arrows")
    frame.write_parquet(root / "polars.parquet")
    pl.DataFrame({"n": pl.Series([2**100], dtype=pl.Int128)}).write_ipc(root / "int128.arrow")

    growing = [pa.DictionaryArray.from_arrays([len(words) - 1], words) for words in (["a"], ["a", "b"], ["c"])]
    options = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)
    with pa.ipc.new_stream(root / "deltas.arrows", pa.schema([("word", growing[0].type)]), options=options) as writer:
        for words in growing:
            writer.write_batch(pa.record_batch({"word": words}))
    either = pa.UnionArray.from_dense(pa.array([0], pa.int8()), pa.array([0], pa.int32()), [pa.array([1])])
    odd = pa.table({"either": either, "fine": pa.array([1001], pa.timestamp("ns")), "n": [7]})
    with pa.ipc.new_file(root / "odd.arrow", odd.schema) as writer:
        writer.write_table(odd)


def pandas_files(root: Path) -> None:
    frame = pd.DataFrame({"group": list("aabbb")}, index=pd.RangeIndex(10, 0, -2, name="ticket"))
    frame["took"] = pd.to_timedelta(["90s", None, "1 day", "-1us", "0s"])
    frame.to_parquet(root / "index.parquet", row_group_size=2)
    frame.to_feather(root / "index.arrow")
    frame.to_parquet(root / "index-in-parts", partition_cols=["group"])
    frame.reset_index(drop=True).to_parquet(root / "no-index.parquet")
    pd.DataFrame({"month": pd.period_range("2024-01", periods=1, freq="M")}).to_parquet(root / "periods.parquet")


def avro_files(root: Path) -> None:
    def logical(kind: str, name: str, **more: object) -> dict[str, object]:
        return {"type": kind, "logicalType": name, **more}

    point = {"type": "record", "name": "P", "fields": [{"name": "x", "type": ["int", "null"]}]}
    columns: dict[str, tuple[Any, Any, Any]] = {
        name: (kind, *SHARED[name][1:])
        for name, kind in {
            "flag": "boolean",
            "big": "long",
            "single": "float",
            "real": "double",
            "huge": logical("bytes", "decimal", precision=38, scale=8),
            "text": "string",
            "bytes": "bytes",
            "day": logical("int", "date"),
            "at": logical("long", "timestamp-micros"),
            "lists": {"type": "array", "items": ["null", {"type": "array", "items": ["null", "int"]}]},
        }.items()
    }
    columns |= {
        "wall": (logical("long", "local-timestamp-micros"), 1711846923456789, 253402300799999999),
        "scores": ({"type": "map", "values": ["null", "int"]}, {"a": 1}, {"b": None}),
        "clock": (logical("long", "time-micros"), *TIMES["clock"][1:]),
        "level": ({"type": "enum", "name": "Level", "symbols": ["high", "low"]}, "low", "high"),
        "narrow": (
            logical("fixed", "decimal", precision=5, scale=2, size=3) | {"name": "D"},
            *ONLY_ARROW["narrow"][1:],
        ),
        "first": (point, {"x": 1}, {"x": None}),
        "again": ("shop.P", {"x": 2}, {"x": 3}),
    }
    fields = [{"name": name, "type": ["null", kind]} for name, (kind, _, _) in columns.items()]
    fields.append({"name": "either", "type": ["null", "long", "string"]})
    schema = {"type": "record", "name": "Row", "namespace": "shop", "fields": fields}
    rows = [{name: column[i] for name, column in columns.items()} | {"either": [0, 1, "a"][i]} for i in (1, 2)]
    for codec in ["null", "deflate", "snappy", "zstandard", "bzip2", "xz"]:
        with (root / f"{codec}.avro").open("wb") as file:
            fastavro.writer(file, schema, [*rows, dict.fromkeys(rows[0])] * 200, codec=codec, sync_interval=4000)


def delta_tables(root: Path) -> None:
    deltalake.write_deltalake(root / "types", table_of(SHARED))
    kinds = ["flag", "big", "day", "at", "wall", "text"]
    by_all = table_of(SHARED).slice(0, 3).select([*kinds, "tiny"])
    deltalake.write_deltalake(root / "by-all", by_all, partition_by=kinds)

    path = root / "history"
    places = ["a/b", "50% = half", "é +:", "007"]
    deltalake.write_deltalake(path, pa.table({"id": [1, 2, 3, 4], "place": places}), partition_by=["place"])
    deltalake.DeltaTable(path).delete("id = 2")
    deltalake.DeltaTable(path).update({"id": "30"}, predicate="id = 3")
    deltalake.DeltaTable(path).create_checkpoint()
    later = pa.table({"id": [5], "place": ["a/b"], "note": ["new"]})
    deltalake.write_deltalake(path, later, mode="append", schema_mode="merge")
    deltalake.DeltaTable(path).optimize.compact()
    (path / "_delta_log" / f"{1:020}.json").unlink()


def workbooks(root: Path) -> None:
    for name, from_1904, iso_dates in [("1900", False, False), ("1904", True, False), ("iso", False, True)]:
        book = openpyxl.Workbook(iso_dates=iso_dates)
        if from_1904:
            book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
        sheet = book.active
        sheet.append(["Stock report"])
        sheet.append([])
        sheet.append(["day", "at", "clock", "took", "code", "ok", "count", "ratio", "text", "twice"])
        first = [dt.date(2024, 2, 29), MOMENT.replace(microsecond=456000), dt.time(8, 30), dt.timedelta(hours=26)]
        sheet.append([*first, "007", True, 2**40, 0.1, " é😀 & <b>\n", "=G4*2"])
        second = [dt.date(1904, 1, 2), dt.datetime(1999, 12, 31), dt.time(0), dt.timedelta(seconds=1)]
        sheet.append([*second, "12", False, -1, "#DIV/0!", "1,5", 4])
        book.save(root / f"{name}.xlsx")


def compressed(root: Path) -> None:
    text = ("n,square\n" + "".join(f"{n},{n * n}\n" for n in range(100_000))).encode()
    halves = [text[:700_001], text[700_001:]]
    (root / "two-frames").write_bytes(b"".join(pa.compress(half, "zstd", asbytes=True) for half in halves))
    (root / "two-streams").write_bytes(b"".join(bz2.compress(half, 1) for half in halves))
    archive = zipfile.ZipFile(root / "zip64", "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open("squares.csv", "w", force_zip64=True) as member:
        member.write(text)


if __name__ == "__main__":
    for make in [arrow_and_parquet, pandas_files, avro_files, delta_tables, workbooks, compressed]:
        make(Path(sys.argv[1]))
