import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Session } from "lineal";
import { type GoldenCase, sparkFailed } from "./files.js";
import { Fixtures } from "./fixtures.js";
import { GOLDEN_ZONE } from "./hive-text.js";
import { judge, type Verdict } from "./judge.js";

export type Result = GoldenCase & (Verdict | { readonly outcome: "legacy" | "fixture"; readonly detail?: undefined });

/** Runs the statements of one file in order, in a session of their own. */
export async function runGoldenFile(cases: readonly GoldenCase[], optimize: boolean): Promise<Result[]> {
  const warehouse = mkdtempSync(join(tmpdir(), "lineal-golden-"));
  const session = Session.builder()
    .master("inline")
    .config("default.parallelism", 2)
    .config("sql.session.timeZone", GOLDEN_ZONE)
    .config("sql.optimizer.enabled", optimize)
    .config("sql.warehouse.dir", warehouse)
    .create();
  try {
    const fixtures = new Fixtures(session);
    const results: Result[] = [];
    for (const golden of cases) {
      const isQuery = golden.schema !== "struct<>" || sparkFailed(golden);
      if (fixtures.accept(golden.sql)) results.push({ ...golden, outcome: "fixture" });
      else if (fixtures.legacyMode && isQuery) results.push({ ...golden, outcome: "legacy" });
      else results.push({ ...golden, ...(await judge(session, golden)) });
    }
    return results;
  } finally {
    await session.stop();
    rmSync(warehouse, { recursive: true });
  }
}
