import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import type { Results } from "../harness/results.mts";
import { chart } from "./chart.mts";
import { tables } from "./tables.mts";

const inDocs = (name: string): string => fileURLToPath(new URL(`../../../docs/${name}`, import.meta.url));

/** Fills in what stands between `<!-- figures: name -->` and `<!-- end -->` in the docs, and draws the chart. */
export async function publish(results: Results): Promise<void> {
  const parts = tables(results);
  for (const page of ["performance.md", "memory.md"].map(inDocs)) {
    const text = readFileSync(page, "utf8").replace(
      /(<!-- figures: (\S+) -->)[^]*?(<!-- end -->)/g,
      (_, start: string, name: string, end: string) => `${start}\n\n${parts[name]}\n\n${end}`,
    );
    writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
  }
  writeFileSync(inDocs("performance.svg"), chart(results.figures));
}
