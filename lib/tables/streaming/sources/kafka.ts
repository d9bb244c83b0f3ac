/** Reads Kafka topics. The driver plans ranges of offsets, and each task fetches one. No consumer group is involved. */
import * as t from "io-ts";
import { fromSplits } from "../../../core/rdd/primitives.js";
import type { Schema } from "../../columns/data-type.js";
import { Query, type QueryHost } from "../../dataframe/query.js";
import { type Address, addressOf, CONNECTION_OPTIONS } from "../../formats/kafka/address.js";
import { loadKafka } from "../../formats/kafka/client.js";
import { dataLoss, type Range } from "../../formats/kafka/fetch-request.js";
import { fetchRange, kafkaSchema } from "../../formats/kafka/fetch-task.js";
import { count, type Decoded, flag, oneOf, Options, text } from "../../formats/options.js";
import { scanRelation } from "../../planner/analysis/relations.js";
import { refuseSchemaAndPath } from "./fixed-columns.js";
import { type Extent, limited, nameOf, placesOf, Positions, positionsOf, resumption } from "./kafka-offsets.js";
import { parseJson, type Subscription, subscriptionOf, Topics } from "./kafka-topics.js";
import { someOf } from "./some-of.js";
import type { OpenSource, SourceReader, SourceRun } from "./source.js";
import { settled } from "./stored.js";

const OPTIONS = {
  ...CONNECTION_OPTIONS,
  "kafka.isolation.level": oneOf("read_uncommitted", "read_committed"),
  subscribe: text,
  subscribePattern: text,
  assign: text,
  startingOffsets: text,
  maxOffsetsPerTrigger: count(1),
  failOnDataLoss: flag,
  includeHeaders: flag,
};
const DEFAULT_OFFSETS = 1_000_000;
const [EARLIEST, LATEST] = [-2, -1];
const GUESSED_RECORD_BYTES = 1000;

const Start = t.type({ positions: Positions });
const Chosen = t.record(
  t.string,
  t.record(
    t.string,
    t.refinement(t.number, (offset) => Number.isSafeInteger(offset) && offset >= EARLIEST),
  ),
);

interface Feed {
  readonly host: QueryHost;
  readonly description: string;
  readonly schema: Schema;
  readonly address: Address;
  readonly subscription: Subscription;
  readonly onlyCommitted: boolean;
  readonly options: Decoded<typeof OPTIONS>;
}

export const openKafka: OpenSource = async (host, request) => {
  const given = new Options("reading Kafka", request.options);
  const options = given.decode(OPTIONS);
  const schema = kafkaSchema(options.includeHeaders ?? false);
  refuseSchemaAndPath(request, schema);
  const [address, subscription] = [addressOf(options, given), subscriptionOf(options, given)];
  const startIn = startingOffsets(options.startingOffsets ?? "latest", given);
  const kafka = await loadKafka();
  const description = `kafka ${subscription.text}`;
  const onlyCommitted = options["kafka.isolation.level"] === "read_committed";
  const feed: Feed = { host, description, schema, address, subscription, onlyCommitted, options };
  return {
    description,
    identity: description, // Brokers may move. The ids of the topics show whether it is still the same cluster.
    schema,
    isTyped: false,
    async open({ store, planned, availableNow, signal }: SourceRun<Positions>) {
      const topics = new Topics(kafka, address, subscription, onlyCommitted, signal);
      try {
        const extents = await topics.extents();
        const start = await settled(store, Start, planned !== undefined, async () => ({ positions: startIn(extents) }));
        return new KafkaReader(feed, topics, start.positions, availableNow ? extents : undefined);
      } catch (error) {
        await topics.close();
        throw error;
      }
    },
  };
};

function startingOffsets(choice: string, options: Options): (extents: readonly Extent[]) => Positions {
  const everywhere = new Map([
    ["earliest", EARLIEST],
    ["latest", LATEST],
  ]).get(choice.trim().toLowerCase());
  const chosen = everywhere === undefined ? parseJson(choice) : {};
  if (!Chosen.is(chosen)) {
    throw options.invalid("startingOffsets", 'must be "earliest", "latest" or JSON such as {"trips":{"0":23,"1":-2}}');
  }
  return (extents) =>
    positionsOf(
      extents.map((extent) => {
        const offset = everywhere ?? chosen[extent.topic]?.[extent.partition];
        if (offset === undefined) throw options.invalid("startingOffsets", `has no offset for ${nameOf(extent)}`);
        return [extent, offset === EARLIEST ? extent.earliest : offset === LATEST ? extent.latest : offset];
      }),
    );
}

class KafkaReader implements SourceReader<Positions> {
  /** What the batch that `next` has just planned reads, which saves `read` from asking the brokers again. */
  #planned: { readonly to: Positions; readonly ranges: readonly Range[] } | undefined;
  #input: readonly Range[] = [];

  /** Given `only`, it reads no further. */
  constructor(
    private readonly feed: Feed,
    private readonly topics: Topics,
    private readonly start: Positions,
    private readonly only: readonly Extent[] | undefined,
  ) {}

  async next(from = this.start): Promise<Positions | undefined> {
    const extents = await this.topics.extents();
    const { ranges: all, hasLoss } = this.#unread(from, extents);
    const ends = this.only && positionsOf(this.only.map((extent) => [extent, extent.latest]));
    const ranges = limited(ends ? upTo(all, ends) : all, this.feed.options.maxOffsetsPerTrigger ?? DEFAULT_OFFSETS);
    if (!hasLoss && ranges.every((range) => range.until === range.from)) return undefined;
    this.#planned = { to: positionsOf(ranges.map((range) => [range, range.until])), ranges };
    return this.#planned.to;
  }

  async read(from = this.start, to: Positions): Promise<Query> {
    const { host, description, schema, address, onlyCommitted } = this.feed;
    const planned = JSON.stringify(this.#planned?.to) === JSON.stringify(to) ? this.#planned?.ranges : undefined;
    const all = planned ?? upTo(this.#unread(from, await this.topics.extents()).ranges, to);
    const ranges = all.filter((range) => range.until > range.from);
    this.#input = ranges;
    const records = ranges.reduce((sum, range) => sum + range.until - range.from, 0);
    return Query.of(
      host,
      scanRelation({
        description,
        schema,
        sizeInBytes: records * GUESSED_RECORD_BYTES,
        scan: ({ columns }) => fromSplits(host.context, "kafka", ranges, fetchRange(address, onlyCommitted, columns)),
      }),
    );
  }

  describeInput(): string {
    return someOf(this.#input.map((range) => `offsets ${range.from} to ${range.until - 1} of ${nameOf(range)}`));
  }

  close(): Promise<void> {
    return this.topics.close();
  }

  /** Each partition from where the query has come to, up to its end. It reports what is gone. */
  #unread(from: Positions, extents: readonly Extent[]): { ranges: Range[]; hasLoss: boolean } {
    const present = new Set(extents.map(nameOf));
    const losses = placesOf(from)
      .filter(([place]) => !present.has(nameOf(place)))
      .map(([place]) => `Kafka no longer has ${nameOf(place)}`);
    const ranges = extents.map((extent): Range => {
      const { from: offset, loss } = resumption(from, extent);
      if (loss !== undefined) losses.push(loss);
      return { topic: extent.topic, id: extent.id, partition: extent.partition, from: offset, until: extent.latest };
    });
    for (const loss of new Set(losses)) {
      if (this.feed.options.failOnDataLoss !== false) throw dataLoss(loss);
      this.feed.host.context.warn("DATA_LOSS", `${loss}. The query goes on without those records.`);
    }
    return { ranges, hasLoss: losses.length > 0 };
  }
}

/** Cuts the ranges off at these ends. One that has no end there becomes empty. */
function upTo(ranges: readonly Range[], ends: Positions): Range[] {
  const byName = new Map(placesOf(ends).map(([place, offset]) => [place.id + nameOf(place), offset]));
  return ranges.map((range) => {
    const end = byName.get(range.id + nameOf(range)) ?? 0;
    return { ...range, until: Math.max(range.from, Math.min(range.until, end)) };
  });
}
