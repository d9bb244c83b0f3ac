// What needs a process of its own: other versions of Node, and a certificate that it trusts from its start.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { ownFolder, ownSession } from "../../support/backends.js";
import { node24, nodeOfVersion } from "../../support/node24.mts";
import { duckdb } from "./duckdb-values.js";
import { failure } from "./saved-files.js";

const run = promisify(execFile);
const PACKAGE = join(__dirname, "../../..");

/** Writes a table in each of these ways, and prints the sum of what it reads back. */
const ROUND_TRIPS = `
const [, lineal, folder, ways] = process.argv;
const session = require(lineal).Session.builder().master("local[2]").create();
(async () => {
  for (const [format, compression] of JSON.parse(ways)) {
    const path = folder + "/" + format;
    await session.sql("SELECT id FROM range(0, 1000, 1, 1)").write.format(format).options({ compression }).save(path);
    console.log(String(await (await session.read.format(format).load(path)).selectExpr("sum(id)").collectArrays()));
  }
})().finally(() => session.stop());`;

async function expectRoundTrips(node: string, folder: string, ways: string[][]): Promise<void> {
  const { stdout } = await run(node, ["-e", ROUND_TRIPS, PACKAGE, folder, JSON.stringify(ways)]);
  expect(stdout).toBe("499500\n".repeat(ways.length));
}

test("Node 22.11, which cannot require an ES module, reads and writes the binary formats", () =>
  expectRoundTrips(nodeOfVersion("22.11"), ownFolder(), [["parquet"], ["arrow"], ["avro", "snappy"]]));

test("a Node that has zstd writes it, and DuckDB and this Node read it", async () => {
  const [folder, formats] = [ownFolder(), ["csv", "json", "avro", "parquet"]];
  await expectRoundTrips(
    node24(),
    folder,
    formats.map((format) => [format, "zstd"]),
  );
  expect(readdirSync(join(folder, "csv"))).toContainEqual(expect.stringMatching(/\.csv\.zst$/));
  const seen = await duckdb.runAndReadAll(`SELECT sum(id)::int FROM '${folder}/csv/*.csv.zst'`);
  expect(seen.getRows()).toEqual([[499_500]]);
  const session = ownSession("inline");
  for (const format of formats)
    expect(await (await session.read.format(format).load(join(folder, format))).count()).toBe(1000);
});

test("saveAsTextFile writes zstd where Node has it", async () => {
  const path = join(ownFolder(), "lines");
  const save = `
    const session = require(process.argv[1]).Session.builder().master("inline").create();
    session.parallelize(["a", "é"], 2).saveAsTextFile(process.argv[2], { compression: "zstd" }).finally(() => session.stop());`;
  await run(node24(), ["-e", save, PACKAGE, path]);
  const seen = await duckdb.runAndReadAll(`FROM read_csv('${path}/*.zst', header = false) ORDER BY 1`);
  expect(seen.getRows()).toEqual([["a"], ["é"]]);
  expect(await ownSession("inline").textFile(path).collect()).toEqual(["a", "é"]);
});

test("a Node without zstd says so", async () => {
  const attempt = expectRoundTrips(nodeOfVersion("22.11"), ownFolder(), [["csv", "zstd"]]);
  expect(await failure(attempt)).toContain("only from Node 22.15 on");
});

test("https is read from a server whose certificate is trusted, and from no other", async () => {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(ownFolder(), name)) as [string, string];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  await run("openssl", [...request.split(" "), "-keyout", key, "-out", cert]);
  const csv = "n\n1\n2\n";
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ headers }, response) => {
    const [start, last] = headers.range!.match(/\d+/g)!.map(Number) as [number, number];
    response
      .writeHead(206, { "content-range": `bytes ${start}-${last}/${csv.length}` })
      .end(csv.slice(start, last + 1));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}/a.csv`;
  const args = [join(PACKAGE, "dist/tools/cli/main.js"), "sql", `SELECT sum(n) AS n FROM '${url}'`, "--format", "csv"];
  const { stdout } = await run(process.execPath, args, { env: { ...process.env, NODE_EXTRA_CA_CERTS: cert } });
  expect(stdout).toBe("n\n3\n");
  expect(await failure(ownSession("inline").read.csv(url))).toMatch(/^READ_FAILED.*certificate/);
});
