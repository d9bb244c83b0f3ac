import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** One statement of a golden file, and what Spark made of it. */
export interface GoldenCase {
  readonly sql: string;
  /** `struct<>` for a command or an error. */
  readonly schema: string;
  readonly output: string;
}

export function goldenFiles(folder: string): { name: string; cases: GoldenCase[] }[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".sql.out"));
  return names.sort().map((name) => ({ name, cases: casesIn(readFileSync(join(folder, name), "utf8")) }));
}

function casesIn(text: string): GoldenCase[] {
  return text
    .split("-- !query\n")
    .slice(1)
    .map((block) => {
      const [sql, schema, output] = block.split(/\n-- !query (?:schema|output)\n/) as [string, string, string];
      return { sql, schema, output: output.trimEnd() };
    });
}

export const sparkFailed = ({ schema, output }: GoldenCase): boolean =>
  schema === "struct<>" && /^[\w.]+(Exception|Error)\b/.test(output);
