import { type ActionOptions, type RDD, StorageLevel } from "../../index.js";

/** A lost partition is computed again from no further back than this, and so a lineage stays this short. */
const ROUNDS_BETWEEN_CHECKPOINTS = 20;

export interface Round {
  /** How many vertices of the partition have news. A loop ends when none has. */
  readonly active: number;
}

/** Applies `next` until no vertex is active, or for `most` rounds. Only the latest state stays cached. */
export async function inRounds<S extends Round>(
  first: RDD<S>,
  next: (state: RDD<S>) => RDD<S>,
  most: number,
  { signal }: ActionOptions,
): Promise<RDD<S>> {
  let [state, earlier]: [RDD<S>, RDD<S>?] = [first];
  for (let round = 0; ; round++) {
    state.persist(StorageLevel.MEMORY_AND_DISK);
    if (round > 0 && round % ROUNDS_BETWEEN_CHECKPOINTS === 0) state.localCheckpoint();
    const active = await state
      .map((partition) => partition.active)
      .sum({ signal })
      .catch((error: unknown) => Promise.reject((state.unpersist(), error as Error)))
      .finally(() => earlier?.unpersist());
    if (active === 0 || round === most) return state;
    [state, earlier] = [next(state), state];
  }
}
