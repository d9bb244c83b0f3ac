import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { putObject } from "#lib/base/files/s3/objects";
import { describe, expect, it } from "vitest";
import { newPrefix } from "../../cluster/cluster.js";
import { ownSession } from "../../support/backends.js";
import { RELEASES } from "./releases.js";

describe.each(RELEASES)("an overwrite on S3 by %s that was killed", (_, stored) => {
  it.each([
    ["before", ["old 1", "old 2"]],
    ["after", ["new 1", "new 2"]],
  ])("%s its commit gives one version, and takes new rows", async (step, version) => {
    const [objects, table] = [join(stored, "s3-journals", `${step}-commit`), newPrefix()];
    for (const entry of readdirSync(objects, { recursive: true, withFileTypes: true })) {
      const file = join(entry.parentPath, entry.name);
      if (entry.isFile()) await putObject(`${table}/${relative(objects, file)}`, readFileSync(file));
    }
    const session = ownSession("inline");
    const lines = async () => (await session.textFile(table).collect()).sort();
    expect(await lines()).toEqual(version);
    await session.sql("SELECT 'later'").write.mode("append").text(table);
    expect(await lines()).toEqual(["later", ...version]);
  });
});
