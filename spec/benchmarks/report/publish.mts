import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import type { Results } from "../harness/results.mts";
import { chart } from "./chart.mts";
import { tables } from "./tables.mts";

const inDocs = (name: string): string => fileURLToPath(new URL(`../../../docs/${name}`, import.meta.url));

/** Fills in what stands between `<!-- figures: name -->` and `<!-- end -->` in docs/performance.md, and draws its chart. */
export async function publish(results: Results): Promise<void> {
  const [page, parts] = [inDocs("performance.md"), tables(results)];
  const text = readFileSync(page, "utf8").replace(
    /(<!-- figures: (\S+) -->)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}\n\n${parts[name]}\n\n${end}`,
  );
  writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
  writeFileSync(inDocs("performance.svg"), chart(results.figures));
}
