/** Reads a range of one Kafka partition, on an executor. */
import type { Consumer, fetchV12, KafkaRecord, RecordsBatch } from "@platformatic/kafka" with {
  "resolution-mode": "import",
};
import { DataError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Field } from "../../columns/data-type.js";
import { arrayType, BINARY, field, INT, LONG, STRING, structType, TIMESTAMP } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { vectorOf } from "../../columns/vector.js";
import type { Address } from "./address.js";
import { causesOf, type Kafka, loadKafka, newConsumer, request } from "./client.js";

export interface Range {
  readonly topic: string;
  /** Tells the topic from a later one of the same name. */
  readonly id: string;
  readonly partition: number;
  readonly from: number;
  /** The first offset that is not read. */
  readonly until: number;
}

interface Fetched {
  readonly range: Range;
  readonly batch: RecordsBatch;
  readonly record: KafkaRecord;
  readonly offset: number;
}

const FETCH_BYTES = 2 ** 20;
/** Bits of a record batch's attributes. */
const [BROKER_TIME, TRANSACTIONAL, CONTROL] = [1 << 3, 1 << 4, 1 << 5];

export const HEADERS = arrayType(structType([field("key", STRING), field("value", BINARY)]));

/** A copy, so that one record does not keep a whole response alive. */
const bytesOf = (bytes: Buffer | null): Value => bytes && new Uint8Array(bytes);

function timeOf({ batch, record }: Fetched): Value {
  const millis = batch.attributes & BROKER_TIME ? batch.maxTimestamp : batch.firstTimestamp + record.timestampDelta;
  const micros = BigInt.asIntN(64, millis * 1000n);
  return Number.isSafeInteger(Number(micros)) ? Number(micros) : micros;
}

const headersOf = ({ record: { headers } }: Fetched): Value =>
  headers.length === 0 ? null : headers.map(([name, value]) => [name && String(name), bytesOf(value)]);

const COLUMNS: readonly (readonly [Field, (fetched: Fetched) => Value])[] = [
  [field("key", BINARY), ({ record }) => bytesOf(record.key)],
  [field("value", BINARY), ({ record }) => bytesOf(record.value)],
  [field("topic", STRING, false), ({ range }) => range.topic],
  [field("partition", INT, false), ({ range }) => range.partition],
  [field("offset", LONG, false), ({ offset }) => offset],
  [field("timestamp", TIMESTAMP, false), timeOf],
  [field("timestampType", INT, false), ({ batch }) => (batch.attributes & BROKER_TIME ? 1 : 0)],
  [field("headers", HEADERS), headersOf],
];

export const kafkaSchema = (hasHeaders: boolean): Field[] =>
  COLUMNS.slice(0, hasHeaders ? undefined : -1).map(([column]) => column);

export function dataLoss(what: string): DataError {
  const advice = 'To go on without those records, set the option "failOnDataLoss" to false.';
  return new DataError("DATA_LOSS", `${what}. ${advice}`);
}

export const fetchRange = remote(
  module,
  (address: Address, onlyCommitted: boolean, columns: readonly number[]) =>
    async function* (range: Range, task: Task): AsyncGenerator<ColumnBatch[]> {
      const kafka = await loadKafka();
      const client = newConsumer(kafka, address);
      const purpose = `read partition ${range.partition} of "${range.topic}"`;
      try {
        for (let position = range.from; position < range.until;) {
          const { records = [], abortedTransactions } = await request(
            { address, client, purpose: `${purpose} at offset ${position}`, signal: task.signal },
            () => fetchAt(kafka, client, range, position, onlyCommitted),
          );
          const rows: Fetched[] = [];
          for (const batch of withData(records, onlyCommitted ? abortedTransactions : [])) {
            task.meter.inputBytes += batch.length;
            for (const record of batch.records) {
              const offset = Number(batch.firstOffset) + record.offsetDelta;
              if (offset >= position && offset < range.until) rows.push({ range, batch, record, offset });
            }
          }
          position = endOf(records.at(-1)!);
          if (rows.length === 0) continue;
          const vectors = columns.map((i) => vectorOf(COLUMNS[i]![0].type, rows.map(COLUMNS[i]![1])));
          yield [{ length: rows.length, columns: vectors }];
        }
      } finally {
        await client.close();
      }
    },
);

const endOf = ({ firstOffset, lastOffsetDelta }: RecordsBatch): number => Number(firstOffset) + lastOffsetDelta + 1;

/** Gives at least one batch. The client's own `fetch` lets some records of aborted transactions through. */
async function fetchAt(
  kafka: Kafka,
  client: Consumer,
  { topic, id, partition, until }: Range,
  position: number,
  onlyCommitted: boolean,
): Promise<fetchV12.FetchResponsePartition> {
  const lost = (): DataError =>
    dataLoss(`Kafka no longer has offset ${position} of partition ${partition} of "${topic}"`);
  const { brokers, topics } = await client.metadata({ topics: [topic] });
  if (topics.get(topic)!.id !== id) throw lost();
  const leader = brokers.get(topics.get(topic)!.partitions[partition]!.leader);
  if (leader === undefined) throw new Error("The partition has no leader");
  const connection = await client.connections.get(leader);
  const wanted = {
    partition,
    fetchOffset: BigInt(position),
    partitionMaxBytes: FETCH_BYTES,
    currentLeaderEpoch: -1,
    lastFetchedEpoch: -1,
  };
  const asked = [{ topicId: topic, partitions: [wanted] }];
  const { responses } = await kafka.fetchV12.api
    .async(connection, 0, 1, FETCH_BYTES, Number(onlyCommitted), 0, -1, asked, [], "")
    .catch((error: unknown) => {
      throw causesOf(error).some(({ apiId }) => apiId === "OFFSET_OUT_OF_RANGE") ? lost() : error;
    });
  const fetched = responses[0]?.partitions[0];
  if (fetched?.records?.length) return fetched;
  throw new Error(`The broker sent nothing, although the partition reached offset ${until}`);
}

/** Leaves out the markers of transactions, and what the aborted ones wrote. */
function* withData(
  batches: readonly RecordsBatch[],
  aborted: readonly fetchV12.FetchResponsePartitionAbortedTransaction[],
): Iterable<RecordsBatch> {
  const ahead = aborted.toSorted((a, b) => Number(b.firstOffset - a.firstOffset));
  const doomed = new Set<bigint>();
  for (const batch of batches) {
    while (ahead.length > 0 && ahead.at(-1)!.firstOffset < endOf(batch)) doomed.add(ahead.pop()!.producerId);
    if (batch.attributes & CONTROL) {
      if (batch.records[0]?.key?.readInt16BE(2) === 0) doomed.delete(batch.producerId); // The marker of an abort.
    } else if (!(batch.attributes & TRANSACTIONAL && doomed.has(batch.producerId))) yield batch;
  }
}
