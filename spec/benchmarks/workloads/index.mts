import { formatWorkloads } from "./formats.mts";
import { graphWorkload } from "./graph.mts";
import { h2oWorkloads } from "./h2o.mts";
import { mlWorkload } from "./ml.mts";
import { lineageWorkloads, rddWorkloads, startUp, threadWorkloads } from "./rdd.mts";
import { tpcds, tpch, tpchTenfold } from "./tpc.mts";
import type { Workload } from "./workload.mts";

const tenfold = ({ name, prepare }: Workload): Workload => ({
  name: `${name}@10x`,
  groups: ["10x"],
  cases: { [`${name}@10x`]: `${name}, ten times the input` },
  engines: ["lineal"],
  isTimedCold: true,
  prepare: (scale) => prepare(scale * 10),
});

export const workloads = [
  tpch,
  tpcds,
  ...rddWorkloads,
  ...threadWorkloads,
  ...lineageWorkloads,
  startUp,
  ...formatWorkloads,
  ...h2oWorkloads,
  graphWorkload,
  mlWorkload,
  ...[...rddWorkloads, ...formatWorkloads.filter(({ name }) => name === "csv" || name === "parquet")].map(tenfold),
  tpchTenfold,
];
