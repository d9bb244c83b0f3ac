import { expect, it } from "vitest";
import { estimateSize } from "#lib/core/storage/size";
import { times } from "./scratch.js";

it.each<[string, unknown]>([
  ["a string", "x".repeat(1e6)],
  ["a typed array in a record", [{ values: new Float64Array(125_000) }]],
  ["many rows", times(1000, (id) => ({ id, text: "x".repeat(1000) }))],
  ["rows of which every other is large", times(1024, (i) => "x".repeat(i % 2 === 0 ? 0 : 2000))],
  ["a Map", new Map(times(1000, (i) => [i, "x".repeat(1000)]))],
])("a megabyte is estimated as about that: %s", (_, value) => {
  expect(estimateSize(value)).toBeGreaterThan(0.7e6);
  expect(estimateSize(value)).toBeLessThan(1.4e6);
});

it("a graph is not taken for the tree that it unfolds into", () => {
  const nodes = times(5000, (id) => ({ id, edges: [] as unknown[] }));
  for (const node of nodes) node.edges = times(10, (i) => nodes[(node.id * 31 + i * 977 + 1) % 5000]);
  expect(estimateSize(nodes)).toBeLessThan(2e6);
});

it("a dictionary that batches share is counted once", () => {
  const dictionary = times(1000, String);
  const counted = new WeakSet<object>();
  const [first, second] = times(2, () => estimateSize([{ dictionary }], counted));
  expect(second).toBeLessThan(first! / 100);
});
