"""The RDD programs of lineal/programs.mts on PySpark, and the queries on Spark SQL. See harness/protocol.mts."""

import json
import math
import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from operator import add, mul
from typing import Any

from pyspark import RDD, StorageLevel
from pyspark.sql import DataFrame, SparkSession
from whole_rows import run_file

THREADS = 2
DIMENSIONS = 10
LINKS_PER_PAGE = 10

Point = tuple[float, list[float]]

job = json.loads(os.environ["BENCHMARK_JOB"])
size: int = job.get("size", 0)
spark = SparkSession.builder.getOrCreate()
context = spark.sparkContext
context.setLogLevel("ERROR")


def scramble(i: int) -> int:
    mixed = i * 0x2C1B3C6D & 0xFFFFFFFF
    return ((mixed ^ mixed >> 15) * 0x297A2D39 & 0xFFFFFFFF) >> 1


def add_all(a: Sequence[float], b: Sequence[float]) -> list[float]:
    return list(map(add, a, b))


def parse_point(line: str) -> Point:
    label, *x = map(float, line.split(" "))
    return label, x


def numbers() -> RDD[int]:
    return context.range(0, size, 1, THREADS)


def points() -> RDD[Point]:
    return context.textFile(job["file"], 2 * THREADS).map(parse_point)


def totals(rdd: RDD[Any], measure: Callable[[Any], tuple[float, float]]) -> Sequence[float]:
    return rdd.map(measure).reduce(lambda a, b: (a[0] + b[0], a[1] + b[1]))


def word_count() -> Sequence[float]:
    words = context.textFile(job["file"], 2 * THREADS).flatMap(lambda line: line.split(" "))
    counts = words.map(lambda word: (word, 1)).reduceByKey(add, THREADS)
    return totals(counts, lambda pair: (pair[1], len(pair[0]) * pair[1] * pair[1]))


def reduce(keys: float) -> Sequence[float]:
    side = round(math.sqrt(keys))

    def pair(i: int) -> tuple[tuple[int, int], int]:
        n = scramble(i)
        return (n % side, (n >> 15) % side), 1

    counts = numbers().map(pair).reduceByKey(add, THREADS)
    return totals(
        counts,
        lambda pair: (pair[1], (pair[0][0] + 2 * pair[0][1]) * pair[1] * pair[1]),
    )


def sort() -> Sequence[float]:
    def survey(
        pairs: Iterable[tuple[int, int]],
    ) -> list[tuple[int, int, int, int, int]]:
        count = first = last = descents = total = 0
        for key, value in pairs:
            if count == 0:
                first = key
            count += 1
            descents += key < last
            last = key
            total += (key ^ value) & 1023
        return [(count, first, last, descents, total)]

    # Any, because PySpark's type stubs do not count int as ordered.
    pairs: RDD[Any] = numbers().map(lambda i: (scramble(i), i))
    ranges = pairs.sortByKey(True, THREADS).mapPartitions(survey).collect()
    counts, firsts, lasts, descents, sums = zip(*ranges)
    return [
        sum(counts),
        sum(descents) + sum(first < last for first, last in zip(firsts[1:], lasts)),
        sum(sums),
    ]


def join() -> Sequence[float]:
    left = numbers().map(lambda i: (i * 7919 % size, i))
    right = numbers().map(lambda i: (i * 104729 % size, i))
    return totals(left.join(right, THREADS), lambda pair: (1, (pair[1][0] ^ pair[1][1]) & 1023))


def page_rank() -> Sequence[float]:
    def linked(page: int) -> tuple[int, list[int]]:
        others = [scramble(page * LINKS_PER_PAGE + k) % size for k in range(1, LINKS_PER_PAGE)]
        return page, [(page + 1) % size, *others]

    def shares(entry: tuple[int, tuple[list[int], float]]) -> list[tuple[int, float]]:
        targets, rank = entry[1]
        share = rank / len(targets)
        return [(target, share) for target in targets]

    links = numbers().map(linked).partitionBy(THREADS).cache()
    ranks = links.mapValues(lambda _: 1.0)
    for _ in range(10):
        sums = links.join(ranks, THREADS).flatMap(shares).reduceByKey(add, THREADS)
        ranks = sums.mapValues(lambda total: 0.15 + 0.85 * total)
    answer = totals(ranks, lambda pair: (1, pair[1] * pair[1]))
    links.unpersist()
    return answer


def k_means() -> Sequence[float]:
    data = points().cache()
    centres = [[scramble(c * DIMENSIONS + d) % 1000 / 500 - 1 for d in range(DIMENSIONS)] for c in range(10)]

    def assigned(point: Point) -> tuple[int, tuple[list[float], int]]:
        x = point[1]
        distances = [math.dist(x, centre) for centre in centres]
        return distances.index(min(distances)), (x, 1)

    for _ in range(5):
        sums = data.map(assigned).reduceByKey(lambda a, b: (add_all(a[0], b[0]), a[1] + b[1]), THREADS).collect()
        for c, (total, count) in sums:
            centres[c] = [x / count for x in total]
    data.unpersist()
    return [x for centre in centres for x in centre]


def logistic() -> Sequence[float]:
    data = points().cache()
    weights = [0.0] * DIMENSIONS

    def include(sums: list[float], point: Point) -> list[float]:
        label, x = point
        factor = (1 / (1 + math.exp(-label * sum(map(mul, weights, x)))) - 1) * label
        for d, value in enumerate(x):
            sums[d] += factor * value
        sums[DIMENSIONS] += 1
        return sums

    for _ in range(10):
        gradient = data.aggregate([0.0] * (DIMENSIONS + 1), include, add_all)
        weights = [weight - slope / gradient[DIMENSIONS] for weight, slope in zip(weights, gradient)]
    data.unpersist()
    return weights


PROGRAMS: dict[str, Callable[[], Sequence[float]]] = {
    "word-count": word_count,
    "reduce-few": lambda: reduce(100),
    "reduce-many": lambda: reduce(size / 10),
    "sort": sort,
    "join": join,
    "pagerank": page_rank,
    "k-means": k_means,
    "logistic": logistic,
}


def read(table: dict[str, Any]) -> DataFrame:
    if table["source"] != "csv":
        return spark.read.parquet(table["path"])
    if "columns" not in table:
        return spark.read.csv(table["path"], header=True, inferSchema=True)
    return spark.read.csv(
        table["path"],
        ",".join(" ".join(column) for column in table["columns"]),
        header=True,
    )


def materialize(rows: DataFrame, name: str) -> DataFrame:
    rows.persist(StorageLevel.MEMORY_AND_DISK_DESER).count()
    rows.createOrReplaceTempView(name)
    return rows


def run(name: str) -> dict[str, object]:
    if "queryFiles" in job:
        return run_file(spark, job["queryFiles"][name])
    start = time.perf_counter()
    if name in PROGRAMS:
        answer = PROGRAMS[name]()
        return {"seconds": time.perf_counter() - start, "answer": answer}
    for view, table in job["tables"].items():
        if table["source"] != "cached":
            read(table).createOrReplaceTempView(view)
    result = materialize(spark.sql(job["queries"][name]["sql"]), "answer")
    seconds = time.perf_counter() - start
    answer = spark.sql(job["queries"][name]["check"]).collect()[0]
    result.unpersist(blocking=True)
    return {"seconds": seconds, "answer": answer}


def serve() -> None:
    # Lineal's cache is not compressed either, and Spark is quicker without.
    spark.conf.set("spark.sql.inMemoryColumnarStorage.compressed", "false")
    for view, table in job.get("tables", {}).items():
        if table["source"] == "cached":
            materialize(read(table), view)
        elif table["source"] == "view":
            read(table).createOrReplaceTempView(view)
    print("@benchmark {}", flush=True)
    for line in sys.stdin:
        print("@benchmark", json.dumps(run(line.strip())), flush=True)


serve()
