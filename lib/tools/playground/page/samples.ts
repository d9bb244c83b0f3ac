/** The programs that the playground offers by itself. */

export const WELCOME = `import { Session } from "lineal";

const session = Session.builder().master("local[2]").create();

const counts = session
  .parallelize(["to be or to be", "be quick"], 2)
  .flatMap((line) => line.split(" "))
  .map((word): [string, number] => [word, 1])
  .reduceByKey((a, b) => a + b)
  .cache();

console.log(await counts.collect());
`;

export function programReading(file: string): string {
  const path = JSON.stringify(file);
  const method = /\.(csv|tsv)$/i.test(file) ? "csv" : /\.(json|jsonl|ndjson)$/i.test(file) ? "json" : undefined;
  const table = `// As a table, for SQL.
const table = await session.read.${method}(${path});
table.createOrReplaceTempView("data");
await session.sql("SELECT * FROM data LIMIT 5").show();

`;
  return `import { Session } from "lineal";

const session = Session.builder().master("local[2]").create();

${method ? table : ""}// As lines, to follow each record.
const counts = session
  .textFile(${path}, 2)
  .map((line): [string, number] => [line.split(",")[0], 1])
  .reduceByKey((a, b) => a + b);

console.log(await counts.take(10));
`;
}
