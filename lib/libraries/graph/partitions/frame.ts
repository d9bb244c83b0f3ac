/** The shape of a graph, without its values. Every RDD here has exactly one record in each partition. */
import { DataError, HashPartitioner, type RDD, StorageLevel } from "../../../index.js";
import { described } from "../../arguments.js";
import type { VertexId } from "../elements.js";
import { consign, type Layout, layOut } from "./layout.js";
import { delivered, type Mail } from "./mail.js";
import { joined } from "./packed.js";
import { Slots } from "./slots.js";

export type Pairs<T> = RDD<readonly [VertexId, T]>;

export class Frame {
  private constructor(
    readonly layouts: RDD<Layout>,
    readonly partitions: number,
  ) {}

  /** Shuffles the edges, which happens this once. Also gives their values, in the order of each layout's edges. */
  static of<E>(
    edges: RDD<{ readonly src: unknown; readonly dst: unknown; readonly attr?: E }>,
    vertices: Pairs<unknown> | undefined,
    partitions: number,
  ): { frame: Frame; attrs: RDD<ArrayLike<E>> } {
    const consignments = delivered(
      edges.mapPartitions((some) => consign(some, partitions)),
      partitions,
    ).values();
    const layouts = vertices
      ? consignments.zipPartitions(vertices.keys(), (all, ids, task) => [
          layOut([...all], ids, task.partitionId, partitions),
        ])
      : consignments.mapPartitions((all, task) => [layOut([...all], [], task.partitionId, partitions)]);
    return {
      frame: new Frame(layouts.setName("graph").persist(StorageLevel.MEMORY_AND_DISK), partitions),
      attrs: consignments.mapPartitions((all) => [joined(Array.from(all, ({ attrs }) => attrs as ArrayLike<E>))]),
    };
  }

  /** Computes something of each partition. */
  map<A, B>(others: RDD<A>, f: (layout: Layout, other: A) => B): RDD<B> {
    return this.flatMap(others, (layout, other) => [f(layout, other)]);
  }

  flatMap<A, B>(others: RDD<A>, f: (layout: Layout, other: A) => Iterable<B>): RDD<B> {
    return this.layouts.zipPartitions(others, ([layout], [other]) => f(layout!, other!) as Iterable<never>);
  }

  /** Has each partition write mail, and delivers that. It is one shuffle. */
  post<A, T>(others: RDD<A>, write: (layout: Layout, other: A) => Iterable<Mail<T>>): RDD<Mail<T>> {
    return delivered(this.flatMap(others, write), this.partitions);
  }

  /** Computes something of each partition and the records that were sent to it. */
  receive<A, T, B>(others: RDD<A>, sent: RDD<T>, f: (layout: Layout, other: A, sent: Iterable<T>) => B): RDD<B> {
    return this.layouts.zipPartitions(others, sent, ([layout], [other], records) => [
      f(layout!, other!, records) as never,
    ]);
  }
}

/** Brings each pair to the home of the vertex that it names. */
export const atHome = <T>(pairs: Pairs<T>, partitions: number): Pairs<T> =>
  pairs.partitionBy<VertexId, T>(new HashPartitioner(partitions));

/** The values of a partition's own vertices, by slot. Pairs for ids that are not in the graph are passed over. */
export function bySlot<T>({ ids, owned }: Layout, pairs: Iterable<readonly [VertexId, T]>): Map<number, T> {
  const [slots, found] = [Slots.of(ids, owned), new Map<number, T>()];
  for (const [id, value] of pairs) {
    const slot = slots.find(id);
    if (found.has(slot)) {
      throw new DataError(
        "DUPLICATE_VERTEX",
        `The vertex ${described(id)} is given two values. Combine them first, as with reduceByKey.`,
      );
    }
    if (slot >= 0) found.set(slot, value);
  }
  return found;
}

/** A value for each of a partition's own vertices. */
export function forOwn<T>({ ids, owned }: Layout, valueOf: (id: VertexId, slot: number) => T): T[] {
  const values: T[] = [];
  for (let slot = 0; slot < owned; slot++) values.push(valueOf(ids[slot]!, slot));
  return values;
}
