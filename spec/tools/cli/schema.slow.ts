import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import * as t from "io-ts";
import { codecs, type DataFrameReader, Session } from "lineal";
import ts from "typescript";
import { afterAll, expect, it } from "vitest";
import { startPostgres } from "../../../docs/examples/support/postgres.mts";

const root = path.join(import.meta.dirname, "../../..");
const folder = mkdtempSync(path.join(tmpdir(), "lineal-schema-"));
const at = (name: string) => path.join(folder, name);
const session = Session.builder().master("inline").create();
afterAll(async () => {
  await session.stop();
  rmSync(folder, { recursive: true });
});

const modules: string[] = [];

async function schema(...args: string[]): Promise<string> {
  const command = [path.join(root, "dist/tools/cli/main.js"), "schema", "--master", "inline", ...args];
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: folder });
  modules.push(stdout);
  return stdout;
}

/** A reader with the codec that a printed module exports. */
function readerOf(source: string): DataFrameReader<unknown> {
  const codec = new Function("t", "codecs", `return ${/ = (t\.type[^]*);\nexport type/.exec(source)![1]}`)(t, codecs);
  return session.read.schema(codec as t.Mixed);
}

it("prints a module for a CSV file, with nulls only where there are some", async () => {
  writeFileSync(
    at("2024 trips.csv"),
    'zone,2024,"a ""b""",__proto__,day\nSoho,1.5,x,y,31.01.2024\nBow,,x,y,01.02.2024\n',
  );
  const source = await schema("2024 trips.csv");
  expect(source).toBe(`import * as t from "io-ts";
import { codecs } from "lineal";

export const Row2024Trips = t.type({
  zone: t.string,
  "2024": codecs.nullable(t.number),
  "a \\"b\\"": t.string,
  ["__proto__"]: t.string,
  day: codecs.date,
});
export type Row2024Trips = t.TypeOf<typeof Row2024Trips>;
`);
  const rows = await (await session.read.csv(at("2024 trips.csv"))).collect();
  expect(await (await readerOf(source).csv(at("2024 trips.csv"))).collect()).toEqual(rows);
});

const rich =
  session.sql(`SELECT id, id * 9007199254740993 AS big, 1Y AS tiny, 1.5F AS real, 1.25 AS price, X'01' AS bytes,
  TIMESTAMP_NTZ'2024-01-01 10:00:00' AS local, INTERVAL 2 DAYS AS span, map('k', array(nullif(id, 0))) AS deep,
  if(id = 0, NULL, named_struct('a', id)) AS part, 'north' AS zone FROM range(2)`);

it.each(["parquet", "arrow", "avro", "json"])(
  "prints a codec that reads a partitioned %s table back",
  async (format) => {
    await rich.write.format(format).partitionBy("zone").save(at(format));
    const source = await schema(format);
    for (const line of ["id: t.Int,", "big: codecs.long,"]) expect(source).toContain(line);
    expect(source).toMatch(/t\.array\(codecs\.nullable\(t\.Int\)\)/);
    expect(source).toContain("part: codecs.nullable(t.type({\n    a: t.Int,\n  })),");
    const rows = await (await session.read.format(format).load(at(format))).collect();
    expect(await (await readerOf(source).format(format).load(at(format))).collect()).toEqual(rows);
  },
);

it("takes a format, a name, options and --nullable", async () => {
  writeFileSync(at("events.log"), "5000000000\n");
  expect(await schema("csv:events.log", "--name", "Event", "--option", "header=false", "--nullable")).toContain(
    "export const Event = t.type({\n  _c0: codecs.nullable(codecs.long),\n});",
  );
  for (const wrong of [[], ["a.csv", "b.csv"], ["events.log"], ["a.csv", "--name", "a b"]])
    await expect(schema(...wrong)).rejects.toMatchObject({ code: 2, stdout: "" });
});

it("prints a codec that reads a PostgreSQL table back", async () => {
  const server = await startPostgres();
  try {
    await server.query(`CREATE TABLE order_lines (id bigint, price numeric(8,2), tags text[], at timestamptz, note jsonb);
      INSERT INTO order_lines VALUES (1, 2.5, '{a,NULL}', now(), NULL)`);
    const login = Object.entries(server.credentials).flatMap(([key, value]) => ["--option", `${key}=${value}`]);
    const source = await schema(server.url, "public.order_lines", ...login);
    expect(source).toContain("export const OrderLines = t.type({\n  id: t.Int,\n  price: codecs.decimal(8, 2),\n");
    const read = async (reader: DataFrameReader<unknown>) =>
      (await reader.jdbc(server.url, "order_lines", server.credentials)).collect();
    expect(await read(readerOf(source))).toEqual(await read(session.read));
  } finally {
    await server.stop();
  }
});

it("prints modules that compile", async () => {
  writeFileSync(at("words.txt"), "a\n");
  expect(await schema("words.txt")).not.toContain("lineal");
  mkdirSync(at("node_modules"));
  symlinkSync(root, at("node_modules/lineal"));
  symlinkSync(path.join(root, "node_modules/io-ts"), at("node_modules/io-ts"));
  const files = modules.map((source, i) => (writeFileSync(at(`${i}.mts`), source), at(`${i}.mts`)));
  const options = { strict: true, noUnusedLocals: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(files, options);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)));
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "))).toEqual([]);
});
