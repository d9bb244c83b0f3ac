/** Asks the brokers which partitions a subscription covers, and what they hold. */
import type { Admin, Consumer } from "@platformatic/kafka" with { "resolution-mode": "import" };
import * as t from "io-ts";
import { IOError, UsageError } from "../../../base/errors/lineal-error.js";
import type { Address } from "../../formats/kafka/address.js";
import { clientOptions, type Kafka, newConsumer, request } from "../../formats/kafka/client.js";
import type { Options } from "../../formats/options.js";
import { type Extent, nameOf } from "./kafka-offsets.js";

export interface Subscription {
  readonly text: string;
  /** The topics that must exist at the start, each with the partitions that must. */
  readonly required: ReadonlyMap<string, readonly number[]>;
  hasTopic(topic: string): boolean;
  /** Whether it takes only the required partitions. */
  readonly isExact: boolean;
}

const Assignment = t.record(t.string, t.array(t.number));

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function subscriptionOf(
  { subscribe, subscribePattern, assign }: Partial<Record<"subscribe" | "subscribePattern" | "assign", string>>,
  options: Options,
): Subscription {
  if ([subscribe, subscribePattern, assign].filter((given) => given !== undefined).length !== 1) {
    const message = 'The Kafka source needs exactly one of the options "subscribe", "subscribePattern" and "assign".';
    throw new UsageError("INVALID_OPTION", message);
  }
  if (subscribePattern !== undefined) {
    try {
      const pattern = new RegExp(`^(?:${subscribePattern})$`, "u");
      return {
        text: `/${subscribePattern}/`,
        required: new Map(),
        hasTopic: (name) => pattern.test(name),
        isExact: false,
      };
    } catch (error) {
      throw options.invalid("subscribePattern", `must be a regular expression (${(error as Error).message})`);
    }
  }
  const names = (subscribe ?? "").split(",").flatMap((name) => name.trim() || []);
  const given = assign === undefined ? Object.fromEntries(names.map((name) => [name, []])) : parseJson(assign);
  const entries = Assignment.is(given) ? Object.entries(given).sort(([a], [b]) => (a < b ? -1 : 1)) : [];
  if (assign !== undefined && (entries.length === 0 || entries.some(([, partitions]) => partitions.length === 0))) {
    throw options.invalid("assign", 'must be JSON such as {"trips":[0,1]}');
  }
  if (entries.length === 0) throw options.invalid("subscribe", "must name a topic");
  const required = new Map(entries);
  const text = entries.map(([topic, partitions]) => (assign ? `${topic}[${partitions.join(",")}]` : topic)).join(",");
  return { text, required, hasTopic: (topic) => required.has(topic), isExact: assign !== undefined };
}

/** Listing every topic of a large cluster is costly, so a pattern finds new topics only this often. */
const DISCOVERY_MS = 5000;

export class Topics {
  readonly #consumer: Consumer;
  readonly #admin: Admin;
  #names: string[] | undefined;
  #listedAt = 0;

  constructor(
    kafka: Kafka,
    private readonly address: Address,
    private readonly subscription: Subscription,
    private readonly onlyCommitted: boolean,
    private readonly signal: AbortSignal,
  ) {
    this.#consumer = newConsumer(kafka, address);
    this.#admin = new kafka.Admin(clientOptions(address));
  }

  async extents(): Promise<Extent[]> {
    const { address, subscription, signal } = this;
    const isFirst = this.#listedAt === 0;
    const client = { clearMetadata: () => void (this.#names = undefined) };
    const attempt = { address, client, purpose: `find the offsets of ${subscription.text}`, signal };
    if (isFirst) await request({ ...attempt, isPatient: false }, () => this.#list());
    const extents = await request(attempt, () => this.#look());
    if (isFirst) this.#requireAll(extents);
    return extents;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#consumer.close(), this.#admin.close()]);
  }

  async #list(): Promise<string[]> {
    this.#names = (await this.#admin.listTopics()).filter(this.subscription.hasTopic);
    this.#listedAt = Date.now();
    return this.#names;
  }

  async #look(): Promise<Extent[]> {
    const { required, isExact } = this.subscription;
    const mayHaveMore = this.#names?.length !== required.size || required.size === 0;
    const isStale = mayHaveMore && Date.now() - this.#listedAt > DISCOVERY_MS;
    const topics = [...(this.#names === undefined || isStale ? await this.#list() : this.#names)];
    if (topics.length === 0) return [];
    const metadata = await this.#consumer.metadata({ topics, forceUpdate: true });
    const isLed = ({ leader }: { leader: number }): boolean => metadata.brokers.has(leader);
    if (![...metadata.topics.values()].every(({ partitions }) => partitions.every(isLed))) {
      throw new Error("A partition has no leader");
    }
    const isolationLevel = Number(this.onlyCommitted);
    const earliest = await this.#consumer.listOffsets({ topics, timestamp: -2n, isolationLevel });
    const latest = await this.#consumer.listOffsets({ topics, timestamp: -1n, isolationLevel });
    return topics.flatMap((topic) => {
      const { id, partitions } = metadata.topics.get(topic)!;
      return [...partitions.keys()]
        .filter((partition) => !isExact || required.get(topic)!.includes(partition))
        .map((partition) => ({
          topic,
          id,
          partition,
          earliest: Number(earliest.get(topic)![partition]),
          latest: Number(latest.get(topic)![partition]),
        }));
    });
  }

  #requireAll(extents: readonly Extent[]): void {
    const present = new Set(extents.map(nameOf));
    for (const [topic, partitions] of this.subscription.required) {
      const partition = (partitions.length > 0 ? partitions : [0]).find(
        (each) => !present.has(nameOf({ topic, partition: each })),
      );
      if (partition === undefined) continue;
      const what = partitions.length > 0 ? nameOf({ topic, partition }) : `topic "${topic}"`;
      throw new IOError(
        "TOPIC_NOT_FOUND",
        `Kafka at ${this.address.display} has no ${what}. Check the name, or create it.`,
      );
    }
  }
}
