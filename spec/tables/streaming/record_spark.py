"""Runs streaming scenarios on real Spark, and writes their input and each batch's output to spark-batches.json.

Run it with the Python that has pyspark: .venv/bin/python spec/tables/streaming/record_spark.py
"""

import json
import os
import random
import tempfile
from pathlib import Path
from typing import Any

from pyspark.sql import DataFrame, SparkSession

Json = dict[str, Any]

SCHEMA = "side STRING, k STRING, s BIGINT, v INT"
START = 1_700_000_000
BATCHES, ROWS = 5, 8

SPAN = "unix_seconds({0}.start) AS lo, unix_seconds({0}.end) AS hi"
TUMBLING = (
    f"SELECT {SPAN.format('window')}, k, count(*) AS n, sum(v) AS total FROM e GROUP BY window(t, '10 seconds'), k"
)
SLIDING = (
    f"SELECT {SPAN.format('window')}, max(v) AS most, avg(v) AS mean FROM e "
    "GROUP BY window(t, '15 seconds', '5 seconds')"
)
SESSIONS = f"SELECT {SPAN.format('session_window')}, k, sum(v) AS total FROM e GROUP BY k, session_window(t, {{}})"
ROWS_OF = "SELECT k, s, v FROM e"
PAIRS = "SELECT a.k AS ak, a.s AS at, a.v AS av, b.k AS bk, b.s AS bt, b.v AS bv FROM a {} JOIN b ON a.k = b.k AND {}"
NEAR = "b.t >= a.t AND b.t <= a.t + INTERVAL 10 SECONDS"

# `e` has all rows, and `a` and `b` those of one side. With `backlog`, all the input is there from the start.
SCENARIOS: list[Json] = [
    {"name": "tumbling windows, appended", "mode": "append", "sql": TUMBLING},
    {"name": "tumbling windows, appended, from a backlog", "mode": "append", "sql": TUMBLING, "backlog": True},
    {"name": "tumbling windows, updated", "mode": "update", "sql": TUMBLING},
    {"name": "tumbling windows, updated, from a backlog", "mode": "update", "sql": TUMBLING, "backlog": True},
    {"name": "tumbling windows, complete", "mode": "complete", "sql": TUMBLING},
    {"name": "sliding windows, appended", "mode": "append", "sql": SLIDING},
    {"name": "sliding windows, updated", "mode": "update", "sql": SLIDING, "backlog": True},
    {
        "name": "groups by the time itself",
        "mode": "append",
        "sql": "SELECT unix_seconds(t) AS s, count(*) AS n FROM e GROUP BY t",
    },
    {
        "name": "groups with no time",
        "mode": "update",
        "sql": "SELECT k, min(s) AS least, count(*) AS n FROM e GROUP BY k",
    },
    {
        "name": "a filter after the watermark",
        "mode": "append",
        "sql": TUMBLING.replace("FROM e", "FROM e WHERE k = 'x'"),
    },
    {
        "name": "windows of windows",
        "mode": "append",
        "sql": f"SELECT {SPAN.format('window')}, sum(n) AS n FROM (SELECT window AS w, count(*) AS n FROM e "
        "GROUP BY window(t, '5 seconds'), k) GROUP BY window(window_time(w), '10 seconds')",
    },
    {"name": "sessions, appended", "mode": "append", "sql": SESSIONS.format("'4 seconds'")},
    {"name": "sessions, from a backlog", "mode": "append", "sql": SESSIONS.format("'4 seconds'"), "backlog": True},
    {"name": "sessions, complete", "mode": "complete", "sql": SESSIONS.format("'4 seconds'")},
    {
        "name": "sessions with a gap for each row",
        "mode": "append",
        "sql": SESSIONS.format("if(k = 'x', '2 seconds', '6 seconds')"),
    },
    {"name": "duplicates by key and time", "mode": "append", "sql": "SELECT k, s FROM e", "distinct": ["k", "t"]},
    {"name": "duplicates by key alone", "mode": "append", "sql": ROWS_OF, "distinct": ["v"]},
    {"name": "duplicates within the watermark", "mode": "append", "sql": ROWS_OF, "within": ["k"]},
    {"name": "duplicates and then windows", "mode": "append", "sql": TUMBLING, "distinct": ["k", "t"], "backlog": True},
    {"name": "an inner join", "mode": "append", "sql": PAIRS.format("INNER", NEAR)},
    # With a test such as `a.v > 2`, Spark 4.0.1 never gives the rows that pass it and find no match.
    {"name": "a left join", "mode": "append", "sql": PAIRS.format("LEFT", NEAR + " AND a.v % 3 <> 0")},
    {"name": "a right join, from a backlog", "mode": "append", "sql": PAIRS.format("RIGHT", NEAR), "backlog": True},
    {"name": "a full join on the time", "mode": "append", "sql": PAIRS.format("FULL", "a.t = b.t")},
    {"name": "a semi join", "mode": "append", "sql": f"SELECT k, s, v FROM a LEFT SEMI JOIN b ON a.k = b.k AND {NEAR}"},
    {
        "name": "a join and then windows",
        "mode": "append",
        "sql": f"SELECT {SPAN.format('window')}, count(*) AS n FROM (SELECT a.t FROM a JOIN b ON a.k = b.k AND {NEAR}) "
        "GROUP BY window(t, '10 seconds')",
    },
]


def make_input(seed: int) -> list[list[Json]]:
    """Time moves on by 12 seconds a batch, and two rows in five lag behind by up to 35."""
    draw = random.Random(seed)

    def row(batch: int, index: int) -> Json:
        lag = draw.randrange(35) if draw.random() < 0.4 else 0
        seconds = START + batch * 12 + draw.randrange(12) - lag
        return {"side": "ab"[index % 2], "k": draw.choice("xxyz"), "s": seconds, "v": draw.randrange(10)}

    return [[row(batch, index) for index in range(ROWS)] for batch in range(BATCHES)]


def build(spark: SparkSession, scenario: Json, folder: Path) -> DataFrame:
    rows = spark.readStream.schema(SCHEMA).option("maxFilesPerTrigger", 1).json(str(folder))
    timed = rows.selectExpr("*", "timestamp_seconds(s) AS t")
    for side in "ab":
        timed.where(f"side = '{side}'").withWatermark("t", "5 seconds").createOrReplaceTempView(side)
    events = timed.withWatermark("t", "5 seconds")
    if "distinct" in scenario:
        events = events.dropDuplicates(scenario["distinct"])
    if "within" in scenario:
        events = events.dropDuplicatesWithinWatermark(scenario["within"])
    events.createOrReplaceTempView("e")
    return spark.sql(scenario["sql"])


def record(spark: SparkSession, scenario: Json, batches: list[list[Json]], home: Path) -> list[list[str]]:
    folder = home / "input"
    folder.mkdir()
    output: list[list[str]] = []

    def add(index: int) -> None:
        draft = home / "draft"
        draft.write_text("".join(json.dumps(row) + "\n" for row in batches[index]))
        os.utime(draft, (START + index, START + index))
        draft.rename(folder / f"{index}.json")

    def keep(rows: DataFrame, _batch_id: int) -> None:
        output.append(sorted(" ".join("-" if cell is None else str(cell) for cell in row) for row in rows.collect()))

    ready = BATCHES if scenario.get("backlog") else 1
    for index in range(ready):
        add(index)
    writer = build(spark, scenario, folder).writeStream.outputMode(scenario["mode"]).foreachBatch(keep)
    query = writer.option("checkpointLocation", str(home / "checkpoint")).start()
    try:
        query.processAllAvailable()
        for index in range(ready, BATCHES):
            add(index)
            query.processAllAvailable()
    finally:
        query.stop()
    return output


def main(target: Path) -> None:
    spark = SparkSession.builder.master("local[1]").getOrCreate().newSession()
    spark.conf.set("spark.sql.shuffle.partitions", "1")
    spark.conf.set("spark.sql.session.timeZone", "UTC")
    lines: list[str] = []
    for seed, scenario in enumerate(SCENARIOS):
        batches = make_input(seed)
        with tempfile.TemporaryDirectory() as home:
            output = record(spark, scenario, batches, Path(home))
        given = [[list(row.values()) for row in batch] for batch in batches]
        lines.append(json.dumps({**scenario, "input": given, "output": output}))
        target.write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main(Path(__file__).with_name("spark-batches.json"))
