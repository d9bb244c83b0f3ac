import { remote } from "../../../core/closure/remote.js";
import type { Read } from "../../../core/lineage/node.js";
import { fromSplits } from "../../../core/rdd/primitives.js";
import type { RDD } from "../../../core/rdd/rdd.js";
import type { Session } from "../../../session/session.js";
import { equal } from "../comparison/equality.js";
import { copies } from "../copy.js";

/** The inputs in use. Checks run their tasks on the calling thread, so a task finds its own here. */
const inputs = new Map<number, WatchedInput<unknown>>();
let serial = 0;

export const borrowing = remote(
  module,
  (id: number): Read<number, unknown> =>
    (partition) =>
      inputs.get(id)!.lend(partition),
);

/** A source that keeps hold of the very objects that it gave to tasks, to see afterwards whether they were changed. */
export class WatchedInput<A> {
  readonly rdd: RDD<A>;
  readonly #id = serial++;
  readonly #loans: { before: A; after: A }[] = [];

  constructor(
    session: Session,
    private readonly partitions: readonly A[][],
  ) {
    inputs.set(this.#id, this);
    this.rdd = fromSplits(session.context, "input", [...partitions.keys()], borrowing(this.#id)) as RDD<A>;
  }

  lend(partition: number): A[][] {
    const originals = this.partitions[partition]!;
    // One by one, so that an object which an arbitrary gave twice is two records.
    const batch = originals.flatMap((record) => (Object(record) === record ? copies([record]) : [record]));
    batch.forEach((after, i) => this.#loans.push({ before: originals[i] as A, after }));
    return batch.length > 0 ? [batch] : [];
  }

  get mutation(): { before: A; after: A } | undefined {
    return this.#loans.find(({ before, after }) => !equal(before, after));
  }

  close(): void {
    inputs.delete(this.#id);
  }
}
