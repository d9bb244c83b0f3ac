/** The generated parts of docs/performance.md, by the names in its markers. */
import { type EngineName, engines } from "../harness/engines.mts";
import type { Figures, Results, Timing } from "../harness/results.mts";
import { workloads } from "../workloads/index.mts";
import { threadWorkloads } from "../workloads/rdd.mts";
import { H2O_CASES, ratioOf, RDD_CASES, TITLES, TPCDS_CASES, TPCH_CASES, verdicts } from "./targets.mts";

type Row = readonly string[];

const FILE_CASES = ["csv", "csv-inferred", "csv-quoted", "parquet", "postgres"];

/** Two or three digits, which is all that a benchmark can vouch for. */
export const short = (value: number | undefined, unit = ""): string =>
  value === undefined || Number.isNaN(value)
    ? ""
    : (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2)) + unit;

/** Leaves out the rows that have no figure. */
function markdown(header: Row, rows: readonly Row[]): string {
  const filled = rows.filter((row) => row.slice(1).some(Boolean));
  if (filled.length === 0) return "Not measured.";
  const rule = header.map((_, column) => (column === 0 ? "---" : "--:"));
  return [header, rule, ...filled].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function times(figures: Figures, cases: readonly string[], peers: readonly EngineName[]): string {
  const shown = ["lineal", ...peers] as const;
  const rows = cases.map((name) => [TITLES[name]!, ...shown.map((engine) => short(figures[name]?.[engine]?.seconds))]);
  const mean = [
    "Lineal's time over the peer's, geometric mean",
    "",
    ...peers.map((peer) => short(ratioOf(figures, cases, peer), " ×")),
  ];
  const isSuite = cases === RDD_CASES || cases === H2O_CASES;
  return markdown(["seconds", ...shown.map((engine) => engines[engine].title)], isSuite ? [...rows, mean] : rows);
}

const TPC_PEERS = ["duckdb", "sail", "spark"] as const;

const totalOf = (figures: Figures, cases: readonly string[], engine: EngineName): number =>
  cases.reduce((sum, name) => sum + (figures[name]?.[engine]?.seconds ?? NaN), 0);

function tpcSummary(figures: Figures): string {
  const rows = (title: string, cases: readonly string[]): Row[] => [
    [
      `${title}, seconds in all`,
      ...(["lineal", ...TPC_PEERS] as const).map((one) => short(totalOf(figures, cases, one))),
    ],
    [
      "Lineal's time over the peer's, geometric mean",
      "",
      ...TPC_PEERS.map((one) => short(ratioOf(figures, cases, one), " ×")),
    ],
  ];
  return markdown(
    ["", "Lineal", ...TPC_PEERS.map((engine) => engines[engine].title)],
    [
      ...rows("TPC-H at scale 1", TPCH_CASES),
      ...rows("TPC-DS at scale 1", TPCDS_CASES),
      ...rows(
        "TPC-H at scale 10",
        TPCH_CASES.map((name) => `${name}@10x`),
      ),
    ],
  );
}

function tpcLosses(figures: Figures): string {
  const loss = (name: string): number => ratioOf(figures, [name], "duckdb");
  const worst = (cases: readonly string[]): string[] => cases.toSorted((a, b) => loss(b) - loss(a)).slice(0, 4);
  return times(figures, [...worst(TPCH_CASES), ...worst(TPCDS_CASES)], TPC_PEERS);
}

/** A figure that belongs to a process, and so to a workload and not to each of its cases. */
function byProcess(figures: Figures, unit: string, cell: (timing: Timing) => string): string {
  const columns: EngineName[][] = [["lineal"], ["pyspark", "spark"], ["scala"], ["duckdb"], ["polars"], ["node"]];
  const rows = workloads
    .filter(({ engines, scripts }) => engines.length > 2 && !scripts)
    .map(({ name, cases }) => {
      const timings = figures[Object.keys(cases)[0]!] ?? {};
      const found = columns.map((names) => names.map((engine) => timings[engine]).find(Boolean));
      return [name, ...found.map((timing) => (timing ? cell(timing) : ""))];
    });
  return markdown([unit, ...columns.map(([engine]) => engines[engine!].title)], rows);
}

export function tables({ setting, figures, spilling }: Results): Record<string, string> {
  const seconds = (name: string, engine: EngineName = "lineal"): number => figures[name]?.[engine]?.seconds ?? NaN;
  const compared = (name: string, base: string): Row => [
    TITLES[name]!,
    short(seconds(name)),
    short(seconds(name) / seconds(base), " ×"),
  ];
  const megabytes = (name: string): string => short(figures[name]?.lineal?.peakMegabytes);
  return {
    setting: setting && `Measured on ${setting}.`,
    targets: markdown(
      ["work", "against", "Lineal's time", "target", "met"],
      verdicts(figures).map(({ work, peer, ratio, limit, met }) => [
        work,
        engines[peer].title,
        short(ratio, " ×"),
        short(limit, " ×"),
        met ? "yes" : "**no**",
      ]),
    ),
    tpc: tpcSummary(figures),
    "tpc-losses": tpcLosses(figures),
    rdd: times(figures, RDD_CASES, ["pyspark", "scala", "node"]),
    files: times(figures, FILE_CASES, ["spark", "duckdb", "polars", "psql"]),
    h2o: times(figures, H2O_CASES, ["spark", "duckdb", "polars", "arquero"]),
    "start-up": times(figures, ["start-up", "tasks"], ["pyspark", "node"]),
    cold: byProcess(figures, "seconds to the first answer", ({ coldSeconds }) => short(coldSeconds)),
    memory: byProcess(figures, "peak MB", ({ peakMegabytes }) => short(peakMegabytes)),
    threads: markdown(
      ["work", "speed-up"],
      threadWorkloads.map(({ name }) => {
        const [one, two] = [seconds(name, "lineal-1"), seconds(name)];
        return [TITLES[name]!, short(one / two, " ×")];
      }),
    ),
    lineage: markdown(
      ["work", "seconds", "against the best case"],
      [
        ...["round-cached", "round-first", "round-killed"].map((name) => compared(name, "round-cached")),
        ...["pagerank", "pagerank-shuffled"].map((name) => compared(name, "pagerank")),
      ],
    ),
    tenfold: markdown(
      ["at ten times the size", "seconds", "growth", "peak MB", "peak MB at the usual size"],
      [...RDD_CASES, ...FILE_CASES]
        .filter((name) => figures[`${name}@10x`])
        .map((name) => [name, ...compared(`${name}@10x`, name).slice(1), megabytes(`${name}@10x`), megabytes(name)]),
    ),
    spilling: markdown(
      ["job", "input MB", "spilled MB", "peak MB", "allowed MB"],
      Object.entries(spilling).map(([name, run]) => [
        name,
        ...[run.inputMegabytes, run.spilledMegabytes, run.peakMegabytes, run.allowedMegabytes].map(String),
      ]),
    ),
  };
}
