"""Reads the folders that Lineal wrote with pyarrow and with Spark, and prints what each saw as JSON.

Usage: other_readers.py FOLDER. Spark also writes each table again, as FOLDER/spark/NAME.
"""

import json
import sys
from decimal import Decimal
from pathlib import Path

import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.parquet as pq  # type: ignore[import-untyped]
from pyspark.sql import SparkSession


def plain(value: object) -> object:
    """A value in a form that JSON holds exactly. Times arrive as whole numbers."""
    if isinstance(value, bool | str | None):
        return value
    if isinstance(value, int | float | Decimal):
        return str(value)
    if isinstance(value, bytes | bytearray):
        return value.hex()
    assert isinstance(value, list | tuple | dict)
    return [plain(part) for part in (value.values() if isinstance(value, dict) else value)]


def by_pyarrow(folder: Path) -> dict[str, object]:
    table = pq.read_table(folder, page_checksum_verification=True).sort_by("id")
    times = {"day": pa.int32(), "at": pa.int64(), "wall": pa.int64()}
    columns = [table[name].cast(times.get(name, table[name].type)).to_pylist() for name in table.column_names]
    return {
        "types": [str(field.type) for field in table.schema],
        "rows": plain(list(zip(*columns, strict=True))),
    }


def by_spark(spark: SparkSession, folder: Path) -> dict[str, object]:
    table = spark.read.parquet(str(folder))
    table.write.parquet(str(folder.parent / "spark" / folder.name))
    exact = {
        "day": "unix_date(day)",
        "at": "unix_micros(at)",
        "wall": "unix_micros(timestamp(wall))",
        "scores": "map_entries(scores)",
    }
    # The filter is pushed down, so wrong statistics would lose rows.
    rows = table.where("id >= 0").orderBy("id").selectExpr(*[exact.get(name, name) for name in table.columns])
    return {"types": table.dtypes, "rows": plain(rows.collect())}


def main() -> None:
    root = Path(sys.argv[1])
    folders = sorted(root.iterdir())
    settings: dict[str, str | bool | int | float] = {
        "spark.ui.enabled": False,
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": 1,
    }
    spark = SparkSession.builder.master("local[1]").config(map=dict(settings)).getOrCreate()
    seen = {folder.name: {"pyarrow": by_pyarrow(folder), "spark": by_spark(spark, folder)} for folder in folders}
    spark.stop()
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
