"""Records what Spark and scikit-learn give on the rows of ../generated.ts, in trees-and-clusters.json.

Run it with a Python that has pyspark, numpy and scikit-learn. It takes a few minutes.
"""

import importlib
import json
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any

from pyspark.ml import classification, clustering, evaluation, recommendation, regression
from pyspark.ml.linalg import Vectors
from pyspark.sql import DataFrame, SparkSession

Rows = list[dict[str, Any]]
SEEDS = {"table": range(5), "blobs": range(3), "ratings": range(3)}


def uniform(seed: int) -> Callable[[], float]:
    state = seed

    def draw() -> float:
        nonlocal state
        state = state * 48271 % 2147483647
        return state / 2147483647

    return draw


def table(count: int, seed: int) -> Rows:
    draw = uniform(seed)
    rows = []
    for _ in range(count):
        x = [draw(), draw() * 10 - 5, float(int(draw() * 4)), max(0.0, draw() - 0.6), draw(), 1.0]
        amount = 4 * x[0] + x[1] * x[1] / 8 + x[2] * x[0] - 5 * x[3] + 2 * draw()
        kind = float((amount > 3.5) + (amount > 5.5))
        rows.append({"features": x, "amount": amount, "kind": kind, "high": float(amount > 4.5), "w": 0.5 + draw()})
    return rows


def blobs(count: int, seed: int) -> Rows:
    draw = uniform(seed)
    return [
        {"features": [(i % 6 + 1) * step % 7 * 2 + 3 * (draw() - draw()) for step in (1, 2, 3)]} for i in range(count)
    ]


def ratings(seed: int) -> Rows:
    draw = uniform(seed)
    users, items = ([[draw() * 2, draw() * 2] for _ in range(count)] for count in (150, 60))
    rows = []
    for user, (a, b) in enumerate(users):
        for item, (c, d) in enumerate(items):
            rating, chance = a * c + b * d + draw(), draw()
            if chance < 0.4:
                rows.append({"user": user, "item": item, "rating": rating})
    return rows


def scored() -> Rows:
    return [{**row, "score": int(row["features"][0] * 20) / 20, "guess": row["features"][2]} for row in table(300, 3)]


def frame(spark: SparkSession, rows: Rows) -> DataFrame:
    plain = [tuple(Vectors.dense(v) if isinstance(v, list) else v for v in row.values()) for row in rows]
    return spark.createDataFrame(spark.sparkContext.parallelize(plain, 2), list(rows[0])).cache()


def make(name: str, params: dict[str, Any]) -> Any:
    modules = (classification, regression, clustering, recommendation, evaluation)
    return next(getattr(module, name) for module in modules if hasattr(module, name))(**params)


# Trees that draw nothing at random. Nodes are kept large, so that no two splits tie.
EXACT: list[tuple[str, dict[str, Any]]] = [
    ("DecisionTreeClassifier", {"labelCol": "kind", "maxDepth": 4}),
    ("DecisionTreeClassifier", {"labelCol": "high", "impurity": "entropy", "weightCol": "w", "minInfoGain": 0.1}),
    ("DecisionTreeClassifier", {"labelCol": "kind", "maxDepth": 0}),
    ("DecisionTreeRegressor", {"labelCol": "amount", "maxBins": 300, "maxDepth": 7, "minInstancesPerNode": 25}),
    ("DecisionTreeRegressor", {"labelCol": "amount", "weightCol": "w", "minWeightFractionPerNode": 0.05}),
    ("RandomForestClassifier", {"labelCol": "kind", "numTrees": 1, "bootstrap": False, "maxDepth": 3}),
    ("GBTClassifier", {"labelCol": "high", "maxIter": 6, "maxDepth": 3}),
    ("GBTRegressor", {"labelCol": "amount", "maxIter": 6, "maxDepth": 3, "weightCol": "w", "stepSize": 0.3}),
    ("GBTRegressor", {"labelCol": "amount", "maxIter": 4, "maxDepth": 2, "lossType": "absolute"}),
]

ACCURACY = ("MulticlassClassificationEvaluator", {"labelCol": "kind", "metricName": "accuracy"})
RANDOM: list[tuple[str, str, dict[str, Any], tuple[str, dict[str, Any]]]] = [
    ("table", "RandomForestClassifier", {"labelCol": "kind"}, ACCURACY),
    ("ratings", "ALS", {}, ("RegressionEvaluator", {"labelCol": "rating"})),
]

LABEL_METRICS = ["Precision", "Recall", "TruePositiveRate", "FalsePositiveRate", "FMeasure"]
MULTICLASS = ["f1", "accuracy", "hammingLoss"]
MULTICLASS += [name for m in LABEL_METRICS for name in (f"weighted{m}", f"{m[0].lower()}{m[1:]}ByLabel")]
GUESSES = {"labelCol": "kind", "predictionCol": "guess", "weightCol": "w"}
EVALUATORS: list[tuple[str, dict[str, Any]]] = [
    *[("RegressionEvaluator", {**GUESSES, "metricName": name}) for name in ("rmse", "mse", "mae", "var")],
    # Spark's usual r2 mixes two kinds of variance when rows have weights, so scikit-learn judges that one.
    ("RegressionEvaluator", {**GUESSES, "metricName": "r2", "throughOrigin": True}),
    *[
        ("MulticlassClassificationEvaluator", {**GUESSES, "metricName": name, "metricLabel": 1.0, "beta": 2.0})
        for name in MULTICLASS
    ],
    *[
        ("BinaryClassificationEvaluator", {"labelCol": "high", "rawPredictionCol": "score", "metricName": name, **more})
        for name in ("areaUnderROC", "areaUnderPR")
        for more in ({}, {"weightCol": "w"})
    ],
    *[
        ("ClusteringEvaluator", {"predictionCol": "kind", "distanceMeasure": name, **more})
        for name in ("squaredEuclidean", "cosine")
        for more in ({}, {"weightCol": "w"})
    ],
]


def exact(name: str, params: dict[str, Any], train: DataFrame, test: DataFrame) -> dict[str, Any]:
    model = make(name, params).fit(train)
    columns = ["rawPrediction", "probability"] if name.endswith("Classifier") else []
    rows = model.transform(test).collect()
    return {
        "name": name,
        "params": params,
        "nodes": model.numNodes if name.startswith("Decision") else model.totalNumNodes,
        "importances": model.featureImportances.toArray().tolist(),
        "predictions": [row.prediction for row in rows],
        "scores": [value for row in rows[:4] for column in columns for value in row[column].toArray().tolist()],
    }


def from_spark(spark: SparkSession) -> dict[str, Any]:
    rated = ratings(7)
    splits = {
        "table": (table(1500, 1), table(3000, 2)),
        "blobs": (blobs(600, 5), blobs(600, 6)),
        "ratings": ([row for i, row in enumerate(rated) if i % 5], rated[::5]),
    }
    data = {name: (frame(spark, train), frame(spark, test)) for name, (train, test) in splits.items()}
    few, results = frame(spark, table(25, 2)), frame(spark, scored())

    def quality(source: str, name: str, params: dict[str, Any], judge: tuple[str, dict[str, Any]]) -> dict[str, Any]:
        train, test = data[source]
        blocks = {"numUserBlocks": 1, "numItemBlocks": 1} if name == "ALS" else {}
        models = (make(name, {**params, **blocks, "seed": seed}).fit(train) for seed in SEEDS[source])
        each = [make(*judge).evaluate(model.transform(test)) for model in models]
        return {"data": source, "name": name, "params": params, "judge": judge, "mean": mean(each)}

    return {
        "version": spark.version,
        "exact": [exact(name, params, data["table"][0], few) for name, params in EXACT],
        "metrics": [[name, params, make(name, params).evaluate(results)] for name, params in EVALUATORS],
        "random": [quality(*case) for case in RANDOM],
    }


def from_sklearn() -> dict[str, Any]:
    # These are imported by name, since the type checker may not have them.
    np, cluster, metrics, tree = map(
        importlib.import_module, ("numpy", "sklearn.cluster", "sklearn.metrics", "sklearn.tree")
    )

    def columns(rows: Rows, *names: str) -> list[Any]:
        return [np.array([row[name] for row in rows]) for name in names]

    x, amount, kind, high = columns(scored(), "features", "amount", "kind", "high")
    score, guess, w = columns(scored(), "score", "guess", "w")
    shares = x[:, [0, 4, 5]] / x[:, [0, 4, 5]].sum(axis=1, keepdims=True)
    regressor = tree.DecisionTreeRegressor(max_depth=4, min_samples_leaf=10, random_state=0).fit(x, amount)
    centres = cluster.KMeans(6, n_init=10, tol=0, random_state=0).fit(*columns(blobs(600, 5), "features"))
    return {
        "treeImportances": regressor.feature_importances_.tolist(),
        "treeError": metrics.mean_squared_error(amount, regressor.predict(x)),
        "kMeansCost": centres.inertia_,
        "areaUnderROC": metrics.roc_auc_score(high, score, sample_weight=w),
        "r2": metrics.r2_score(kind, guess, sample_weight=w),
        "f1": metrics.f1_score(kind, guess, average="weighted", sample_weight=w),
        "logLoss": metrics.log_loss(kind, shares, sample_weight=w),
        "silhouette": metrics.silhouette_score(x, kind, metric="sqeuclidean"),
    }


if __name__ == "__main__":
    # The lineage of ALS overflows the usual stack.
    session = SparkSession.builder.config("spark.driver.extraJavaOptions", "-Xss32m").getOrCreate()
    recorded = {"spark": from_spark(session), "sklearn": from_sklearn()}
    Path(__file__).with_suffix(".json").write_text(json.dumps(recorded))
