import { Graph } from "lineal/graph";
import { expect, it } from "vitest";
import { ownSession } from "../../support/backends";

it("runs 1,000 rounds with a short lineage, one round in the cache, and only news in its shuffles", async () => {
  const session = ownSession("inline");
  const ring = Graph.fromEdges(
    session.range(0, 2000, 1, 2).map((n) => ({ src: n, dst: (n + 1) % 2000 })),
    null,
  );
  const [cached, stages, bytes]: number[][] = [[], [], []];
  session.on("jobStart", (job) => (cached!.push(session.status.storage().length), stages!.push(job.stages.length)));
  session.on("taskEnd", ({ metrics }) => bytes!.push(metrics.shuffleWriteBytes));
  const hops = await ring
    .mapVertices((id) => (id === 0 ? 0 : -1))
    .pregel({
      merge: { concat: (a: number, b: number) => Math.min(a, b) },
      send: ({ srcAttr, sendToDst }) => void (srcAttr >= 0 && sendToDst(srcAttr + 1)),
      update: (_, __, count) => count,
      activeDirection: "out",
      rounds: 1000,
    });
  expect(await hops.vertices.values().max()).toBe(1000);
  expect(Math.max(...cached!)).toBeLessThanOrEqual(8);
  expect(Math.max(...stages!)).toBeLessThanOrEqual(42);
  expect(Math.max(...bytes!.slice(20))).toBeLessThan(500);
});

it("gives exactly the same ranks and components when executors are killed", async () => {
  const session = ownSession("local[2]");
  const edges = session.range(0, 150_000, 1, 3).map((n) => ({ src: (n * 7919) % 50_021, dst: (n * n) % 70_001 }));
  const run = async () => {
    const graph = Graph.fromEdges(edges, null);
    const results = [await graph.pageRank({ rounds: 24 }), await graph.connectedComponents()];
    return Promise.all(results.map(async ({ vertices }) => String(await vertices.collect())));
  };
  const calm = await run();
  let [tasks, kills] = [0, 0];
  session.on("taskEnd", () => void (++tasks % 45 === 0 && kills++ < 3 && session.faults.killExecutor()));
  expect((await run()).map((result, i) => result === calm[i])).toEqual([true, true]);
  expect(kills).toBeGreaterThanOrEqual(3);
});
