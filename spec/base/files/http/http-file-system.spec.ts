import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { builderFor, ownFolder, upTo } from "../../../support/backends.js";
import { failure } from "../../../tables/formats/saved-files.js";

const session = builderFor("inline").config("sql.files.maxPartitionBytes", 60_000).create();
afterAll(() => session.stop());

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

async function serve(handler: Handler): Promise<string> {
  const server = createServer(handler);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Answers with at most `most` bytes of the range that is asked for. */
const ranges =
  (bytes: Buffer, { most = Infinity, etag = '"1"', sent = [] as number[] } = {}): Handler =>
  (request, response) => {
    const [start, last] = request.headers.range!.match(/\d+/g)!.map(Number) as [number, number];
    const part = bytes.subarray(start, Math.min(last + 1, start + most));
    sent.push(part.length);
    if (part.length === 0) return response.writeHead(416, { "content-range": `bytes */${bytes.length}`, etag }).end();
    return response
      .writeHead(206, { "content-range": `bytes ${start}-${start + part.length - 1}/${bytes.length}`, etag })
      .end(part);
  };

const CSV = Buffer.from(`n\n${upTo(30_000).join("\n")}\n`);
const TOTALS = [[30_000, 449_985_000]];
const totals = async (url: string) => (await session.read.csv(url)).selectExpr("count(*)", "sum(n)").collectArrays();

test.each<[string, Handler]>([
  ["answers ranges", ranges(CSV)],
  ["sends less than it was asked for", ranges(CSV, { most: 25_000 })],
  ["ignores ranges", (_, response) => response.writeHead(200, { "content-length": CSV.length }).end(CSV)],
  ["does not say how long the file is", (_, response) => response.writeHead(200).end(CSV)],
  [
    "compresses on the way",
    (_, response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(CSV)),
  ],
  ["holds a gzip file", ranges(gzipSync(CSV))],
  [
    "redirects",
    (request, response) =>
      request.url === "/moved" ? ranges(CSV)(request, response) : response.writeHead(302, { location: "/moved" }).end(),
  ],
])("a server that %s", async (_, handler) => {
  expect(await totals(`${await serve(handler)}/numbers.csv`)).toEqual(TOTALS);
});

test("a query of Parquet fetches only its columns", async () => {
  const folder = join(ownFolder(), "table");
  await session.sql("SELECT id, sha2(string(id), 512) AS wide FROM range(0, 8000, 1, 1)").write.parquet(folder);
  const bytes = readFileSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".parquet"))!,
    ),
  );
  const sent: number[] = [];
  const url = `${await serve(ranges(bytes, { sent }))}/a.parquet?signature=x`;
  const whole = builderFor("inline").create();
  onTestFinished(() => whole.stop());
  expect(await whole.sql(`SELECT sum(id) FROM '${url}'`).collectArrays()).toEqual([[31_996_000]]);
  expect(sent.reduce((a, b) => a + b)).toBeLessThan(bytes.length / 3);
});

test("a busy server and a broken connection are tried again", async () => {
  let requests = 0;
  const url = await serve((request, response) => {
    if (++requests === 1) return response.writeHead(503).end();
    if (requests !== 3) return ranges(CSV)(request, response);
    response.writeHead(206, { "content-range": `bytes 0-999/${CSV.length}`, "content-length": 1000, etag: '"1"' });
    return response.write(CSV.subarray(0, 10), () => response.destroy());
  });
  expect(await totals(`${url}/a.csv`)).toEqual(TOTALS);
});

test("a file that changes after it was opened is an error", async () => {
  let etag = '"1"';
  const df = await session.read.csv(
    `${await serve((request, response) => ranges(CSV, { etag })(request, response))}/a.csv`,
  );
  etag = '"2"';
  expect(await failure(df.count())).toMatch(/^FILE_CHANGED/);
});

test("a URL's secrets reach the server, and no plan or message", async () => {
  const url = await serve((request, response) =>
    request.headers.authorization === `Basic ${btoa("ann:hidden!")}` && request.url === "/a.csv?key=hidden"
      ? ranges(CSV)(request, response)
      : response.writeHead(403).end(),
  );
  const df = await session.read.csv(`${url.replace("//", "//ann:hidden%21@")}/a.csv?key=hidden`);
  const refusal = await failure(session.read.csv(`${url}/a.csv?key=hidden`));
  expect(refusal).toMatch(/^READ_FAILED.*403/);
  const [[name]] = (await df.selectExpr("input_file_name()").limit(1).collectArrays()) as [[string]];
  expect(df.explainString("extended") + refusal + name).not.toContain("hidden");
});

test("an empty file, a missing one, a glob and a write", async () => {
  const url = await serve((request, response) =>
    request.url === "/empty" ? ranges(Buffer.alloc(0))(request, response) : response.writeHead(404).end(),
  );
  expect(await session.textFile(`${url}/empty`).collect()).toEqual([]);
  expect(await failure(totals(`${url}/none.csv`))).toMatch(/^PATH_NOT_FOUND/);
  expect(await failure(totals(`${url}/*.csv`))).toMatch(/^PATH_NOT_FOUND.*glob/);
  for (const mode of ["error", "append"] as const) {
    expect(await failure(session.sql("SELECT 1").write.mode(mode).csv(`${url}/empty`))).toMatch(/^UNSUPPORTED_SCHEME/);
  }
});
