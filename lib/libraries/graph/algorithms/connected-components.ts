/**
 * Each partition first joins what its own edges connect, into _islands_. After that no edge is read again: a round only
 * passes the least id of each island between a vertex's home and its mirrors.
 */
import type { ActionOptions, RDD } from "../../../index.js";
import { isBefore, type VertexId } from "../elements.js";
import { forOwn, type Frame } from "../partitions/frame.js";
import type { Layout } from "../partitions/layout.js";
import { mailHome, mailMirrors, type Outbox, readAtHome, readAtMirrors } from "../partitions/mail.js";
import { inRounds, type Round } from "../rounds.js";

interface Islands extends Round {
  /** By slot. */
  readonly islandOf: Int32Array;
  /** These two are by island. */
  readonly least: readonly VertexId[];
  readonly changed: Uint8Array;
}

/** Union-find, with path halving. */
export function islandsOf({ ids, src, dst }: Layout): Islands {
  const parent = new Int32Array(ids.length).map((_, slot) => slot);
  function root(start: number): number {
    let slot = start;
    while (parent[slot] !== slot) slot = parent[slot] = parent[parent[slot]!]!;
    return slot;
  }
  for (let edge = 0; edge < src.length; edge++) {
    const [a, b] = [root(src[edge]!), root(dst[edge]!)];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  const [islandOf, least] = [new Int32Array(ids.length), [] as VertexId[]];
  for (let slot = 0; slot < ids.length; slot++) {
    const island = (islandOf[slot] = root(slot) === slot ? least.push(ids[slot]!) - 1 : islandOf[root(slot)]!);
    if (isBefore(ids[slot]!, least[island]!)) least[island] = ids[slot]!;
  }
  return { islandOf, least, changed: new Uint8Array(least.length).fill(1), active: least.length };
}

const newsOf = ({ islandOf, least, changed }: Islands, firstSlot: number): Outbox<VertexId> => ({
  has: (slot) => slot >= firstSlot && changed[islandOf[slot]!],
  get: (slot) => least[islandOf[slot]!]!,
});

export async function connectedComponents(frame: Frame, options: ActionOptions): Promise<RDD<ArrayLike<VertexId>>> {
  function step(state: RDD<Islands>): RDD<Islands> {
    const homeward = frame.post(state, (layout, islands) => mailHome(layout, newsOf(islands, layout.owned)));
    const outward = frame.post(state, (layout, islands) => mailMirrors(layout, newsOf(islands, 0)));
    return frame.receive(state, homeward.glom().zip(outward.glom()), (layout, { islandOf, least: before }, [mail]) => {
      const [least, changed] = [before.slice(), new Uint8Array(before.length)];
      const offer = (slot: number, id: VertexId): void => {
        const island = islandOf[slot]!;
        if (isBefore(id, least[island]!)) [least[island], changed[island]] = [id, 1];
      };
      readAtHome(layout, mail![0], offer);
      readAtMirrors(layout, mail![1], offer);
      return { islandOf, least, changed, active: changed.reduce((a, b) => a + b, 0) };
    });
  }
  const last = await inRounds(frame.layouts.map(islandsOf), step, Infinity, options);
  return frame.map(last, (layout, { islandOf, least }) => forOwn(layout, (_, slot) => least[islandOf[slot]!]!));
}
