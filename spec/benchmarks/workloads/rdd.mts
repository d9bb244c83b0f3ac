/** RDD programs. They are in lineal/programs.mts, peers/spark.py and peers/spark.scala. */
import { type EngineName, onNode, onPython } from "../harness/engines.mts";
import { points, words, WORDS_PER_LINE } from "./data.mts";
import { type Prepared, scaled, type Workload } from "./workload.mts";

type Prepare = (scale: number) => Promise<Prepared>;

async function text(scale: number): Promise<Prepared> {
  const lines = scaled(1_435_000, scale);
  return { job: { file: await words(lines) }, expected: [lines * WORDS_PER_LINE] };
}

const labelled: Prepare = async (scale) => ({ job: { file: await points(scaled(1_000_000, scale)) } });

/** Each of these programs makes its own records, and its answer begins with their number. */
const records =
  (count: number): Prepare =>
  async (scale) => ({ job: { size: scaled(count, scale) }, expected: [scaled(count, scale)] });

function program(name: string, title: string, prepare: Prepare, ...others: EngineName[]): Workload {
  return {
    name,
    groups: ["rdd"],
    cases: { [name]: title },
    engines: ["lineal", "pyspark", "scala", ...others],
    prepare,
  };
}

export const rddWorkloads: readonly Workload[] = [
  program("word-count", "word count, 100 MB", text, "node"),
  program("reduce-few", "reduceByKey, 10 M pairs, 100 tuple keys", records(10e6)),
  program("reduce-many", "reduceByKey, 10 M pairs, 1 M tuple keys", records(10e6)),
  program("sort", "sortByKey, 5 M pairs", records(5e6)),
  program("join", "join, 2 M by 2 M", records(2e6)),
  program("pagerank", "PageRank, 1 M links, 10 rounds", records(100_000)),
  program("k-means", "k-means, 1 M points, 5 rounds", labelled),
  program("logistic", "logistic regression, 1 M points, 10 rounds", labelled),
];

const pi = program("pi", "π from 200 M random points", async (scale) => ({ job: { size: scaled(200e6, scale) } }));

/** These run apart from the JVMs, whose background work would take the second core. */
export const threadWorkloads: readonly Workload[] = [pi, ...rddWorkloads].map(({ name, cases, prepare }) => ({
  name: `${name}@threads`,
  groups: ["threads"],
  cases: { [`${name}@threads`]: cases[name]! },
  engines: ["lineal", "lineal-1"],
  sameAnswerAs: name,
  prepare,
}));

export const lineageWorkloads: readonly Workload[] = [
  {
    name: "pagerank-shuffled",
    groups: ["lineage"],
    cases: { "pagerank-shuffled": "PageRank without co-partitioning" },
    engines: ["lineal"],
    sameAnswerAs: "pagerank",
    prepare: records(100_000),
  },
  {
    name: "rounds",
    groups: ["lineage"],
    cases: {
      "round-first": "logistic regression, first round",
      "round-cached": "logistic regression, cached round",
      "round-killed": "logistic regression, round in which an executor dies",
    },
    engines: ["lineal"],
    sameAnswerAs: "round-first",
    prepare: labelled,
  },
  {
    name: "tasks",
    groups: ["lineage"],
    cases: { tasks: "2,000 empty tasks" },
    engines: ["lineal"],
    prepare: async () => ({ job: { size: 2000 }, expected: [2000] }),
  },
];

export const startUp: Workload = {
  name: "start-up",
  groups: [],
  cases: { "start-up": "a whole script with one tiny shuffle" },
  engines: ["lineal", "pyspark", "node"],
  scripts: {
    lineal: () => onNode("lineal/tiny-job.mts"),
    pyspark: () => onPython("tiny_job.py"),
    node: () => onNode("peers/empty.mts"),
  },
  silent: "node",
  prepare: async () => ({ job: {} }),
};
