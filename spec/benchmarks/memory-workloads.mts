/** The jobs of the memory benchmark. Each checks its own answer. */
import { deepStrictEqual, ok } from "node:assert";
import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { RDD, Session } from "lineal";

export const LINE_BYTES = 100;
/** Few enough that the partitions of every size spill. */
const PARTITIONS = 4;

export interface Input {
  readonly folder: string;
  readonly lines: number;
}

const pairsOf = (session: Session, path: string): RDD<[string, string]> =>
  session.textFile(path).map((line) => [line.slice(0, 10), line.slice(10)]);

/** A view with the same pairs as `k` and `v`. `from` is where the key starts in a line, counted from 1. */
async function viewOf(session: Session, name: string, path: string, from: number): Promise<void> {
  session.conf.set("sql.shuffle.partitions", PARTITIONS);
  const lines = await session.read.text(path);
  lines.selectExpr(`substr(value, ${from}, ${11 - from}) AS k`, "substr(value, 11) AS v").createOrReplaceTempView(name);
}

async function checkSorted(keys: RDD<string>, lines: number): Promise<void> {
  const ranges = await keys
    .mapPartitions((own) => {
      const range = { first: "", last: "", count: 0, sorted: true };
      for (const key of own) {
        if (range.count++ === 0) range.first = key;
        range.sorted &&= range.last < key;
        range.last = key;
      }
      return [range];
    })
    .collect();
  ok(ranges.every(({ sorted, first }, i) => sorted && (i === 0 || ranges[i - 1]!.last < first)));
  deepStrictEqual(
    ranges.reduce((total, { count }) => total + count, 0),
    lines,
  );
}

export const workloads: Record<string, (session: Session, input: Input) => Promise<void>> = {
  "rdd-sort": (session, { folder, lines }) =>
    checkSorted(pairsOf(session, folder).sortByKey(true, PARTITIONS).keys(), lines),

  async "rdd-group-by"(session, { folder, lines }) {
    const greatest = pairsOf(session, folder).reduceByKey((a, b) => (a > b ? a : b), PARTITIONS);
    deepStrictEqual(await greatest.count(), lines);
  },

  async "rdd-join"(session, { folder, lines }) {
    // Without its first character, which names the file, each key is on both sides once.
    const side = (name: string): RDD<[string, string]> =>
      pairsOf(session, join(folder, name)).map(([key, value]) => [key.slice(1), value]);
    deepStrictEqual(await side("a").join(side("b"), PARTITIONS).count(), lines / 2);
  },

  async "dataframe-sort"(session, { folder, lines }) {
    await viewOf(session, "pairs", folder, 1);
    const { rdd } = session.sql("SELECT k, v FROM pairs ORDER BY k");
    await checkSorted(
      rdd.map(({ k }) => String(k)),
      lines,
    );
  },

  async "dataframe-group-by"(session, { folder, lines }) {
    await viewOf(session, "pairs", folder, 1);
    const query = "SELECT count(*), sum(length(greatest)) FROM (SELECT max(v) AS greatest FROM pairs GROUP BY k)";
    deepStrictEqual(await session.sql(query).collectArrays(), [[lines, lines * 89]]);
  },

  async "dataframe-join"(session, { folder, lines }) {
    for (const name of ["a", "b"]) await viewOf(session, name, join(folder, name), 2);
    const query = "SELECT count(*), sum(length(a.v) + length(b.v)) FROM a JOIN b USING (k)";
    deepStrictEqual(await session.sql(query).collectArrays(), [[lines / 2, lines * 89]]);
  },
};

/** Two files of 100-byte lines: a key of 10 characters, in scrambled order, and random text. */
export function generate(folder: string, lines: number): Input {
  mkdirSync(folder);
  let state = 1;
  for (const name of ["a", "b"]) {
    for (let start = 0; start < lines / 2; start += 100_000) {
      const count = Math.min(100_000, lines / 2 - start);
      const block = Buffer.allocUnsafe(count * 100);
      for (let at = 0; at < block.length; at++)
        block[at] = 48 + ((state = (Math.imul(state, 1664525) + 1013904223) | 0) >>> 26);
      for (let i = 0; i < count; i++) {
        const number = name === "a" ? start + i : lines / 2 - 1 - start - i;
        block.write(name + (Math.imul(number, 0x9e3779b1) >>> 0).toString(16).padStart(9, "0"), i * 100);
        block[i * 100 + 99] = 10;
      }
      appendFileSync(join(folder, name), block);
    }
  }
  return { folder, lines };
}
