"""Records what Spark and scikit-learn make of some generated rows. features-and-linear.slow.ts holds Lineal to it.

.venv/bin/python spec/libraries/ml/recorded/features-and-linear.py > spec/libraries/ml/recorded/features-and-linear.json
"""

import importlib
import json
import random
from typing import Any

from pyspark.ml import Pipeline, classification, feature, regression
from pyspark.sql import SparkSession

Params = dict[str, Any]
EXACT: Params = {"maxIter": 2000, "tol": 1e-13}
WORDS = ["a", "To", "the", "Rain", "falls", "mainly", "señor", "平原", "🌧", "uncharacteristically", ""]


def make_row(draw: random.Random) -> Params:
    a, b, c = round(draw.gauss(0, 1), 2), round(draw.gauss(50, 20), 1), round(draw.gauss(0, 0.1), 3)
    zone = draw.choice("nnnsseewx")
    score = a - (b - 50) / 25 + (zone == "s")
    return {
        "a": a,
        "b": b,
        "c": c,
        "rare": float(draw.choice([0, 0, 0, 0, 3, -7])),
        "same": 4.0,
        "gappy": draw.choice([None, 1.0, 2.0, 2.0, 5.0, 9.0]),
        "zone": zone,
        "text": " ".join(draw.choices(WORDS, k=draw.randint(0, 5))),
        "amount": round(10 + 3 * score + draw.gauss(0, 2), 2),
        "yes": float(score + draw.gauss(0, 1.5) > 0),
        "grade": float(min(2, max(0, round(1 + score / 2 + draw.gauss(0, 1))))),
        "weight": draw.choice([0.0, 0.5, 1.0, 3.0]),
    }


DRAW = random.Random(22)
ROWS = [make_row(DRAW) for _ in range(60)]
NUMBERS = ["a", "b", "c", "rare"]


def assemble(*columns: str) -> list[Any]:
    return ["VectorAssembler", {"inputCols": list(columns), "outputCol": "features"}]


def to(name: str, source: str, output: str = "out", **params: Any) -> list[Any]:
    return [name, {"inputCol": source, "outputCol": output, **params}]


ALL, SPLIT = assemble(*NUMBERS, "same"), to("Tokenizer", "text", "words")
COUNT = to("HashingTF", "words", "features", numFeatures=24)
INDEX, KEEP = to("StringIndexer", "zone", "index"), to("StringIndexer", "zone", "index", handleInvalid="keep")
ORDERS = ["frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"]
FEATURES: list[list[Any]] = [
    [ALL, to("StandardScaler", "features")],
    [ALL, to("StandardScaler", "features", withMean=True)],
    [SPLIT, COUNT, to("StandardScaler", "features")],
    [ALL, to("MinMaxScaler", "features", min=-1.0, max=3.0)],
    *([to("Imputer", "gappy", strategy=strategy)] for strategy in ["mean", "median", "mode"]),
    [to("Imputer", "gappy", missingValue=2.0)],
    *([to("StringIndexer", "zone", stringOrderType=order)] for order in ORDERS),
    [INDEX, to("OneHotEncoder", "index")],
    [KEEP, to("OneHotEncoder", "index")],
    [INDEX, to("OneHotEncoder", "index", handleInvalid="keep")],
    [to("OneHotEncoder", "grade", dropLast=False, handleInvalid="keep")],
    [to("Tokenizer", "text")],
    [SPLIT, to("HashingTF", "words")],
    [SPLIT, to("HashingTF", "words", numFeatures=7, binary=True)],
    [SPLIT, COUNT, to("IDF", "features", minDocFreq=11)],
    [SPLIT, COUNT, ["VectorAssembler", {"inputCols": ["a", "features", "rare"], "outputCol": "out"}]],
]
PENALTIES: list[Params] = [
    {},
    {"regParam": 0.3},
    {"regParam": 0.05, "elasticNetParam": 1.0},
    {"regParam": 0.1, "elasticNetParam": 0.4, "weightCol": "weight"},
    {"regParam": 0.1, "elasticNetParam": 0.5, "standardization": False},
    {"regParam": 0.02, "fitIntercept": False},
]
LEARNERS: list[tuple[str, Params]] = [
    ("LinearRegression", {"labelCol": "amount"}),
    ("LinearRegression", {"labelCol": "amount", "solver": "l-bfgs"}),
    ("LogisticRegression", {"labelCol": "yes"}),
    ("LogisticRegression", {"labelCol": "grade"}),
]
MODELS: list[list[Any]] = [
    *([ALL, [name, {**params, **penalty, **EXACT}]] for name, params in LEARNERS for penalty in PENALTIES),
    *([SPLIT, COUNT, [name, {**params, "regParam": 0.1, **EXACT}]] for name, params in LEARNERS),
    [ALL, ["LogisticRegression", {"labelCol": "yes", "family": "multinomial", "regParam": 0.1, **EXACT}]],
    [ALL, ["LogisticRegression", {"labelCol": "yes", "threshold": 0.8, **EXACT}]],
    [ALL, ["LogisticRegression", {"labelCol": "grade", "thresholds": [1.0, 0.3, 2.0], **EXACT}]],
]


def plain(value: Any) -> Any:
    if hasattr(value, "indices"):
        return {"size": value.size, "indices": plain(value.indices), "values": plain(value.values)}
    if hasattr(value, "toArray"):
        return {"size": len(value), "indices": None, "values": plain(value.toArray())}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, list):
        return [plain(one) for one in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def from_spark() -> Params:
    session = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
    frame = session.createDataFrame(ROWS).coalesce(1).cache()
    classes = {**vars(feature), **vars(regression), **vars(classification)}

    def fit(stages: list[Any]) -> Any:
        return Pipeline(stages=[classes[name](**params) for name, params in stages]).fit(frame)

    def column(model: Any, name: str, count: int) -> Any:
        return plain([row[name] for row in model.transform(frame).select(name).take(count)])

    def learned(stages: list[Any]) -> Params:
        model = fit(stages)
        last = model.stages[-1]
        if stages[-1][0] == "LinearRegression":
            found = {"lines": plain([last.coefficients.toArray()]), "intercepts": plain([last.intercept])}
        else:
            found = {
                "lines": plain(last.coefficientMatrix.toArray()),
                "intercepts": plain(last.interceptVector.toArray()),
            }
            found["probability"] = column(model, "probability", 1)[0]["values"]
        return {"stages": stages, **found, "predictions": column(model, "prediction", 8)}

    pca = fit([assemble(*NUMBERS), to("PCA", "features", k=3)]).stages[-1]
    return {
        "features": [{"stages": stages, "out": column(fit(stages), "out", 10)} for stages in FEATURES],
        "models": [learned(stages) for stages in MODELS],
        "pca": {"pc": plain(pca.pc.toArray()), "explainedVariance": plain(pca.explainedVariance.toArray())},
    }


def from_scikit_learn() -> list[Params]:
    """Its penalties are on the features as they are. Its C is one over regParam times the number of rows."""
    linear = importlib.import_module("sklearn.linear_model")
    x = [[row[name] for name in NUMBERS] for row in ROWS]
    exact = {"tol": 1e-12, "max_iter": 100_000}
    ridge = {"C": 1 / (0.05 * len(ROWS)), "solver": "newton-cg", **exact}
    cases: list[tuple[str, Params, Any]] = [
        ("LinearRegression", {"labelCol": "amount"}, linear.LinearRegression()),
        ("LinearRegression", {"labelCol": "amount", "regParam": 0.2, "elasticNetParam": 1}, linear.Lasso(0.2, **exact)),
        ("LogisticRegression", {"labelCol": "yes", "regParam": 0.05}, linear.LogisticRegression(**ridge)),
        ("LogisticRegression", {"labelCol": "grade", "regParam": 0.05}, linear.LogisticRegression(**ridge)),
    ]
    fitted = [(name, params, model.fit(x, [row[params["labelCol"]] for row in ROWS])) for name, params, model in cases]
    return [
        {
            "stages": [assemble(*NUMBERS), [name, {**params, "standardization": False}]],
            "lines": plain(model.coef_.reshape(-1, len(NUMBERS))),
            "intercepts": plain(model.intercept_.reshape(-1)),
            "predictions": plain(model.predict(x[:8])),
        }
        for name, params, model in fitted
    ]


TABLE = {name: [row[name] for row in ROWS] for name in ROWS[0]}
print(json.dumps({"columns": TABLE, "spark": from_spark(), "scikitLearn": from_scikit_learn()}, ensure_ascii=False))
