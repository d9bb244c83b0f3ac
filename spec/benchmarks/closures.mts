/** What shipping a closure costs, and whether revived code runs as fast as the original. */
import { createRequire } from "node:module";

const load = createRequire(import.meta.url);
const { ship } = load("#lib/core/closure/ship");
const { revive } = load("#lib/core/closure/revive");

/** Milliseconds of CPU time for one run. */
function cost(runs: number, run: () => unknown): number {
  const before = process.cpuUsage();
  for (let i = 0; i < runs; i++) run();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / runs;
}

const weights = [1, 2, 3, 4];
const sum = (step: number) => (count: number) => {
  let total = 0;
  for (let i = 0; i < count; i++) total += weights[i & 3]! * step;
  return total;
};
const rows = Array.from({ length: 100_000 }, (_, id) => ({ id, name: `row ${id}` }));

const first = cost(1, () => ship(sum(2), "a function"));
const { wire } = ship(sum(2), "a function");
const [original, revived] = [sum(2), revive(wire)];
console.table({
  "first ship, ms": first,
  "ship with no captures, ms": cost(1000, () => ship((n: number) => n + 1, "a function")),
  "ship with captures, ms": cost(1000, () => ship(sum(2), "a function")),
  "revive, ms": cost(10_000, () => revive(wire)),
  "ship 100,000 objects, ms": cost(3, () => ship(rows, "a table")),
  "revived / original run time": cost(20, () => revived(5e6)) / cost(20, () => original(5e6)),
});
