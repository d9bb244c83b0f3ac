/** How partitions tell each other about vertices: from a mirror to its home, and from a home to its mirrors. */
import type { RDD } from "../../../index.js";
import type { Layout } from "./layout.js";
import { packed } from "./packed.js";

/** Values for some of the vertices that two partitions both know. A place counts only those vertices. */
interface Parcel<T> {
  readonly from: number;
  readonly places: Int32Array;
  readonly values: ArrayLike<T>;
}

/** A parcel, and the partition that it is for. */
export type Mail<T> = [to: number, parcel: Parcel<T>];

/** Which slots have something to send, and what. */
export interface Outbox<T> {
  has(slot: number): unknown;
  get(slot: number): T;
}

/** Shuffles each record to the partition that its key names. */
export const delivered = <T>(records: RDD<[number, T]>, partitions: number): RDD<[number, T]> =>
  records.partitionBy({ numPartitions: partitions, getPartition: (to) => to });

function* parcel<T>(
  from: number,
  to: number,
  count: number,
  slotAt: (place: number) => number,
  outbox: Outbox<T>,
): Generator<Mail<T>> {
  const [places, values] = [new Int32Array(count), [] as T[]];
  for (let place = 0; place < count; place++) {
    const slot = slotAt(place);
    if (outbox.has(slot)) places[values.push(outbox.get(slot)) - 1] = place;
  }
  if (values.length > 0) yield [to, { from, places: places.slice(0, values.length), values: packed(values) }];
}

/** Sends what any slot has to that vertex's home, which may be this very partition. */
export function* mailHome<T>({ partition, ranges }: Layout, outbox: Outbox<T>): Generator<Mail<T>> {
  for (const [home, [start, end]] of ranges.entries())
    yield* parcel(partition, home, end - start, (place) => start + place, outbox);
}

/** The same for a number in each slot, where 0 is nothing to send. It puts no number on the heap. */
export function mailNumbersHome({ partition, ranges }: Layout, numbers: Float64Array): Mail<number>[] {
  return ranges.flatMap(([start, end], home): Mail<number>[] => {
    const [places, values] = [new Int32Array(end - start), new Float64Array(end - start)];
    let count = 0;
    for (let slot = start; slot < end; slot++) {
      places[count] = slot - start;
      if ((values[count] = numbers[slot]!) !== 0) count++;
    }
    return count === 0
      ? []
      : [[home, { from: partition, places: places.slice(0, count), values: values.slice(0, count) }]];
  });
}

export function readAtHome<T>(
  layout: Layout,
  mail: Iterable<Mail<T>>,
  receive: (slot: number, value: T) => void,
): void {
  for (const [, { from, places, values }] of mail) {
    const slots = from === layout.partition ? undefined : layout.mirrored[from]!;
    for (let i = 0; i < places.length; i++) receive(slots ? slots[places[i]!]! : places[i]!, values[i]!);
  }
}

/** Sends what the partition's own vertices have to each of their mirrors. */
export function* mailMirrors<T>({ partition, mirrored }: Layout, outbox: Outbox<T>): Generator<Mail<T>> {
  for (const [to, slots] of mirrored.entries())
    yield* parcel(partition, to, slots.length, (place) => slots[place]!, outbox);
}

export function readAtMirrors<T>(
  layout: Layout,
  mail: Iterable<Mail<T>>,
  receive: (slot: number, value: T) => void,
): void {
  for (const [, { from, places, values }] of mail) {
    const [start] = layout.ranges[from]!;
    for (let i = 0; i < places.length; i++) receive(start + places[i]!, values[i]!);
  }
}
