"""The TPC queries on Sail, a server for Spark's clients that is written in Rust. See harness/protocol.mts."""

import json
import os
import sys

from pysail.spark import SparkConnectServer  # type: ignore[import-not-found, unused-ignore]
from pyspark.sql import SparkSession
from whole_rows import run_file

job = json.loads(os.environ["BENCHMARK_JOB"])
server = SparkConnectServer(ip="127.0.0.1")
server.start()
_, port = server.listening_address
spark = SparkSession.builder.remote(f"sc://127.0.0.1:{port}").getOrCreate()
for view, table in job["tables"].items():
    spark.read.parquet(table["path"]).createOrReplaceTempView(view)

print("@benchmark {}", flush=True)
for line in sys.stdin:
    print("@benchmark", json.dumps(run_file(spark, job["queryFiles"][line.strip()])), flush=True)
spark.stop()
server.stop()
