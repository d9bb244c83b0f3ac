/** Sends one partition's rows to Kafka, on an executor. A task that runs again sends them again. */
import type { MessageToProduce, Producer } from "@platformatic/kafka" with { "resolution-mode": "import" };
import { DataError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../../core/closure/remote.js";
import { drain } from "../../../core/lineage/batches.js";
import type { Input } from "../../../core/lineage/node.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import type { Value } from "../../columns/value.js";
import { valueAt } from "../../columns/vector.js";
import type { Address } from "./address.js";
import { clientOptions, type Kafka, loadKafka, request } from "./client.js";

export type Part = "key" | "value" | "topic" | "partition" | "headers";

/** Plain data. */
export interface KafkaOutput {
  readonly address: Address;
  /** If it is set, the column `topic` does not count. */
  readonly topic: string | undefined;
  readonly compression: "none" | "gzip" | undefined;
  readonly columns: Partial<Record<Part, { readonly position: number; readonly type: DataType }>>;
}

/** Well below the 1 MB that a broker accepts by default. A record that is larger goes by itself. */
const REQUEST_BYTES = 2 ** 19;
const RECORD_OVERHEAD = 32;
const ALL_REPLICAS = -1;

export const produceRows = remote(
  module,
  (output: KafkaOutput) =>
    async ([input]: readonly Input<ColumnBatch>[], task: Task): Promise<never[][]> => {
      const kafka = await loadKafka();
      const client = new kafka.Producer({ ...clientOptions(output.address), autocreateTopics: true });
      let [waiting, bytes]: [MessageToProduce[], number] = [[], 0];
      const flush = async (): Promise<void> => {
        if (waiting.length > 0) await send(kafka, client, output, waiting, task.signal);
        [waiting, bytes] = [[], 0];
      };
      try {
        await drain(await input!.open(), task.signal, async (batches) => {
          for (const batch of batches) {
            for (let row = 0; row < batch.length; row++) {
              const [message, size] = messageAt(output, batch, row);
              if (bytes + size > REQUEST_BYTES) await flush();
              waiting.push(message);
              bytes += size;
            }
          }
        });
        await flush();
        return [];
      } finally {
        await client.close();
      }
    },
);

function messageAt(output: KafkaOutput, batch: ColumnBatch, row: number): [MessageToProduce, size: number] {
  const cell = (part: Part): Value => {
    const column = output.columns[part];
    return column ? valueAt(batch.columns[column.position]!, column.type, row) : null;
  };
  let size = RECORD_OVERHEAD;
  // The sink has checked the types of the columns, and the client sends null as null, whatever its typings say.
  const bytesOf = (value: Value): Buffer => {
    const bytes = value === null ? null : Buffer.from(value as string | Uint8Array);
    size += (bytes?.length ?? 0) + 4;
    return bytes!;
  };
  const topic = output.topic ?? (cell("topic") as string | null);
  if (topic === null) throw invalidRecord('has null in its column "topic"');
  const headers = ((cell("headers") ?? []) as ([Value, Value] | null)[]).map((header): [Buffer, Buffer] => {
    if (header === null || header[0] === null) throw invalidRecord("has a header with no key");
    return [bytesOf(header[0]), bytesOf(header[1])];
  });
  const partition = cell("partition") as number | null;
  const [key, value] = [bytesOf(cell("key")), bytesOf(cell("value"))];
  return [{ topic, key, value, headers: new Map(headers), ...(partition !== null && { partition }) }, size];
}

async function send(
  kafka: Kafka,
  client: Producer,
  { address, compression = "none" }: KafkaOutput,
  messages: MessageToProduce[],
  signal: AbortSignal,
): Promise<void> {
  const topics = [...new Set(messages.map(({ topic }) => topic))];
  const attempt = { address, client, purpose: `write to "${topics.join('", "')}"`, signal };
  const metadata = await request(attempt, () => client.metadata({ topics }));
  const forKeyless = Math.floor(Math.random() * 2 ** 31);
  for (const message of messages) {
    const { partitionsCount } = metadata.topics.get(message.topic)!;
    // This hash is the Java client's, so a key lands where other programs put it.
    message.partition ??= (message.key ? kafka.murmur2(message.key) & 0x7fffffff : forKeyless) % partitionsCount;
    if (message.partition < 0 || message.partition >= partitionsCount) {
      throw invalidRecord(`names partition ${message.partition}, but "${message.topic}" has ${partitionsCount}`);
    }
  }
  await request(attempt, () => client.send({ messages, compression, acks: ALL_REPLICAS }));
}

const invalidRecord = (problem: string): DataError =>
  new DataError("INVALID_KAFKA_RECORD", `A row for Kafka ${problem}. Correct the query, or filter such rows out.`);
