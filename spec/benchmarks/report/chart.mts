/** Lineal against each peer, as bars on a logarithmic axis: wins to the right, losses to the left. */
import { type EngineName, engines } from "../harness/engines.mts";
import type { Figures } from "../harness/results.mts";
import { short } from "./tables.mts";
import { H2O_CASES, ratioOf, RDD_CASES, TPCDS_CASES, TPCH_CASES } from "./targets.mts";

const COMPARISONS: readonly [work: string, cases: readonly string[], peers: EngineName[]][] = [
  ["TPC-H", TPCH_CASES, ["spark", "sail", "duckdb"]],
  ["TPC-DS", TPCDS_CASES, ["spark", "sail", "duckdb"]],
  ["Eight RDD programs", RDD_CASES, ["pyspark", "scala"]],
  ["Word count", ["word-count"], ["node"]],
  ["CSV, schema given", ["csv"], ["spark", "duckdb", "polars"]],
  ["CSV, types inferred", ["csv-inferred"], ["spark", "duckdb", "polars"]],
  ["Parquet", ["parquet"], ["spark", "duckdb", "polars"]],
  ["H2O group-bys and joins", H2O_CASES, ["spark", "duckdb", "polars"]],
  ["Two cached group-bys", ["g1", "g4"], ["arquero"]],
  ["Into PostgreSQL", ["postgres"], ["psql"]],
  ["A tiny script, start to exit", ["start-up"], ["pyspark"]],
];

const [WIDTH, AXIS, TOP, ROW, PER_DOUBLING] = [820, 490, 56, 22, 36];

export function chart(figures: Figures): string {
  const bars = COMPARISONS.flatMap(([work, cases, peers]) =>
    peers
      .map((peer) => ({ peer, speed: 1 / ratioOf(figures, cases, peer) }))
      .filter(({ speed }) => !Number.isNaN(speed))
      .map((bar, i) => ({ ...bar, work: i === 0 ? work : "" })),
  );
  const height = TOP + bars.length * ROW + 16;
  const rows = bars.map(({ work, peer, speed }, i) => {
    const [y, length, wins] = [TOP + i * ROW, Math.round(Math.abs(Math.log2(speed)) * PER_DOUBLING), speed >= 1];
    const label = wins ? `${short(speed)} × as fast` : `${short(1 / speed)} × as slow`;
    return [
      `<text x="16" y="${y + 15}" font-weight="600">${work}</text>`,
      `<text x="210" y="${y + 15}">${engines[peer].title}</text>`,
      `<rect x="${wins ? AXIS : AXIS - length}" y="${y + 3}" width="${length}" height="${ROW - 6}" fill="${wins ? "#1a7f74" : "#c2571a"}"/>`,
      `<text x="${AXIS + (wins ? length : 0) + 6}" y="${y + 15}">${label}</text>`,
    ].join("");
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328" role="img">`,
    "<title>Lineal's speed against other engines</title>",
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    '<text x="16" y="30" font-size="16" font-weight="600">Lineal against other engines, on two threads (logarithmic scale)</text>',
    ...rows,
    `<path d="M${AXIS} ${TOP - 4}V${height - 12}" stroke="#1f2328"/>`,
    "</svg>\n",
  ].join("\n");
}
