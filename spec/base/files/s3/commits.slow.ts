import type { IncomingMessage } from "node:http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readRange } from "#lib/base/files/bytes";
import { listFiles } from "#lib/base/files/listing";
import { deleteObjects, getObject, listObjects, putObject } from "#lib/base/files/s3/objects";
import { Upload } from "#lib/base/files/s3/upload";
import { s3Proxy } from "../../../cluster/s3-proxy.js";
import { failure } from "../../../tables/formats/saved-files.js";
import { AFTER, commit, contents, KINDS, NEW, OLD, staged } from "../staged-commit.js";
import { useS3Server } from "./server.js";

const { newPrefix } = useS3Server();

async function oldTable(): Promise<string> {
  const table = newPrefix();
  await Promise.all([...OLD, "_SUCCESS"].map((name) => putObject(`${table}/${name}`, name)));
  return table;
}

const namesUnder = async (folder: string) =>
  (await listObjects(`${folder}/`)).map(({ path }) => path.slice(folder.length + 1));
const isJournalWrite = ({ method, url }: IncomingMessage) => method === "PUT" && url!.includes("_lineal-commit-");

/** A writer writes its journal to wait, to copy, and then to commit. */
function commitSpotter(): (request: IncomingMessage) => boolean {
  let writes = 0;
  return (request) => isJournalWrite(request) && ++writes === 3;
}

describe.each(KINDS)("a commit that is to %s", (kind) => {
  test("never shows in part, at whichever request of a listing it comes", async () => {
    const proxy = await s3Proxy();
    proxy.pageSize = 3;
    for (let pause = 0, isLate = false; !isLate; pause++) {
      const table = await oldTable();
      const run = await staged(table, kind, NEW);
      let [left, running] = [pause, undefined as Promise<void> | undefined];
      proxy.judge = async ({ url }) => {
        if (url!.includes("list-type") && left-- === 0) await (running = run());
        return undefined;
      };
      const names = (await listFiles(table)).map(({ path }) => path.slice(table.length + 1));
      expect([OLD, AFTER[kind]]).toContainEqual(names);
      [isLate, proxy.judge] = [running === undefined, () => undefined];
    }
  });

  test("succeeds once if its answer is lost", async () => {
    const [table, proxy, isCommit] = [await oldTable(), await s3Proxy(), commitSpotter()];
    proxy.judge = (request) => (isCommit(request) ? "lose" : undefined);
    await commit(table, kind, NEW);
    expect(await namesUnder(table)).toEqual(["_SUCCESS", ...AFTER[kind]]);
  });
});

describe("a commit whose request fails", () => {
  test.each([
    ["lose", AFTER.append],
    [503, OLD],
  ] as const)("with %s, and then all others, has an unknown outcome", async (verdict, after) => {
    const [table, proxy, isCommit] = [await oldTable(), await s3Proxy(), commitSpotter()];
    vi.stubEnv("AWS_MAX_ATTEMPTS", "1");
    let isDown = false;
    proxy.judge = (request) => {
      if (isDown) return 503;
      isDown = isCommit(request);
      return isDown ? verdict : undefined;
    };
    expect(await failure(commit(table, "append", NEW))).toMatch(/^COMMIT_UNKNOWN/);
    proxy.judge = () => undefined;
    expect(await contents(table)).toEqual(after);
    await commit(table, "append", ["z"]);
    expect((await namesUnder(table)).filter((name) => !name.startsWith("_temporary"))).toEqual([
      "_SUCCESS",
      ...after,
      "z",
    ]);
  });

  test("before it arrives is undone", async () => {
    const [table, proxy, isCommit] = [await oldTable(), await s3Proxy(), commitSpotter()];
    vi.stubEnv("AWS_MAX_ATTEMPTS", "1");
    proxy.judge = (request) => (isCommit(request) ? 503 : undefined);
    expect(await failure(commit(table, "append", NEW))).toMatch(/^WRITE_FAILED/);
    expect(await namesUnder(table)).toEqual(["_SUCCESS", ...OLD]);
  });

  test("because its writer was taken for dead shows nothing", async () => {
    const [table, proxy, isCommit] = [await oldTable(), await s3Proxy(), commitSpotter()];
    proxy.judge = async (request) => {
      if (!isCommit(request)) return undefined;
      const journal = `${table}/${/_lineal-commit-\w+\.json/.exec(request.url!)![0]}`;
      await putObject(journal, JSON.stringify({ version: 1, hidden: NEW, state: "abandoned" }));
      return undefined;
    };
    expect(await failure(commit(table, "overwrite", NEW))).toMatch(/^WRITE_FAILED: Nothing was written/);
    expect(await namesUnder(table)).toEqual(["_SUCCESS", ...OLD]);
  });

  test("because the server knows no conditions is made without", async () => {
    const [table, proxy] = [await oldTable(), await s3Proxy()];
    proxy.judge = ({ method, headers }) =>
      method === "PUT" && (headers["if-match"] ?? headers["if-none-match"]) ? 501 : undefined;
    await commit(table, "append", NEW);
    expect(await contents(table)).toEqual(AFTER.append);
  });
});

test("overwrites at the same time leave one of them, and appends all count", async () => {
  const table = await oldTable();
  const race = async (kind: "append" | "overwrite") =>
    Promise.all((await Promise.all(NEW.map((name) => staged(table, kind, [name])))).map((run) => run()));
  await race("overwrite");
  const winner = await contents(table);
  expect(winner).toHaveLength(1);
  await race("append");
  expect(await contents(table)).toEqual([...winner, ...NEW].sort());
});

describe("a writer on another machine, in the middle of its commit,", () => {
  const JOURNAL = "_lineal-commit-0123456789abcdef.json";
  const journalText = (serial: number) =>
    JSON.stringify({ version: 1, hidden: ["k=1/half"], state: "copying", owner: "00000000-1", serial });

  /** The server's clock cannot be moved, so a listing says that the journal is older than it is. */
  async function silentFor(seconds: () => number) {
    const [table, proxy] = [await oldTable(), await s3Proxy()];
    await Promise.all([putObject(`${table}/k=1/half`, "half"), putObject(`${table}/${JOURNAL}`, journalText(1))]);
    const listed = new RegExp(`(?<=${JOURNAL}</Key><LastModified>)[^<]+`);
    proxy.editListing = (xml) => xml.replace(listed, () => new Date(Date.now() - seconds() * 1000).toISOString());
    return { table, proxy };
  }

  test("keeps its turn while it renews its journal, and loses it after 30 silent seconds", async () => {
    let seconds = 20;
    const { table, proxy } = await silentFor(() => seconds);
    const writing = commit(table, "append", NEW);
    await expect.poll(() => proxy.seen.filter(isJournalWrite).length, { timeout: 60_000 }).toBeGreaterThan(3);
    expect(await contents(table)).toEqual(OLD);
    seconds = 300;
    await writing;
    expect(await namesUnder(table)).toEqual(["_SUCCESS", ...AFTER.append]);
  });

  test("keeps its files if it renews its journal just as it is taken for dead", async () => {
    let seconds = 300;
    const { table, proxy } = await silentFor(() => seconds);
    proxy.judge = async (request) => {
      if (seconds > 0 && isJournalWrite(request) && request.url!.includes(JOURNAL)) {
        seconds = 0;
        await putObject(`${table}/${JOURNAL}`, journalText(2));
      }
      return undefined;
    };
    const writing = commit(table, "append", NEW);
    await expect.poll(() => proxy.seen.filter(isJournalWrite).length, { timeout: 60_000 }).toBeGreaterThan(4);
    await deleteObjects([`${table}/${JOURNAL}`]);
    await writing;
    expect(await contents(table)).toEqual([...AFTER.append, "half"].sort());
  });
});

test("a writer renews its journal while its copies take long", async () => {
  const [table, proxy] = [await oldTable(), await s3Proxy()];
  const run = await staged(table, "append", ["slow"]);
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  proxy.judge = ({ headers }) => void ("x-amz-copy-source" in headers && vi.advanceTimersByTime(10_000));
  await run();
  expect(proxy.seen.filter(isJournalWrite)).toHaveLength(3 + 2);
  expect(await contents(table)).toEqual([...OLD, "slow"]);
});

test("a copy that arrives after its writer was taken for dead stays hidden", async () => {
  const [table, proxy] = [await oldTable(), await s3Proxy()];
  vi.stubEnv("AWS_MAX_ATTEMPTS", "1");
  let isDown = false;
  proxy.judge = ({ headers }) => {
    isDown ||= "x-amz-copy-source" in headers;
    return isDown ? 503 : undefined;
  };
  expect(await failure(commit(table, "append", ["late"]))).toMatch(/^WRITE_FAILED/);
  proxy.judge = () => undefined;
  await commit(table, "overwrite", NEW);
  await putObject(`${table}/late`, "late");
  expect(await contents(table)).toEqual(NEW);
});

test("a listing is not held up by objects that keep arriving beside a table, or where nothing commits", async () => {
  const [table, plain, proxy] = [await oldTable(), newPrefix(), await s3Proxy()];
  await putObject(`${plain}/first`, "");
  let count = 0;
  proxy.judge = async ({ url }) => {
    const folders = url!.includes("list-type") ? [`${table}/_spark`, `${table}/other`, plain] : [];
    await Promise.all(folders.map((folder) => putObject(`${folder}/${count++}`, "")));
    return undefined;
  };
  expect(await listFiles(`${table}/k=*`)).toHaveLength(OLD.length);
  expect((await listFiles(plain)).length).toBeGreaterThan(1);
});

test("a journal of the first release hides its files until an overwrite removes both", async () => {
  const table = await oldTable();
  await putObject(`${table}/k=1/half`, "half");
  await putObject(`${table}/_lineal-commit-0123456789abcdef.json`, '{"version":1,"hidden":["k=1/half"]}');
  await commit(table, "append", NEW);
  expect(await contents(table)).toEqual(AFTER.append);
  expect(await contents(`${table}/k=1`)).toEqual(["k=1/new", "k=1/old"]);
  await commit(table, "overwrite", ["z"]);
  expect(await namesUnder(table)).toEqual(["_SUCCESS", "z"]);
});

test("an object that is replaced by one of the same size has changed", async () => {
  const [path, proxy] = [`${newPrefix()}/data`, await s3Proxy()];
  await putObject(path, "old");
  const [file] = await listFiles(path);
  const etag = await putObject(path, "new");
  expect(await failure(readRange(file!, 0, 2))).toMatch(/^FILE_CHANGED/);
  expect(proxy.seen.at(-1)!.headers["if-match"]).toBe(file!.identity);
  expect(file!.identity).not.toBe(etag);
});

test("other tools' folder markers are neither tables nor files", async () => {
  const table = await oldTable();
  for (const marker of ["", "/", "_$folder$", "/k=1", "/k=2/", "/k=3_$folder$"]) await putObject(table + marker, "");
  for (const path of [table, `${table}*`, `${table}/k=*`]) expect(await contents(path)).toEqual(OLD);
  await commit(table, "append", NEW);
  expect(await contents(table)).toEqual(AFTER.append);
  await commit(table, "overwrite", NEW);
  expect(await contents(table)).toEqual(NEW);
});

test("an append takes an empty object for the marker of an empty folder, and refuses any other", async () => {
  const [marked, taken] = [newPrefix(), newPrefix()];
  await Promise.all([putObject(marked, ""), putObject(taken, "text")]);
  await commit(marked, "append", NEW);
  expect(await failure(commit(taken, "append", NEW))).toMatch(/^PATH_EXISTS/);
  expect([await contents(marked), await contents(taken)]).toEqual([NEW, ["text"]]);
});

test.each(["", "text"])("an overwrite replaces an object that holds %j", async (text) => {
  const path = newPrefix();
  await putObject(path, text);
  expect(await contents(path)).toEqual([text]);
  await commit(path, "overwrite", NEW);
  expect([await contents(path), await getObject(path)]).toEqual([NEW, undefined]);
});

test("all parts of an upload but the last have one size, also when there are too many for one", async () => {
  const [MB, path, proxy] = [2 ** 20, `${newPrefix()}/large`, await s3Proxy()];
  const [upload, bytes] = [new Upload(path, 5 * MB, 2), Buffer.alloc(13 * MB, "abcdefg")];
  onTestFinished(() => upload.abort());
  for (const [start, end] of [
    [0, 3],
    [3, 12],
    [12, 13],
  ])
    await upload.write(bytes.subarray(start! * MB, end! * MB));
  await upload.finish();
  const parts = proxy.seen.filter(({ url }) => url!.includes("partNumber"));
  const sizes = parts.map(
    ({ headers }) => headers["x-amz-copy-source-range"] ?? Number(headers["content-length"]) / MB,
  );
  expect(sizes).toEqual([5, 5, `bytes=0-${10 * MB - 1}`, 3]);
  expect(bytes.equals((await getObject(path))!)).toBe(true);
});
