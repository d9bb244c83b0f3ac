/**
 * Ranks US airports by their routes, finds how many flights each is from Honolulu, and draws a map.
 *
 *     npx tsx docs/examples/airports.mts [map.svg]
 *
 * The routes of 2008 are from the US Bureau of Transportation Statistics, and the airports from the Federal Aviation
 * Administration, as the vega-datasets package ships them.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as t from "io-ts";
import { Graph } from "lineal/graph";
import { airportMap } from "./support/airport-map.mts";
import { dataset } from "./support/datasets.mts";
import { runExample } from "./support/example.mts";
import { WORKSPACE } from "./support/samples.mts";

const output = process.argv[2] ?? join(WORKSPACE, "airports.svg");
const Route = t.type({ origin: t.string, destination: t.string });
const Airport = t.type({ iata: t.string, latitude: t.number, longitude: t.number });

await runExample("airports", async (session) => {
  const routes = await session.read.schema(Route).csv(dataset("flights-airport.csv"));
  const airports = await session.read.schema(Airport).csv(dataset("airports.csv"));
  const graph = Graph.fromEdges(
    routes.rdd.map(({ origin, destination }) => ({ src: origin, dst: destination })),
    null,
  );
  console.log(`${await graph.numVertices()} airports, ${await graph.numEdges()} routes`);

  const ranks = (await graph.pageRank({ tolerance: 1e-4 })).vertices;
  for (const [code, rank] of await ranks.top(5, (a, b) => a[1] - b[1])) console.log(code, rank.toFixed(2));

  const paths = await graph.shortestPaths(["HNL"], { direction: "from" });
  const flights = paths.vertices.flatMapValues((from) => from.values());
  for (const [count, reached] of (await flights.values().countByValue()).sort())
    console.log(`Flights from Honolulu: ${count}. Airports: ${reached}.`);

  const places = await ranks
    .join(flights)
    .join(airports.rdd.keyBy(({ iata }) => iata))
    .map(([code, [[rank, flights], { latitude, longitude }]]) => ({ code, rank, flights, latitude, longitude }))
    .sortBy(({ rank }) => -rank)
    .collect();
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, airportMap(places));
});
