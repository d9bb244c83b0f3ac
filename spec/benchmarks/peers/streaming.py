"""The windowed count of ../streaming.mts on Spark. It takes that program's folder and the number of threads."""

import json
import sys
import time

from pyspark.sql import SparkSession
from pyspark.sql.functions import window

folder, threads = sys.argv[1:]
spark = (
    SparkSession.builder.master(f"local[{threads}]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.memory", "8g")
    .config("spark.driver.extraJavaOptions", "-XX:+UseParallelGC")
    .config("spark.ui.enabled", "false")
    .config("spark.ui.showConsoleProgress", "false")
    .config("spark.sql.shuffle.partitions", threads)
    .config("spark.sql.streaming.numRecentProgressUpdates", "100000")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("ERROR")


def run(source: str, output: str) -> dict[str, object]:
    began = time.perf_counter()
    query = (
        spark.readStream.schema("at TIMESTAMP, key INT")
        .option("maxFilesPerTrigger", threads)
        .parquet(f"{folder}/{source}")
        .withWatermark("at", "10 seconds")
        .groupBy(window("at", "1 minute"), "key")
        .count()
        .writeStream.trigger(availableNow=True)
        .option("checkpointLocation", f"{folder}/spark-{output}-checkpoint")
        .format("parquet")
        .start(f"{folder}/spark-{output}")
    )
    query.awaitTermination()
    total = (time.perf_counter() - began) * 1000
    batches = [batch.durationMs["triggerExecution"] for batch in query.recentProgress if batch.numInputRows > 0]
    return {"total": total, "batches": batches}


run("large", "warm")
print(json.dumps({"large": run("large", "large"), "small": run("small", "small")}))
spark.stop()
