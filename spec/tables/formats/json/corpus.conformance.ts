import { readFileSync } from "node:fs";
import { basename } from "node:path";
import iconv from "iconv-lite";
import { afterAll, expect, test } from "vitest";
import { builderFor } from "../../../support/backends.js";
import { corpusFiles, inCorpus } from "../../../support/corpus.js";

const session = builderFor("local[2]").config("sql.files.maxPartitionBytes", 3000).create();
afterAll(() => session.stop());

/** Lineal is not told these. */
const ENCODINGS: Record<string, string> = {
  "utf16LE.json": "utf-16le",
  "utf16WithBOM.json": "utf-16",
  "utf32BEWithBOM.json": "utf-32",
};

function byJsonParse(text: string): unknown[] {
  const isLines = /^{.*}\r?\n{/.test(text);
  return (isLines ? text.trim().split("\n") : [text]).flatMap((part) => JSON.parse(part));
}

/** A field that a record lacks is read as null. */
const withoutNulls = (rows: unknown) => JSON.parse(JSON.stringify(rows, (_, value) => value ?? undefined));

test.each(corpusFiles(["csv-spectrum", "spark-csv", "real"], /\.json$/))("%s", async (name) => {
  const text = iconv.decode(readFileSync(inCorpus(name)), ENCODINGS[basename(name)] ?? "utf-8");
  const rows = await (await session.read.json(inCorpus(name))).collect();
  expect(rows.length).toBeGreaterThan(0);
  expect(withoutNulls(rows)).toEqual(byJsonParse(text));
});
