import { expect, it } from "vitest";
import { putObject } from "#lib/base/files/s3/objects";
import { useS3Server } from "../../base/files/s3/server.js";
import { ownFolder, ownSession } from "../../support/backends.js";
import { drain, forgettingLastCommit } from "./connecting.js";

const { newPrefix } = useS3Server();

it("streams from one folder on S3 to another, and writes a batch once although it runs twice", async () => {
  const session = ownSession("inline");
  const [input, output, checkpoint] = [newPrefix(), newPrefix(), ownFolder()];
  const run = async () =>
    drain((await session.readStream.schema("n INT").json(input)).writeStream.partitionBy("day"), checkpoint, output);
  await putObject(`${input}/day=1/a.json`, '{"n":1}');
  await forgettingLastCommit(checkpoint, run);
  await putObject(`${input}/day=2/b.json`, '{"n":2}');
  await run();
  expect(await (await session.read.parquet(output)).collect()).toEqual([
    { n: 1, day: 1 },
    { n: 2, day: 2 },
  ]);
});
