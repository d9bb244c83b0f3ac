import { join } from "node:path";
import { test } from "vitest";
import { ownFolder } from "../../../support/backends.js";
import { checkModel, runOf } from "./model.js";

const run = runOf(400);

test("readers and writers of a local folder see whole versions", { timeout: run.operations * 1000 }, async () => {
  const mayFail = { read: ["FILE_CHANGED"], write: ["FILE_CHANGED", "WRITE_FAILED"] };
  await checkModel({ format: "parquet", path: join(ownFolder(), "t"), partitionBy: ["part"], mayFail }, run);
});
