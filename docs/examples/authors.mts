/**
 * Gives each author a full name, and overwrites the table "authors" in PostgreSQL.
 *
 *     npx tsx docs/examples/authors.mts [authors.csv [postgresql://user@host/database]]
 *
 * The file needs the columns lname and fname. Without a URL, a throw-away server is started.
 */
import { fileURLToPath } from "node:url";
import * as t from "io-ts";
import { concat, lit } from "lineal/functions";
import { runExample } from "./support/example.mts";
import { startPostgres } from "./support/postgres.mts";

const Author = t.type({ lname: t.string, fname: t.string });
const [path = fileURLToPath(new URL("data/authors.csv", import.meta.url)), ownUrl] = process.argv.slice(2);

await runExample("authors", async (session) => {
  const authors = await session.read.schema(Author).csv(path);
  const named = authors.withColumn("name", concat(authors.col("lname"), lit(", "), authors.col("fname")));

  const database = ownUrl === undefined ? await startPostgres() : { url: ownUrl, credentials: {}, stop: undefined };
  try {
    await named.write.mode("overwrite").jdbc(database.url, "authors", database.credentials);
    const stored = await session.read.jdbc(database.url, "authors", database.credentials);
    await stored.orderBy("name").show(20, false);
  } finally {
    await database.stop?.();
  }
});
