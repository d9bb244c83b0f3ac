/** Seeded input files. Each is made once, and kept in .cache/benchmarks. */
import { appendFileSync, existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CACHE = fileURLToPath(new URL("../../../.cache/benchmarks", import.meta.url));

export const WORDS_PER_LINE = 12;
const VOCABULARY = 200_000;
const DIMENSIONS = 10;

export async function cached(name: string, make: (path: string) => void | Promise<void>): Promise<string> {
  const [path, unfinished] = [join(CACHE, name), join(CACHE, `${process.pid}-${name}`)];
  if (!existsSync(path)) {
    console.error(`making ${name}`);
    mkdirSync(CACHE, { recursive: true });
    await make(unfinished);
    renameSync(unfinished, path);
  }
  return path;
}

function seeded(state: number): () => number {
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  };
}

function writeLines(path: string, count: number, line: () => string): void {
  for (let left = count; left > 0; left -= 10_000) {
    appendFileSync(path, `${Array.from({ length: Math.min(left, 10_000) }, line).join("\n")}\n`);
  }
}

/** Words follow Zipf's law, and the common ones are short, as in prose. */
export const words = (lines: number): Promise<string> =>
  cached(`words-${lines}.txt`, (path) => {
    const random = seeded(1);
    const letter = (): string => String.fromCharCode(97 + random() * 26);
    const vocabulary = Array.from({ length: VOCABULARY }, (_, rank) =>
      Array.from({ length: 2 + Math.log10(rank + 1) * (0.5 + 1.5 * random()) }, letter).join(""),
    );
    const word = (): string => vocabulary[Math.floor(VOCABULARY ** random()) - 1]!;
    writeLines(path, lines, () => Array.from({ length: WORDS_PER_LINE }, word).join(" "));
  });

/** A label of 1 or -1, then coordinates around one of ten centres. */
export const points = (count: number): Promise<string> =>
  cached(`points-${count}.txt`, (path) => {
    const random = seeded(2);
    const centres = Array.from({ length: 10 }, () => Array.from({ length: DIMENSIONS }, () => 4 * random() - 2));
    writeLines(path, count, () => {
      const centre = Math.floor(random() * centres.length);
      const coordinates = centres[centre]!.map((x) => (x + 3 * (random() - random())).toFixed(6));
      return [centre % 2 === 0 ? 1 : -1, ...coordinates].join(" ");
    });
  });

/** A table of `rows` rows, as CSV or Parquet by its name. Its SQL has the row number `i`, and `pick(i, seed, n)` for 1 to n. */
export const table = (name: string, rows: number, columns: Readonly<Record<string, string>>): Promise<string> =>
  cached(name.replace(".", `-${rows}.`), async (path) => {
    const { DuckDBInstance } = await import("@duckdb/node-api");
    const database = await DuckDBInstance.create();
    const connection = await database.connect();
    const list = Object.entries(columns).map(([column, sql]) => `${sql} AS ${column}`);
    await connection.run("CREATE MACRO pick(i, seed, n) AS (hash(i * 64 + seed) % n::UBIGINT)::INT + 1");
    await connection.run(
      `COPY (SELECT ${list.join()} FROM range(${rows}) AS numbers(i)) TO '${path.replaceAll("'", "''")}'`,
    );
    connection.closeSync();
    database.closeSync();
  });
