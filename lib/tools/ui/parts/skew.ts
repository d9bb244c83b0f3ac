import { plural } from "../../../core/pictures/wording.js";
import type { TaskStatus } from "../../../session/status.js";
import type { Run } from "../run.js";
import { succeeded } from "./metrics.js";
import { bytes, duration } from "./units.js";

export interface Skew {
  readonly task: TaskStatus;
  readonly finding: string;
  readonly advice: string;
}

/** A task stands out if it has this many times the median of the others, and enough more for it to matter. */
const FACTOR = 3;

const MEASURES = [
  {
    of: (task: TaskStatus) => task.shuffleReadRecords,
    least: 1000,
    tell: (count: number) => `read ${plural(count, "record")}`,
    advice: "A few keys probably hold most records. Reduce before the shuffle, or spread those keys by adding a salt.",
  },
  {
    of: (task: TaskStatus) => task.inputBytes,
    least: 2 ** 20,
    tell: (count: number) => `read ${bytes(count)}`,
    advice: "Its file is larger or cannot be split, as with gzip. Repartition after reading.",
  },
  {
    of: (task: TaskStatus) => task.endedAt! - task.startedAt,
    least: 1000,
    needsWarmExecutor: true, // An executor's first task also waits for it to start.
    tell: (time: number) => `took ${duration(time)}`,
    advice: "Its records may be more, or cost more. A stage lasts as long as its slowest task.",
  },
];

export function findSkew({ history }: Run, attempts: readonly TaskStatus[]): Skew | undefined {
  for (const { of, least, tell, advice, needsWarmExecutor } of MEASURES) {
    const tasks = succeeded(attempts).filter(
      ({ id, executor }) => !needsWarmExecutor || history.firstTasks.get(executor) !== id,
    );
    if (tasks.length < 2) continue;
    const others = tasks.toSorted((a, b) => of(a) - of(b));
    const task = others.pop()!;
    const median = of(others[others.length >> 1]!);
    if (of(task) < FACTOR * median || of(task) - median < least) continue;
    return {
      task,
      advice,
      finding: `Partition ${task.partition} ${tell(of(task))}, while a typical one ${tell(median)}.`,
    };
  }
  return undefined;
}
