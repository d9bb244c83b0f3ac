/**
 * Which airports are the busiest? Run it with `npm start`, or on a text file of your own with
 * `npm start -- notes.txt`, which counts its words.
 *
 * The flights are from the US Bureau of Transportation Statistics, as the vega-datasets package ships them.
 */
import { LinealError, type RDD, Session } from "lineal";
import { dataset } from "./support/datasets.mts";

const session = Session.builder().appName("first job").getOrCreate();

/** The airports with the most flights, from a file of `origin,destination,count` and one of airports. */
function busiestAirports(): RDD<[string, number]> {
  const rows = (name: string): RDD<string[]> => session.textFile(dataset(name)).map((line) => line.split(","));
  const departures = rows("flights-airport.csv")
    .filter(([origin]) => origin !== "origin")
    .map(([origin = "", , count]) => [origin, Number(count)])
    .reduceByKey((a, b) => a + b);
  const names = rows("airports.csv").map(([code = "", name = ""]) => [code, name]);
  return departures.join(names).map(([code, [flights, name]]) => [`${code} ${name.replace(/^"/, "")}`, flights]);
}

function wordCounts(paths: string[]): RDD<[string, number]> {
  return session
    .textFile(paths)
    .flatMap((line) => line.toLowerCase().match(/[\p{L}\p{N}']+/gu) ?? [])
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);
}

const paths = process.argv.slice(2);
const counts = paths.length > 0 ? wordCounts(paths) : busiestAirports();

try {
  const top = await counts.top(10, (a, b) => a[1] - b[1]);
  console.log(paths.length > 0 ? "The commonest words" : "The US airports with the most departures in 2008");
  for (const [name, count] of top) console.log(`${count.toLocaleString("en-US").padStart(11)}  ${name}`);

  console.log(`\nLineage\n${counts.toDebugString()}\n\nStages`);
  const stages = session.status.jobs().flatMap((job) => job.stages);
  console.table(
    Object.fromEntries(
      stages.map(({ id, name, tasks, inputBytes, shuffleReadRecords, shuffleWriteRecords }) => [
        id,
        {
          "ends in": name,
          tasks: tasks.length,
          "input bytes": inputBytes,
          "shuffle in": shuffleReadRecords,
          "shuffle out": shuffleWriteRecords,
        },
      ]),
    ),
  );
} catch (error) {
  if (!(error instanceof LinealError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
