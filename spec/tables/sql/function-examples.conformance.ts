import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { DataType } from "#lib/tables/columns/data-type";
import { typeName } from "#lib/tables/columns/type-names";
import { type DataFrame, LinealError } from "lineal";
import { expect, it } from "vitest";
import { ownSession } from "../../support/backends.js";
import { corpusFolder } from "./golden/corpus.js";
import { GOLDEN_ZONE, hiveRows } from "./golden/hive-text.js";

interface Example {
  readonly query: string;
  readonly result: readonly string[];
  readonly schema: { readonly fields: readonly { readonly type: string | { readonly type: string } }[] };
}

/** Raise this whenever more examples pass. */
const PASSED = 949;

/** Examples whose printed result is one of many, so that only its type can be compared. */
const ARBITRARY = [
  /^SELECT (rand|randn|random|uuid)\(\)|shuffle\(|mode\(col, false\)/,
  /^SELECT (curdate|current_\w+|now|localtimestamp|unix_timestamp|user|session_user|version)(\(\))?;/,
  // With no initialization vector, a random one is drawn.
  /aes_encrypt\('[^']*', '\w+'(, '(GCM|CBC)'(, 'DEFAULT')?)?\)/,
];

/** This result is printed for Tokyo's time, and all the others for that of Los Angeles. */
const IN_TOKYO = "SELECT unix_timestamp('2016-04-08', 'yyyy-MM-dd');";

/** Examples of the legacy setting that turns off escapes in strings, which they show by a lone `\U`. */
const LEGACY = /^SET |[^\\r]'%SystemDrive%\\Users/;

/** Examples of what Lineal does not have, and says so. */
const isAbsent = (error: unknown): boolean =>
  error instanceof LinealError &&
  error.name !== "DataError" &&
  ["UNSUPPORTED_FEATURE", "UNRESOLVED_ROUTINE"].includes(error.code);

const SPARK_NAMES: Record<string, string> = {
  integer: "int",
  long: "bigint",
  short: "smallint",
  byte: "tinyint",
  null: "void",
};

function sameTypes({ schema }: DataFrame, example: Example): boolean {
  const ours = (type: DataType) => (/^(array|map|struct)$/.test(type.kind) ? type.kind : typeName(type));
  const theirs = example.schema.fields.map(({ type }) =>
    typeof type === "string" ? (SPARK_NAMES[type] ?? type.replace(", ", ",")) : type.type,
  );
  return schema.map(({ type }) => ours(type)).join() === theirs.join();
}

/** The examples' lines are trimmed and in any order. The last bits of a sum of doubles depend on its partitions. */
const normalized = (lines: readonly string[]): string =>
  lines
    .map((line) => line.trim().replace(/^-?\d+\.\d+$/, (number) => Number(number).toPrecision(13)))
    .sort()
    .join("\n");

it("passes Spark's examples of every function that it has", async () => {
  const session = ownSession("inline");
  const folder = corpusFolder("spark-functions");
  const examples = readdirSync(folder)
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => (JSON.parse(readFileSync(join(folder, name), "utf8")) as { tests: { input: Example }[] }).tests)
    .map(({ input }) => input)
    .filter(({ query }) => !LEGACY.test(query) && !query.includes("measure(")); // That one needs a metric view, and shows none.

  const failures: string[] = [];
  let passed = 0;
  for (const example of examples) {
    const { query, result } = example;
    session.conf.set("sql.session.timeZone", query === IN_TOKYO ? "Asia/Tokyo" : GOLDEN_ZONE);
    try {
      const frame = session.sql(query);
      const lines = (await hiveRows(frame)).map((row) => row.join("\t"));
      const sameRows = ARBITRARY.some((pattern) => pattern.test(query)) || normalized(lines) === normalized(result);
      if (sameRows && sameTypes(frame, example)) passed++;
      else
        failures.push(`${query} gave ${lines.join(" / ")} as ${frame.schema.map(({ type }) => typeName(type)).join()}`);
    } catch (error) {
      if (error instanceof LinealError && result.join() === `[${error.code}] ${error.message}`) passed++;
      else if (!isAbsent(error)) failures.push(`${query} threw ${String(error)}`);
    }
  }

  expect(failures).toEqual([]);
  expect(passed).toBeGreaterThanOrEqual(PASSED);
});
