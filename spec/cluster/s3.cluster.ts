import { gzipSync } from "node:zlib";
import { addressOf, s3 } from "#lib/base/files/s3/client";
import { forEachConcurrently, getObject, listObjects, putObject } from "#lib/base/files/s3/objects";
import { copyObject } from "#lib/base/files/s3/upload";
import { assertDataFrameEquals } from "lineal/testing";
import { afterAll, describe, expect, it, vi } from "vitest";
import { builderFor, ownSession, upTo } from "../support/backends.js";
import { cluster, newPrefix } from "./cluster.js";
import { s3Proxy } from "./s3-proxy.js";

const namesUnder = async (folder: string) =>
  (await listObjects(`${folder}/`)).map(({ path }) => path.slice(folder.length + 1));
const numbered = (count: number) => upTo(count).map((i) => `line ${i}`);

describe.each([
  ["inline", "inline"],
  ["threads", "local[2]"],
  ["Spark", cluster.master],
])("S3 on %s", (_, master) => {
  const session = builderFor(master).create();
  afterAll(() => session.stop());

  it("reads splits, gzip, globs and awkward keys, as s3:// and as s3a://", async () => {
    const folder = newPrefix();
    await putObject(`${folder}/a b+%20é?#.txt`, numbered(1000).join("\n"));
    await putObject(`${folder}/more/b.txt.gz`, gzipSync("zipped\n"));
    await putObject(`${folder}/more/empty.txt`, "");
    await putObject(`${folder}-neighbour/c.txt`, "not in the folder");
    expect(await session.textFile(folder, 3).collect()).toEqual([...numbered(1000), "zipped"]);
    expect(await session.textFile(`${folder.replace("s3:", "s3a:")}/*/*.gz`).collect()).toEqual(["zipped"]);
    await expect(session.textFile(`${folder}/missing`).count()).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
  });

  it("writes a large file in parts", async () => {
    const folder = newPrefix();
    await session
      .range(0, 18_000, 1, 1)
      .map((n) => String(n).padEnd(999))
      .saveAsTextFile(folder);
    expect(await namesUnder(folder)).toEqual(["_SUCCESS", "part-00000"]);
    expect(await session.textFile(folder, 2).map(Number).sum()).toBe(161_991_000);
  });

  it("shows nothing of a failed job", async () => {
    const folder = newPrefix();
    const failing = session.range(0, 2, 1, 2).map((n) => BigInt(n / 2));
    await expect(failing.saveAsTextFile(folder)).rejects.toMatchObject({ code: "TASK_FAILED" });
    await expect(session.textFile(folder).count()).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
    await session.range(0, 1, 1, 1).saveAsTextFile(folder);
    await expect(failing.saveAsTextFile(folder, { mode: "overwrite" })).rejects.toMatchObject({ code: "TASK_FAILED" });
    expect(await session.textFile(folder).collect()).toEqual(["0"]);
  });

  it.each(["parquet", "csv", "json"])("writes and reads partitioned %s, in each mode", async (format) => {
    const folder = newPrefix();
    const rows = session.createDataFrame(
      upTo(6).map((n) => ({ n, side: n % 2 ? "a/b" : "c d" })),
      "n INT, side STRING",
    );
    const write = (frame, mode) => frame.write.mode(mode).partitionBy("side")[format](folder);
    const read = async () => (await session.read[format](folder)).selectExpr("CAST(n AS INT) AS n", "side");
    await write(rows, "error");
    await expect(write(rows, "error")).rejects.toMatchObject({ code: "PATH_EXISTS" });
    await write(rows, "append");
    await write((await read()).filter("n > 3"), "overwrite");
    await assertDataFrameEquals(await read(), rows.union(rows).filter("n > 3"));
  });
});

describe("S3 requests", () => {
  it("lists a folder of more than one page", async () => {
    const folder = newPrefix();
    await forEachConcurrently(upTo(8), (i) => putObject(`${folder}/${i}`, `line ${i}`));
    const proxy = await s3Proxy();
    proxy.pageSize = 3;
    expect(await ownSession("inline").textFile(folder).collect()).toEqual(numbered(8));
    expect(proxy.seen.some(({ url }) => url!.includes("continuation-token"))).toBe(true);
  });

  it("reads a split by its range, and notices an object that has changed", async () => {
    const path = `${newPrefix()}/lines`;
    await putObject(path, numbered(100_000).join("\n"));
    const proxy = await s3Proxy();
    const lines = ownSession("inline").textFile(path, 4);
    expect(await lines.count()).toBe(100_000);
    const starts = proxy.seen
      .filter(({ method }) => method === "GET")
      .map(({ headers }) => /\d+/.exec(headers.range!)![0]);
    expect(new Set(starts).size).toBeGreaterThanOrEqual(4);
    await putObject(path, "other");
    await expect(lines.count()).rejects.toMatchObject({ code: "FILE_CHANGED" });
  });

  it("retries a refusal and a reply that breaks off", async () => {
    const path = `${newPrefix()}/text`;
    await putObject(path, "whole");
    const [proxy, verdicts] = [await s3Proxy(), [503, 500, "cut"] as const];
    proxy.judge = () => verdicts[proxy.seen.length - 1];
    expect(Buffer.from((await getObject(path))!).toString()).toBe("whole");
    expect(proxy.seen).toHaveLength(4);
  });

  it("points at the credentials when it is forbidden", async () => {
    (await s3Proxy()).judge = () => 403;
    await expect(ownSession("inline").textFile(newPrefix()).count()).rejects.toThrow(
      /HTTP 403.*Check the AWS credentials/,
    );
  });

  it("aborts a multipart upload that fails", async () => {
    const [folder, proxy] = [newPrefix(), await s3Proxy()];
    proxy.judge = ({ url }) => (url!.includes("partNumber=2") ? 400 : undefined);
    const lines = ownSession("inline", { "task.maxFailures": 1 })
      .range(0, 18_000, 1, 1)
      .map((n) => String(n).padEnd(999));
    await expect(lines.saveAsTextFile(folder)).rejects.toMatchObject({ code: "WRITE_FAILED" });
    const { Bucket, Key: Prefix } = addressOf(folder);
    const { Uploads = [] } = await s3("read", folder, (client) => client.listMultipartUploads({ Bucket, Prefix }));
    expect([Uploads, await namesUnder(folder)]).toEqual([[], []]);
  });

  it("copies a large object in parts", async () => {
    const [folder, bytes] = [newPrefix(), Buffer.alloc(6 * 2 ** 20, "abcdefg")];
    await putObject(`${folder}/from`, bytes);
    await copyObject(`${folder}/from`, bytes.length, `${folder}/to`, 5 * 2 ** 20);
    expect(bytes.equals((await getObject(`${folder}/to`))!)).toBe(true);
  });

  it("refuses to overwrite a whole bucket", () =>
    expect(
      ownSession("inline")
        .range(1)
        .saveAsTextFile(newPrefix().replace(/\/[^/]+$/, ""), { mode: "overwrite" }),
    ).rejects.toMatchObject({ code: "UNSAFE_OVERWRITE" }));

  it.each([
    ["overwrite", ["new 0", "new 1"]],
    ["append", ["new 0", "new 1", "old 0", "old 1"]],
  ] as const)("whichever request is a writer's last, an %s is all or nothing", async (mode, after) => {
    const [session, proxy] = [ownSession("inline", { "task.maxFailures": 1 }), await s3Proxy()];
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    vi.stubEnv("AWS_MAX_ATTEMPTS", "1");
    const save = (word: string, folder: string) =>
      session
        .createDataFrame(
          session.range(0, 2, 1, 2).map((n) => [`${word} ${n}`]),
          "value STRING",
        )
        .write.mode(mode)
        .text(folder);
    const outcomes = new Set<boolean>();
    for (let allowed = 0, cutOff = true; cutOff; allowed++) {
      const folder = newPrefix();
      await save("old", folder);
      let writes = 0;
      proxy.judge = ({ method }) =>
        (writes += Number(method !== "GET" && method !== "HEAD")) > allowed ? 400 : undefined;
      const succeeded = await save("new", folder).then(
        () => true,
        () => false,
      );
      [cutOff, proxy.judge] = [writes > allowed, () => undefined];
      expect((await session.textFile(folder).collect()).sort()).toEqual(succeeded ? after : ["old 0", "old 1"]);
      outcomes.add(succeeded);
    }
    expect(outcomes.size).toBe(2);
    warn.mockRestore();
  });
});
