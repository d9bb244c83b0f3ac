"""Asks real Spark for the answers in the `.sql.out` files that are named as arguments.

To add a case, append `-- !query` and the statement to a file, and run this with PySpark 4.0 installed.
"""

import re
import sys
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession


def is_ordered(sql: str) -> bool:
    """Whether the query has an ORDER BY outside all parentheses."""
    outside = re.sub(r"\([^()]*\)", "", sql)
    return "ORDER BY" in sql if outside == sql else is_ordered(outside)


def answer(spark: SparkSession, sql: str) -> tuple[str, str]:
    """The schema and the rows of a statement, in the notation of Spark's golden files."""
    jvm: Any = spark._jvm
    try:
        frame = spark.sql(sql)._jdf
        rows = jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString(frame.queryExecution().executedPlan())
    except PySparkException as error:
        return "struct<>", f"SparkException {error.getCondition()}"
    except Py4JJavaError as error:
        return "struct<>", error.java_exception.getClass().getName()
    if sql.startswith("SET "):  # Spark would echo its own name for the setting.
        return "struct<>", ""
    lines: list[str] = rows.mkString("\0").split("\0")
    return frame.schema().catalogString(), "\n".join(lines if is_ordered(sql) else sorted(lines))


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
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", "1")
        .config("spark.sql.session.timeZone", "America/Los_Angeles")
        .config("spark.sql.codegen.wholeStage", "false")
        .config("spark.sql.codegen.factoryMode", "NO_CODEGEN")
        .getOrCreate()
    )
    session.sparkContext.setLogLevel("OFF")
    for name in sys.argv[1:]:
        record(session.newSession(), Path(name))
