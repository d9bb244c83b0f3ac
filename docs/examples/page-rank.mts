/**
 * PageRank over the US flight routes of 2008, from the Bureau of Transportation Statistics. A traveller takes a random
 * route out of each airport, and now and then starts afresh anywhere. An airport's rank is the share of time spent there.
 */
import { type RDD, Session } from "lineal";
import { dataset } from "./support/datasets.mts";

const DAMPING = 0.85;
const ROUNDS = 20;

const session = Session.builder().appName("PageRank").getOrCreate();
if (process.argv.includes("--ui")) console.log((await session.ui({ teaching: true })).url);

// Every round joins the links, so they are partitioned once and cached. Only the shares of rank are shuffled.
const links = session
  .textFile(dataset("flights-airport.csv"))
  .map((line) => line.split(","))
  .filter(([origin]) => origin !== "origin")
  .flatMap(([origin = "", destination = ""]): [string, string[]][] => [
    [origin, [destination]],
    [destination, []],
  ])
  .reduceByKey((a, b) => [...a, ...b], 4)
  .cache();
const airports = await links.count();

let ranks: RDD<[string, number]> = links.mapValues(() => 1 / airports);
for (let round = 0; round < ROUNDS; round++) {
  const ranked = links.join(ranks);
  // From an airport with no way out, the traveller starts afresh too.
  const stranded = await ranked.map(([, [routes, rank]]) => (routes.length === 0 ? rank : 0)).sum();
  ranks = ranked
    .flatMap(([airport, [routes, rank]]): [string, number][] => [
      [airport, 0],
      ...routes.map((to): [string, number] => [to, rank / routes.length]),
    ])
    .reduceByKey((a, b) => a + b, 4)
    .mapValues((received) => DAMPING * received + (1 - DAMPING + DAMPING * stranded) / airports);
}

console.log(`${airports} airports, whose ranks sum to ${(await ranks.values().sum()).toFixed(6)}`);
for (const [airport, rank] of await ranks.top(5, (a, b) => a[1] - b[1])) console.log(airport, rank.toFixed(5));
