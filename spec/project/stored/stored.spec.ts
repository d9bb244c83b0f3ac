import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readLog } from "#lib/tools/ui/read-log";
import { renderPage } from "#lib/tools/ui/router";
import { HashPartitioner, StorageLevel, UsageError } from "lineal";
import { withSession } from "lineal/fp";
import { upper } from "lineal/functions";
import { describe, expect, it } from "vitest";
import { onEachBackend, ownFolder, upTo } from "../../support/backends";
import { RELEASES } from "./releases";

const TRIPS = [
  [1, "north", 2024, 1.5, true, new Date("2024-02-29"), new Date("2024-02-29T10:00Z"), "12.34", 'a,"b"'],
  [2, "a/b c", 2025, null, false, null, null, null, null],
  [3, null, 2025, -2.25, null, new Date("1969-12-31"), new Date(-1000), "-0.01", "two\nlines"],
];
const COLUMNS = ["id", "zone", "year", "fare", "paid", "day", "at", "CAST(tip AS DECIMAL(4, 2)) AS tip", "note"];

describe.each(RELEASES)("what %s stored", (_, stored) => {
  onEachBackend("checkpoints", (session) => {
    const open = (name: string) => session.checkpointFile(join(stored, "checkpoints", name));

    it("give their plain records", async () => {
      const nested = { a: new Map([[1, new Set("x")]]) };
      const plain = [1, -0, "é", 2n ** 70n, null, undefined, new Date(86_400_000), [1, [2]], nested];
      expect(await open("plain").collect()).toStrictEqual(plain);
      expect(await open("large").collect()).toEqual(upTo(1500).map((i) => [`key ${i % 7}`, i % 3]));
    });

    it("give instances with their methods, also after a shuffle", async () => {
      const squares = open("instances").filter((record) => "side" in record);
      const described = ["square: 4 cm²", "square: 9 cm²"];
      expect((await squares.collect()).map((square) => square.describe())).toEqual(described);
      const shuffled = squares.sortBy((square) => square.area).map((square) => square.describe());
      expect(await shuffled.collect()).toEqual(described);
    });

    it("find Lineal's own classes and functions, wherever those now live", async () => {
      const recipe = (await open("instances").collect()).at(-1);
      expect(recipe.exports()).toStrictEqual([HashPartitioner, StorageLevel, upper, withSession]);
      const [partitioner, error] = await open("lineal-instances").collect();
      expect(partitioner).toStrictEqual(new HashPartitioner(3));
      expect(error).toBeInstanceOf(UsageError);
      expect(error).toMatchObject({ code: "SOME_CODE", message: "some text" });
    });
  });

  onEachBackend("tables", (session) => {
    it.each(["parquet", "csv", "json"])("in %s give their rows, partitioned or not", async (format) => {
      for (const name of [format, `partitioned-${format}`]) {
        const table = await session.read.format(format).load(join(stored, "tables", name));
        // JSON has no dates, so its reader gives them as the text that was written.
        const typed = COLUMNS.map((column) => {
          const type = format === "json" && { day: "DATE", at: "TIMESTAMP" }[column];
          return type ? `CAST(${column} AS ${type}) AS ${column}` : column;
        });
        const rows = await table
          .selectExpr(...typed)
          .orderBy("id")
          .collect();
        expect(rows.map(Object.values)).toEqual(TRIPS);
      }
    });

    it.each(["append", "overwrite"])("whose %s was killed give the old rows, and take new ones", async (mode) => {
      const folder = ownFolder();
      cpSync(join(stored, "journals", mode), folder, { recursive: true });
      const table = join(folder, "table");
      const lines = async () => (await session.textFile(table).collect()).sort();
      expect(await lines()).toEqual(["old 1", "old 2"]);
      await session.sql("SELECT 'later'").write.mode("append").text(table);
      expect(await lines()).toEqual(["later", "old 1", "old 2"]);
    });
  });

  it("event logs give their jobs and pages", async () => {
    const run = await readLog(join(stored, "logs", readdirSync(join(stored, "logs"))[0]!));
    expect(run.history.status.jobs().map(({ name, state }) => `${name} ${state}`)).toEqual([
      "count succeeded",
      "collect succeeded",
      "Exchange succeeded",
      "collect succeeded",
    ]);
    for (const route of ["/jobs/0", "/jobs/0/stages/1", "/sql/0"]) expect(renderPage(run, route).isFound).toBe(true);
  });
});
