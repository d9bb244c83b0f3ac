/** The ratios that Lineal is held to. */
import { type EngineName, engines } from "../harness/engines.mts";
import type { Figures } from "../harness/results.mts";
import { graphWorkload } from "../workloads/graph.mts";
import { h2oWorkloads } from "../workloads/h2o.mts";
import { workloads } from "../workloads/index.mts";
import { mlWorkload } from "../workloads/ml.mts";
import { rddWorkloads } from "../workloads/rdd.mts";
import { tpcds, tpch } from "../workloads/tpc.mts";

export const TITLES: Record<string, string> = Object.assign({}, ...workloads.map(({ cases }) => cases));
export const [TPCH_CASES, TPCDS_CASES] = [Object.keys(tpch.cases), Object.keys(tpcds.cases)];
export const RDD_CASES = rddWorkloads.map(({ name }) => name);
export const H2O_CASES = h2oWorkloads.flatMap(({ cases }) => Object.keys(cases));
const LIBRARY_CASES = [graphWorkload, mlWorkload].flatMap(({ cases }) => Object.keys(cases));

interface Target {
  readonly work: string;
  readonly cases: readonly string[];
  readonly peer: EngineName;
  /** The most that Lineal's time may be, as a multiple of the peer's. */
  readonly limit: number;
  /** Whether the limit is for the worst of the cases, and not for their geometric mean. */
  readonly isForWorst?: boolean;
}

export interface Verdict extends Target {
  readonly title: string;
  readonly ratio: number;
  readonly met: boolean;
}

const single = (name: string, peer: EngineName, limit: number): Target => ({
  work: TITLES[name]!,
  cases: [name],
  peer,
  limit,
});

const againstDuckDB = (work: string, cases: readonly string[], mean: number, worst: number): Target[] => [
  { work, cases, peer: "duckdb", limit: mean },
  { work: "the worst of those", cases, peer: "duckdb", limit: worst, isForWorst: true },
];

const TARGETS: readonly Target[] = [
  ...againstDuckDB("TPC-H's 22 queries", TPCH_CASES, 2, 4),
  ...againstDuckDB("TPC-DS's 103 queries", TPCDS_CASES, 2.5, 6),
  ...againstDuckDB("H2O's 15 queries", H2O_CASES, 1, 2),
  single("parquet", "duckdb", 1.5),
  single("csv-quoted", "duckdb", 0.8),
  ...RDD_CASES.map((name) => single(name, "pyspark", 1 / 3)),
  { work: "those eight programs", cases: RDD_CASES, peer: "scala", limit: 1 / 3 },
  { work: "graphs and machine learning", cases: LIBRARY_CASES, peer: "scala", limit: 0.5 },
  { work: "the worst of those", cases: LIBRARY_CASES, peer: "scala", limit: 1, isForWorst: true },
  single("word-count", "node", 0.65),
  single("csv", "duckdb", 1),
  single("csv-inferred", "spark", 0.5),
  { work: "H2O's 15 queries", cases: H2O_CASES, peer: "spark", limit: 0.5 },

  { work: "two cached group-bys", cases: ["g1", "g4"], peer: "arquero", limit: 1 / 3 },
  single("parquet", "spark", 1),
  single("postgres", "psql", 2),
  single("start-up", "pyspark", 0.1),
  single("start-up", "node", 4),
];

/** Lineal's time over the peer's, as a geometric mean. NaN unless both ran every case. */
export function ratioOf(figures: Figures, cases: readonly string[], peer: EngineName): number {
  const logs = cases.map((name) =>
    Math.log((figures[name]?.lineal?.seconds ?? NaN) / (figures[name]?.[peer]?.seconds ?? NaN)),
  );
  return Math.exp(logs.reduce((a, b) => a + b) / logs.length);
}

/** For the targets that these figures cover. */
export const verdicts = (figures: Figures): Verdict[] =>
  TARGETS.map((target) => {
    const { cases, peer, isForWorst } = target;
    const each = cases.map((name) => ratioOf(figures, [name], peer));
    const ratio = isForWorst ? Math.max(...each) : ratioOf(figures, cases, peer);
    return {
      ...target,
      title: `${target.work}, against ${engines[target.peer].title}`,
      ratio,
      met: ratio <= target.limit,
    };
  }).filter(({ ratio }) => !Number.isNaN(ratio));
