"""The programs of ../cluster.mts on PySpark. It prints their times, in milliseconds, as JSON."""

import json
import sys
import time
from collections.abc import Callable
from operator import add
from statistics import median

from pyspark import SparkContext

plan = json.loads(sys.argv[1])
context = SparkContext()
context.setLogLevel("ERROR")


def word_count() -> list[int]:
    words = context.textFile(plan["file"], 4).flatMap(lambda line: line.split(" "))
    counts = words.map(lambda word: (word, 1)).reduceByKey(add, 2)
    return counts.map(lambda pair: [1, pair[1]]).reduce(lambda a, b: [a[0] + b[0], a[1] + b[1]])


def stages() -> int:
    rdd = context.range(0, 1, 1, 1)
    for _ in range(plan["stages"] - 1):
        rdd = rdd.repartition(1)
    return rdd.count()


def tasks() -> int:
    return context.range(0, plan["tasks"], 1, plan["tasks"]).count()


def timed(program: Callable[[], object]) -> float:
    def once() -> float:
        started = time.perf_counter()
        program()
        return (time.perf_counter() - started) * 1000

    return median(once() for _ in range(plan["repeats"]))


answer = word_count()
first = time.time() * 1000 - plan["started"]
times = {"first": first, "wordCount": timed(word_count), "stages": timed(stages), "tasks": timed(tasks)}
print(json.dumps({"answer": answer, **times}))
context.stop()
