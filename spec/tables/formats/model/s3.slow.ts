import { test } from "vitest";
import { useS3Server } from "../../../base/files/s3/server.js";
import { checkModel, runOf } from "./model.js";

const run = runOf(80);
const { newPrefix } = useS3Server();

test("readers and writers of an S3 folder see whole versions", { timeout: run.operations * 10_000 }, async () => {
  const mayFail = { read: ["FILE_CHANGED"], write: ["FILE_CHANGED", "WRITE_FAILED"] };
  await checkModel({ format: "parquet", path: newPrefix(), partitionBy: ["part"], mayFail }, run);
});
