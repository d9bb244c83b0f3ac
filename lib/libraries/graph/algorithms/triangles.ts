/**
 * With every edge turned to point at its greater id, a triangle is found exactly once: at the edge between its two lesser
 * vertices, as a vertex that both of them point to.
 */
import { type ActionOptions, type RDD, StorageLevel } from "../../../index.js";
import { type Edge, isBefore, type VertexId } from "../elements.js";
import { merged } from "../messages.js";
import { bySlot, forOwn, Frame } from "../partitions/frame.js";
import type { Layout } from "../partitions/layout.js";
import { delivered, type Mail, mailMirrors, mailNumbersHome, readAtMirrors } from "../partitions/mail.js";
import { packed } from "../partitions/packed.js";
import { Slots } from "../partitions/slots.js";

/** For each of a partition's own vertices, the slots that it points to, in order and each once. */
export function targetsOf({ owned, src, dst }: Layout): number[][] {
  const targets = Array.from({ length: owned }, (): number[] => []);
  src.forEach((from, edge) => targets[from]!.push(dst[edge]!));
  return targets.map((slots) => slots.sort((a, b) => a - b).filter((slot, i) => slot !== slots[i - 1]));
}

function includes(sorted: readonly number[], wanted: number): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === wanted;
}

export function countTriangles(
  layout: Layout,
  mirrorsTargets: Iterable<Mail<ArrayLike<VertexId>>>,
): Iterable<Mail<number>> {
  const [targets, slots, counts] = [targetsOf(layout), Slots.of(layout.ids), new Float64Array(layout.ids.length)];
  readAtMirrors(layout, mirrorsTargets, (slot, ids) => {
    targets[slot] = Array.from(ids, (id) => slots.find(id))
      .filter((known) => known >= 0)
      .sort((a, b) => a - b);
  });
  for (let a = 0; a < layout.owned; a++) {
    for (const b of targets[a]!) {
      const [ofA, ofB] = [targets[a]!, targets[b] ?? []];
      const [fewer, more] = ofA.length < ofB.length ? [ofA, ofB] : [ofB, ofA];
      for (const c of fewer) if (includes(more, c)) for (const corner of [a, b, c]) counts[corner]!++;
    }
  }
  return mailNumbersHome(layout, counts);
}

export async function triangleCounts(
  frame: Frame,
  edges: RDD<Edge<unknown>>,
  options: ActionOptions,
): Promise<RDD<ArrayLike<number>>> {
  const upward = edges.flatMap(({ src, dst }) =>
    src === dst ? [] : [isBefore(src, dst) ? { src, dst } : { src: dst, dst: src }],
  );
  const turned = Frame.of(upward, undefined, frame.partitions).frame;
  const told = turned.post(turned.layouts, (layout) => {
    const targets = targetsOf(layout);
    return mailMirrors(layout, {
      has: (slot) => targets[slot]!.length,
      get: (slot) => packed(targets[slot]!.map((to) => layout.ids[to]!)),
    });
  });
  const found = delivered(
    turned.layouts.zipPartitions(told, ([layout], mail) => countTriangles(layout!, mail)),
    frame.partitions,
  );
  // Both graphs have the same number of partitions, so a vertex has the same home in each.
  const counts = frame.layouts.zipPartitions(merged(turned, found, { concat: (a, b) => a + b }), ([layout], pairs) => {
    const known = bySlot(layout!, pairs);
    return [packed(forOwn(layout!, (_, slot) => known.get(slot) ?? 0))];
  });
  await counts
    .persist(StorageLevel.MEMORY_AND_DISK)
    .count(options)
    .finally(() => turned.layouts.unpersist());
  return counts;
}
