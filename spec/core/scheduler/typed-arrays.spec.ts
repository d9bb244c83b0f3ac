import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { ownFolder } from "../../support/backends.js";

const PROGRAM = `
  const session = require("lineal").Session.builder().master("local[1]").create();
  (async () => {
    await session.sql("SELECT id, string(id % 7) AS s FROM range(40000)").write.parquet(process.argv[1]);
    await (await session.read.parquet(process.argv[1])).write.csv(process.argv[1] + "-csv");
    await (await session.read.csv(process.argv[1] + "-csv")).groupBy("s").count().collect();
    await session.range(0, 1000).map((n) => [n % 9, n]).groupByKey().cache().collect();
    await session.stop();
  })();`;

const DETACHING = `const buffer = new ArrayBuffer(1); structuredClone(buffer, { transfer: [buffer] });`;

async function detaches(program: string): Promise<boolean> {
  const args = ["--trace-protector-invalidation", "-e", program, join(ownFolder(), "table")];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: join(__dirname, "../../..") });
  return stdout.includes("ArrayBufferDetaching");
}

test("no thread detaches a buffer, which would halve the speed of all its typed arrays", async () => {
  expect(await detaches(DETACHING)).toBe(true);
  expect(await detaches(PROGRAM)).toBe(false);
});
