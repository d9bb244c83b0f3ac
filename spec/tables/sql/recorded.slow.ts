import { join } from "node:path";
import { expect, it } from "vitest";
import { goldenFiles, sparkFailed } from "./golden/files.js";
import { runGoldenFile } from "./golden/run.js";

// The queries are ours. The answers are those of Spark 4.0.1, as `recorded/record.py` wrote them down.
it.each(goldenFiles(join(import.meta.dirname, "recorded")))(
  "answers or fails as Spark does: $name",
  async ({ cases }) => {
    const results = await runGoldenFile(cases, true);
    const differing = results.filter((result) => {
      const wanted = sparkFailed(result) ? "rejected" : result.schema === "struct<>" ? "done" : "matched";
      return result.outcome !== wanted;
    });
    expect(differing.map(({ sql, outcome, detail }) => `${sql}\n${outcome}: ${detail}`)).toEqual([]);
    expect(results.length).toBeGreaterThan(10);
  },
);
