"""Runs a query whose answer is its rows, on Spark or on Sail. See harness/protocol.mts."""

import time
from decimal import Decimal
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession


def cell(value: Any) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return value if value is None or isinstance(value, (int, float, str)) else str(value)


def run_file(spark: SparkSession, path: str) -> dict[str, object]:
    text = Path(path).read_text()
    start = time.perf_counter()
    rows = spark.sql(text).collect()
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "answer": {"rows": [list(map(cell, row)) for row in rows]}}
