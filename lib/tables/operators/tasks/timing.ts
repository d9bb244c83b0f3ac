/** Measures the time that each operator takes by itself, for `EXPLAIN ANALYZE`. */
import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Accumulator } from "../../../core/scheduler/shared-variables.js";

/** How many milliseconds of each task have been put down to some operator so far. */
const clocks = new WeakMap<AbortSignal, { accounted: number }>();

/**
 * Passes records on, and adds the time spent waiting for them, less what the operators further down have accounted for.
 * At the end of a stage, `toTheEnd` also counts what is done with the records, which is to write them.
 */
export const timing = remote(
  module,
  <T>(time: Accumulator<number | undefined>, toTheEnd: boolean): Compute<T, T> =>
    async function* ([input], { signal }) {
      const clock = clocks.get(signal) ?? clocks.set(signal, { accounted: 0 }).get(signal)!;
      const unaccounted = (): number => performance.now() - clock.accounted;
      let since = unaccounted();
      const lap = (): void => {
        const spent = unaccounted() - since;
        clock.accounted += spent;
        time.add(spent);
      };
      for await (const records of await input!.open()) {
        lap();
        yield records;
        if (!toTheEnd) since = unaccounted();
      }
      lap();
    },
);
