/** Places in Kafka topics, and the arithmetic of planning a batch. */
import * as t from "io-ts";
import type { Range } from "../../formats/kafka/fetch-request.js";

/** By topic: its id, and for each partition the next offset to read. */
export const Positions = t.record(t.string, t.type({ id: t.string, offsets: t.record(t.string, t.number) }));
export type Positions = t.TypeOf<typeof Positions>;

/** What a partition holds now. */
export interface Extent {
  readonly topic: string;
  readonly id: string;
  readonly partition: number;
  readonly earliest: number;
  readonly latest: number;
}

type Place = Pick<Extent, "topic" | "id" | "partition">;

export function positionsOf(places: readonly (readonly [Place, offset: number])[]): Positions {
  const topics = new Map<string, Positions[string]>();
  for (const [{ topic, id, partition }, offset] of places) {
    if (!topics.has(topic)) topics.set(topic, { id, offsets: {} });
    topics.get(topic)!.offsets[partition] = offset;
  }
  return Object.fromEntries(topics);
}

export const placesOf = (positions: Positions): (readonly [Place, offset: number])[] =>
  Object.entries(positions).flatMap(([topic, { id, offsets }]) =>
    Object.entries(offsets).map(
      ([partition, offset]) => [{ topic, id, partition: Number(partition) }, offset] as const,
    ),
  );

const topicIn = (positions: Positions, topic: string): Positions[string] | undefined =>
  Object.hasOwn(positions, topic) ? positions[topic] : undefined;

export const nameOf = ({ topic, partition }: Omit<Place, "id">): string => `partition ${partition} of "${topic}"`;

/** Where to go on reading a partition, and what has been lost if that is not where the query had come to. */
export function resumption(positions: Positions, extent: Extent): { from: number; loss?: string } {
  const { topic, id, partition, earliest, latest } = extent;
  const known = topicIn(positions, topic);
  if (known && known.id !== id) return { from: earliest, loss: `The topic "${topic}" has been deleted and made anew` };
  const from = known?.offsets[partition] ?? 0; // A partition that is new to the query is read from its beginning.
  if (from > latest) {
    return {
      from: latest,
      loss: `The query has read ${nameOf(extent)} up to offset ${from}, but it ends at ${latest}`,
    };
  }
  if (from >= earliest) return { from };
  return { from: earliest, loss: `Kafka no longer has offsets ${from} to ${earliest - 1} of ${nameOf(extent)}` };
}

/** Shortens the ranges in proportion, so that they hold `limit` offsets in all. */
export function limited(ranges: readonly Range[], limit: number): readonly Range[] {
  const total = ranges.reduce((sum, { from, until }) => sum + until - from, 0);
  if (total <= limit) return ranges;
  const shares = ranges.map(({ from, until }) => ((until - from) / total) * limit);
  const spare = limit - shares.reduce((sum, share) => sum + Math.floor(share), 0);
  const roundedUp = new Set([...shares.keys()].sort((a, b) => (shares[b]! % 1) - (shares[a]! % 1)).slice(0, spare));
  return ranges.map((range, i) => ({
    ...range,
    until: Math.min(range.until, range.from + Math.floor(shares[i]!) + Number(roundedUp.has(i))),
  }));
}
