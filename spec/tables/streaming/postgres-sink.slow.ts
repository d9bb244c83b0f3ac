import type { DataStreamWriter, Row } from "lineal";
import { expect, it } from "vitest";
import { ownFolder } from "../../support/backends.js";
import { failure, useDatabase } from "../formats/postgres/database.js";
import { drain, forgettingLastCommit } from "./connecting.js";

const { server, session, column, contents, tables } = await useDatabase();

function words(...given: string[]) {
  const stream = session.readStream.schema("word STRING").option("maxRowsPerTrigger", 2).memory();
  stream.addData(given.map((word) => ({ word })));
  return stream.toDF();
}

const toTable = (writer: DataStreamWriter<Row>, dbtable = "t") =>
  writer.format("jdbc").options({ url: server.url, dbtable, ...server.credentials });

it("appends a batch once, although it runs twice", async () => {
  const checkpoint = ownFolder();
  await forgettingLastCommit(checkpoint, () => drain(toTable(words("a", "b").writeStream), checkpoint));
  await drain(toTable(words("a", "b", "c").writeStream), checkpoint);
  expect(await contents()).toEqual(["(a)", "(b)", "(c)"]);
  expect(await tables()).toEqual(["_lineal_streams", "t"]);
  expect(await column("SELECT batch_id::int FROM _lineal_streams")).toEqual([1]);
});

it("keeps several queries apart, even as they make the tables", async () => {
  await Promise.all(["a", "b", "c"].map((word) => drain(toTable(words(word).writeStream))));
  expect(await contents()).toEqual(["(a)", "(b)", "(c)"]);
});

it("upserts in the mode update, and replaces the rows in the mode complete", async () => {
  const counts = () => words("a", "b", "a", "c", "a").groupBy("word").count().writeStream;
  await drain(toTable(counts().outputMode("update").upsertBy("word")));
  await server.query("CREATE TABLE whole AS SELECT 'old' AS word, 1::bigint AS count");
  await drain(toTable(counts().outputMode("complete"), "whole"));
  expect(await contents()).toEqual(["(a,3)", "(b,1)", "(c,1)"]);
  expect(await contents("whole")).toEqual(await contents());
});

it("loses nothing when the database rejects a batch", async () => {
  const checkpoint = ownFolder();
  await server.query("CREATE TABLE t (word text CONSTRAINT picky CHECK (word <> 'd'))");
  const run = () => drain(toTable(words("a", "b", "c", "d").writeStream), checkpoint);
  await expect(run()).rejects.toMatchObject(failure("DATABASE_REJECTED_DATA", "picky"));
  expect(await contents()).toEqual(["(a)", "(b)"]);
  await server.query("ALTER TABLE t DROP CONSTRAINT picky");
  await run();
  expect(await contents()).toEqual(["(a)", "(b)", "(c)", "(d)"]);
});

it("refuses at the start a table that does not fit, and updates with no key", async () => {
  await server.query("CREATE TABLE t (other int)");
  await expect(toTable(words().writeStream).start()).rejects.toMatchObject({ code: "SCHEMA_MISMATCH" });
  await expect(toTable(words().groupBy().count().writeStream.outputMode("complete")).start()).rejects.toMatchObject({
    code: "SCHEMA_MISMATCH",
  });
  await expect(toTable(words().writeStream.outputMode("update")).start()).rejects.toThrow("upsertBy");
});
