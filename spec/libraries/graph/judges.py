"""Prints what GraphX and networkx make of an edge list, as JSON. judges.slow.ts runs it."""

import json
import sys
from typing import Any

import networkx as nx  # type: ignore[import-untyped]
from pyspark.sql import SparkSession

PATH, SOURCE = sys.argv[1], int(sys.argv[2])


def from_graphx() -> dict[str, Any]:
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    context: Any = builder.config("spark.driver.host", "127.0.0.1").getOrCreate().sparkContext
    spark = context._jvm.org.apache.spark
    level = spark.storage.StorageLevel.MEMORY_ONLY()
    graph = spark.graphx.GraphLoader.edgeListFile(context._jsc.sc(), PATH, False, 1, level, level).ops()

    def values(result: Any) -> dict[str, float]:
        pairs = result.vertices().toJavaRDD().collect().toString()[2:-2].split("), (")
        return {pair.split(",")[0]: float(pair.split(",")[1]) for pair in pairs}

    return {
        "fiveRounds": values(graph.staticPageRank(5, 0.15)),
        "personal": values(graph.staticPersonalizedPageRank(SOURCE, 4, 0.3)),
        "components": values(graph.connectedComponents()),
        "triangles": values(graph.triangleCount()),
    }


def from_networkx() -> dict[str, Any]:
    graph = nx.read_edgelist(PATH, nodetype=int, data=[("length", float)], create_using=nx.MultiDiGraph)
    exact = {"tol": 1e-14, "max_iter": 1000}
    return {
        "ranks": {id: rank * len(graph) for id, rank in nx.pagerank(graph, **exact).items()},
        "personal": nx.pagerank(graph, personalization={SOURCE: 1}, **exact),
        "strong": {id: min(ids) for ids in nx.strongly_connected_components(graph) for id in ids},
        "distances": nx.single_source_dijkstra_path_length(graph, SOURCE, weight="length"),
    }


print(json.dumps({"graphx": from_graphx(), "networkx": from_networkx()}))
