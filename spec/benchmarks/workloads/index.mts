import { formatWorkloads } from "./formats.mts";
import { h2oWorkloads } from "./h2o.mts";
import { lineageWorkloads, rddWorkloads, startUp, tenfoldWorkloads } from "./rdd.mts";

export const workloads = [
  ...rddWorkloads,
  ...lineageWorkloads,
  startUp,
  ...formatWorkloads,
  ...h2oWorkloads,
  ...tenfoldWorkloads,
];
