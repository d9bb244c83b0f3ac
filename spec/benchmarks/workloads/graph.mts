/** lineal/graph beside GraphX. The programs are in lineal/graphs.mts and peers/spark.scala. */
import { scaled, type Workload } from "./workload.mts";

export const graphWorkload: Workload = {
  name: "graph",
  groups: ["libraries"],
  cases: {
    "graph-pagerank": "PageRank, 10 M edges, 10 rounds",
    "graph-components": "connected components, 10 M edges",
  },
  engines: ["lineal", "scala"],
  prepare: async (scale) => ({ job: { size: scaled(10e6, scale) } }),
};
