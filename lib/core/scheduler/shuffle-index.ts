import type { Shuffle } from "../lineage/node.js";
import { OutputIndex } from "../shuffle/output-index.js";
import type { State } from "./machine/state.js";

/** The state's record of a shuffle's outputs never changes, so an index is good for as long as that record lasts. */
const indexes = new WeakMap<object, OutputIndex>();

/** The index of a shuffle that is complete in this state. */
export function indexOf(state: State, { id, parent, buckets }: Shuffle): OutputIndex {
  const outputs = state.shuffles.get(id)?.outputs;
  if (outputs === undefined) return new OutputIndex([], buckets);
  if (!indexes.has(outputs)) {
    const inOrder = Array.from({ length: parent.partitions }, (_, map) => outputs.get(map)!);
    indexes.set(outputs, new OutputIndex(inOrder, buckets));
  }
  return indexes.get(outputs)!;
}
