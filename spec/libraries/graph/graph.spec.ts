import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import type { RDD } from "lineal";
import { Graph } from "lineal/graph";
import { describe, expect, it } from "vitest";
import { ownFolder, ownSession } from "../../support/backends";
import * as model from "./models";

const asMap = async <K, V>(pairs: RDD<[K, V]>) => new Map(await pairs.collect());
const valuesOf = async <V>(graph: Promise<{ vertices: RDD<[model.Id, V]> }>) => asMap((await graph).vertices);
const near = (ranks: Map<model.Id, number>, digits: number) =>
  new Map([...ranks].map(([id, rank]) => [id, expect.closeTo(rank, digits)]));
const sum = { concat: (a: number, b: number) => a + b };

const NAMINGS = [(n: number) => n, (n: number) => (n - 4) * 2 ** 40 + 0.5, (n: number) => `v${n}`];
const graphs = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(9), fc.nat(9), fc.nat(5)), { minLength: 1, maxLength: 25, size: "max" }),
    fc.constantFrom(...NAMINGS),
  )
  .map(([edges, name]) => edges.map(([a, b, attr]): model.Link => ({ src: name(a), dst: name(b), attr })));

it("agrees with plain models on any graph, in any number of partitions", async () => {
  const session = ownSession("inline");
  const check = async (edges: model.Link[], partitions: number) => {
    const graph = Graph.fromEdges(session.parallelize(edges, 2), null, { partitions });
    const [ids, source, between] = [model.idsOf(edges), edges[0]!.src, model.distances(edges)];
    expect(await valuesOf(graph.connectedComponents())).toEqual(model.components(edges));
    expect(await valuesOf(graph.stronglyConnectedComponents())).toEqual(model.strongComponents(edges));
    expect(await valuesOf(graph.triangleCount())).toEqual(model.triangles(edges));
    expect(await valuesOf(graph.labelPropagation({ rounds: 2 }))).toEqual(model.labels(edges, 2));
    expect(await valuesOf(graph.pageRank({ rounds: 3 }))).toEqual(near(model.ranks(edges, 3), 12));
    expect(await valuesOf(graph.pageRank({ rounds: 2, source }))).toEqual(near(model.ranks(edges, 2, source), 12));
    const direction = partitions % 2 === 0 ? "to" : "from";
    const paths = await valuesOf(graph.shortestPaths([source], { weight: ({ attr }) => attr, direction }));
    expect(ids.map((id) => paths.get(id)!.get(source) ?? Infinity)).toEqual(
      ids.map((id) => (direction === "to" ? between(id, source) : between(source, id))),
    );
  };
  await fc.assert(fc.asyncProperty(graphs, fc.integer({ min: 1, max: 3 }), check), { seed: 22, numRuns: 6 });
});

describe("a graph of people", () => {
  const people = (session = ownSession("inline")) =>
    Graph.from(
      session.parallelize([
        ["ann", 31],
        ["bo", 27],
        ["cy", 40],
        ["alone", 5],
      ]),
      session.createDataFrame([
        { src: "ann", dst: "bo", attr: 1 },
        { src: "bo", dst: "cy", attr: 2 },
        { src: "cy", dst: "cy", attr: 3 },
        { src: "ann", dst: "bo", attr: 4 },
      ]),
      { partitions: 3 },
    );
  const lines = async (graph: Graph<unknown, unknown>) =>
    (await graph.triplets.map((t) => `${t.src}:${t.srcAttr} ${t.attr} ${t.dst}:${t.dstAttr}`).collect()).sort();

  it("is counted, mapped, cut down and reversed", async () => {
    const graph = people();
    expect([await graph.numVertices(), await graph.numEdges()]).toEqual([4, 4]);
    expect(Object.fromEntries(await graph.degrees.collect())).toEqual({ ann: 2, bo: 3, cy: 3 });
    expect(Object.fromEntries(await graph.inDegrees.collect())).toEqual({ bo: 2, cy: 2 });
    const changed = graph
      .mapEdges(({ attr }) => -attr)
      .mapTriplets(({ attr, dstAttr }) => attr * dstAttr)
      .mapVertices((id) => id.length);
    expect(await lines(changed.reverse())).toEqual([
      "bo:2 -108 ann:3",
      "bo:2 -27 ann:3",
      "cy:2 -120 cy:2",
      "cy:2 -80 bo:2",
    ]);
    const young = graph.subgraph({ vertices: (_, age) => age < 40, edges: ({ attr }) => attr > 1 });
    expect([await lines(young), await young.numVertices()]).toEqual([["ann:31 4 bo:27"], 3]);
  });

  it("sends messages, and joins what they add up to", async () => {
    const graph = people();
    const totals = graph.aggregateMessages(({ attr, srcAttr, sendToDst }) => sendToDst(attr * srcAttr), sum);
    const joined = graph.joinVertices(totals, (_, age, total) => age + total);
    expect(Object.fromEntries(await joined.vertices.collect())).toEqual({ ann: 31, bo: 182, cy: 214, alone: 5 });
    expect(Object.fromEntries(await valuesOf(graph.connectedComponents()))).toEqual({
      ann: "ann",
      bo: "ann",
      cy: "ann",
      alone: "alone",
    });
  });

  it("refuses what it would have to guess about", async () => {
    const session = ownSession("inline");
    const graph = people(session);
    const one = session.parallelize([{ src: 1, dst: 2 }]);
    const refusals: [() => Promise<unknown>, RegExp][] = [
      [
        () => Graph.from(session.parallelize([[1, "a"]]), one).vertices.count(),
        /names 2, which is not among the vertices/,
      ],
      [
        () =>
          Graph.from(
            session.parallelize([
              [1, "a"],
              [1, "b"],
              [2, "c"],
            ]),
            one,
          ).vertices.count(),
        /vertex 1 is given two values/,
      ],
      [() => Graph.fromEdges(session.sql("SELECT 1 AS src, null AS dst"), 0).numEdges(), /dst is null/],
      [() => graph.pageRank({}), /rounds or a tolerance/],
      [() => graph.pageRank({ rounds: 1, maxIter: 2 } as never), /maxIter/],
      [() => graph.pageRank({ rounds: 1, source: "dee" }), /'dee', which is no vertex/],
      [() => graph.shortestPaths(["bo"], { weight: ({ attr }) => 1 - attr }), /has the weight -\d/],
    ];
    for (const [action, message] of refusals) await expect(action()).rejects.toThrow(message);
    expect(await asMap(Graph.from(session.parallelize([[1, "a"]]), one, { defaultValue: "?" }).vertices)).toEqual(
      new Map([
        [1, "a"],
        [2, "?"],
      ]),
    );
  });
});

it("reads an edge list, and never rounds an id", async () => {
  const [session, file] = [ownSession("inline"), join(ownFolder(), "edges.txt")];
  const read = async (text: string, ids?: "text") => {
    writeFileSync(file, text);
    const edges = await (await Graph.fromEdgeListFile(session, file, { ids })).edges.collect();
    return edges.map(({ src, dst, attr }) => [src, dst, attr]).sort();
  };
  expect(await read("\ufeff# a comment\r\n1 2\r\n\r\n2\t3\t0.5\r\n-3, 1\r\n")).toEqual([
    [-3, 1, 1],
    [1, 2, 1],
    [2, 3, 0.5],
  ]);
  expect(await read("New York\t007\n", "text")).toEqual([["New York", "007", 1]]);
  expect(await read("")).toEqual([]);
  await expect(read("9007199254740993 1\n")).rejects.toThrow(/9007199254740993, which is no whole number below 2\^53/);
  await expect(read("1 2\n3\n")).rejects.toThrow(/'3' should have two ids/);
});

it("has nothing to say of an empty graph", async () => {
  const graph = Graph.fromEdges(ownSession("inline").parallelize<model.Link>([], 2), null);
  for (const result of [graph.pageRank({ rounds: 2 }), graph.stronglyConnectedComponents(), graph.triangleCount()]) {
    expect((await valuesOf<unknown>(result)).size).toBe(0);
  }
});
