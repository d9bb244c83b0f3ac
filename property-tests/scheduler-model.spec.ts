/** The scheduler's state machine against a simulated world, with no threads and no data. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { runs } from "./support/pipelines";
import { graphs, modes, survivesFaults, worldOf } from "./support/simulated-world";

it("ends every job, with each result once, and fails none that had retries left", { timeout: 0 }, () => {
  fc.assert(survivesFaults, runs(400));
});

it("stores nothing twice when nothing is lost, however jobs overlap", { timeout: 0 }, () => {
  const calm = fc.array(fc.tuple(fc.constantFrom("submit", "finish", "finish"), fc.nat()), {
    maxLength: 40,
    size: "max",
  });
  fc.assert(
    fc.property(graphs, fc.integer({ min: 1, max: 3 }), modes, calm, (graph, executors, mode, script) => {
      const world = worldOf(graph, executors, mode);
      for (const [kind, n] of script) world.act(kind, n);
      world.drain();
      expect(world.computed).toEqual([...new Set(world.computed)]);
    }),
    runs(400),
  );
});
