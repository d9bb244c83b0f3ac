/** lineal/ml beside MLlib. The programs are in lineal/learning.mts and peers/spark.scala. */
import { scaled, type Workload } from "./workload.mts";

export const mlWorkload: Workload = {
  name: "ml",
  groups: ["libraries"],
  cases: {
    "ml-logistic": "logistic regression, 1 M rows of 20 features",
    "ml-k-means": "k-means, 1 M rows, 10 clusters",
    "ml-forest": "random forest, 1 M rows, 20 trees",
  },
  engines: ["lineal", "scala"],
  // The engines draw different random numbers, so the cost for each row and the accuracy may differ by about 1%.
  slack: { "ml-logistic": { scala: 1e-4 }, "ml-k-means": { scala: 0.05 }, "ml-forest": { scala: 0.01 } },
  prepare: async (scale) => ({ job: { size: scaled(1e6, scale) } }),
};
