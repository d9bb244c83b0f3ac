"""Asks real Spark for the answers in the `.sql.out` files that are named as arguments.

To add a case, append `-- !query` and the statement to a file, and run this with PySpark 4.0 installed.
"""

import re
import sys
from pathlib import Path
from typing import Any

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession


def answer(spark: SparkSession, sql: str) -> tuple[str, str]:
    """The schema and the rows of a statement, in the notation of Spark's golden files."""
    jvm: Any = spark._jvm
    try:
        frame = spark.sql(sql)._jdf
        rows = jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString(frame).mkString("\0")
        lines: list[str] = rows.split("\0")
        is_sorted = frame.queryExecution().analyzed().toString().lstrip().startswith(("Sort", "GlobalLimit"))
        keeps_order = is_sorted or re.search(r"order by[^()]*$", sql, re.IGNORECASE)
        return frame.schema().catalogString(), "\n".join(lines if keeps_order else sorted(lines))
    except Exception as error:
        condition = error.getCondition() if isinstance(error, PySparkException) else None
        return "struct<>", f"SparkException {condition or ''}".strip()


def record(spark: SparkSession, path: Path) -> None:
    blocks = path.read_text().split("-- !query\n")[1:]
    cases = []
    for sql in (block.split("\n-- !query schema\n")[0].strip() for block in blocks):
        schema, output = answer(spark, sql)
        cases.append(f"-- !query\n{sql}\n-- !query schema\n{schema}\n-- !query output\n{output}\n")
    path.write_text("\n".join(cases))


if __name__ == "__main__":
    session = (
        SparkSession.builder.master("local[1]")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", "1")
        .config("spark.sql.session.timeZone", "America/Los_Angeles")
        .config("spark.sql.codegen.wholeStage", "false")
        .config("spark.sql.codegen.factoryMode", "NO_CODEGEN")
        .getOrCreate()
    )
    session.sparkContext.setLogLevel("OFF")
    for name in sys.argv[1:]:
        record(session.newSession(), Path(name))
