import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import type { RDD } from "lineal";
import { Graph } from "lineal/graph";
import { expect, it } from "vitest";
import { pythonTools } from "../../cluster/python.mts";
import { ownFolder, ownSession } from "../../support/backends";

const valuesOf = async <V>(graph: Promise<{ vertices: RDD<[number, V]> }>) =>
  Object.fromEntries(await (await graph).vertices.collect());
const near = (values: Record<string, number>, digits: number) =>
  Object.fromEntries(Object.entries(values).map(([id, value]) => [id, expect.closeTo(value, digits)]));

it("agrees with GraphX and networkx, on a graph with hubs, loops, repeated edges, dead ends and islands", async () => {
  const edges = fc.sample(fc.tuple(fc.nat(300), fc.nat(300), fc.nat(40)), { seed: 22, numRuns: 700 });
  edges.push([900, 901, 1], [902, 902, 1]);
  const [file, source, python] = [join(ownFolder(), "edges.txt"), edges[0]![0], join(pythonTools(), "python")];
  writeFileSync(file, edges.map(([src, dst, length]) => `${src} ${dst} ${length / 4}\n`).join(""));
  const env = {
    ...process.env,
    PYSPARK_PYTHON: python,
    SPARK_LOCAL_IP: "127.0.0.1",
    JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1",
  };
  const { stdout } = await promisify(execFile)(python, [join(import.meta.dirname, "judges.py"), file, String(source)], {
    env,
  });
  const { graphx, networkx } = JSON.parse(stdout);

  const graph = await Graph.fromEdgeListFile(ownSession("local[2]"), file, { partitions: 3 });
  expect(await valuesOf(graph.pageRank({ rounds: 5 }))).toEqual(near(graphx.fiveRounds, 10));
  expect(await valuesOf(graph.pageRank({ rounds: 4, source, resetProbability: 0.3 }))).toEqual(
    near(graphx.personal, 12),
  );
  expect(await valuesOf(graph.connectedComponents())).toEqual(graphx.components);
  expect(await valuesOf(graph.triangleCount())).toEqual(graphx.triangles);
  expect(await valuesOf(graph.pageRank({ tolerance: 1e-9 }))).toEqual(near(networkx.ranks, 6));
  expect(await valuesOf(graph.pageRank({ tolerance: 1e-11, source }))).toEqual(near(networkx.personal, 8));
  expect(await valuesOf(graph.stronglyConnectedComponents())).toEqual(networkx.strong);
  const paths = await valuesOf(graph.shortestPaths([source], { weight: ({ attr }) => attr, direction: "from" }));
  expect(
    Object.fromEntries(
      Object.entries(paths).flatMap(([id, found]) => (found.size > 0 ? [[id, found.get(source)]] : [])),
    ),
  ).toEqual(networkx.distances);
});
