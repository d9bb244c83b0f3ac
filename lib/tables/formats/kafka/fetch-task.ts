/** Reads a range of one Kafka partition, on an executor. */
import { DataError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Field } from "../../columns/data-type.js";
import { arrayType, BINARY, field, INT, LONG, STRING, structType, TIMESTAMP } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { vectorOf } from "../../columns/vector.js";
import type { Address } from "./address.js";
import { type Kafka, loadKafka, newConsumer, request } from "./client.js";
import { type Fetched, fetchFrom, type Range } from "./fetch-request.js";
import { type KafkaRecord, recordsIn, splitBatches } from "./record-batches.js";

export const HEADERS = arrayType(structType([field("key", STRING), field("value", BINARY)]));

/** A copy, so that one record does not keep a whole response alive. */
const bytesOf = (bytes: Buffer | null): Value => bytes && new Uint8Array(bytes);

function microsOf({ millis, offset }: KafkaRecord): Value {
  if (Math.abs(millis) > 8.64e15) throw new Error(`the timestamp at offset ${offset} is too large for milliseconds`);
  return Number.isSafeInteger(millis * 1000) ? millis * 1000 : BigInt(millis) * 1000n;
}

const headersOf = ({ headers }: KafkaRecord): Value =>
  headers.length === 0 ? null : headers.map(([name, value]) => [name && String(name), bytesOf(value)]);

const COLUMNS: readonly (readonly [Field, (record: KafkaRecord, range: Range) => Value])[] = [
  [field("key", BINARY), ({ key }) => bytesOf(key)],
  [field("value", BINARY), ({ value }) => bytesOf(value)],
  [field("topic", STRING, false), (_, { topic }) => topic],
  [field("partition", INT, false), (_, { partition }) => partition],
  [field("offset", LONG, false), ({ offset }) => offset],
  [field("timestamp", TIMESTAMP, false), microsOf],
  [field("timestampType", INT, false), ({ hasBrokerTime }) => Number(hasBrokerTime)],
  [field("headers", HEADERS), headersOf],
];

export const kafkaSchema = (hasHeaders: boolean): Field[] =>
  COLUMNS.slice(0, hasHeaders ? undefined : -1).map(([column]) => column);

export const fetchRange = remote(
  module,
  (address: Address, onlyCommitted: boolean, columns: readonly number[]) =>
    async function* (whole: Range, task: Task): AsyncGenerator<ColumnBatch[]> {
      const kafka = await loadKafka();
      const client = newConsumer(kafka, address);
      try {
        for (let range = whole; range.from < range.until;) {
          const place = `partition ${range.partition} of "${range.topic}" from offset ${range.from}`;
          const attempt = { address, client, purpose: `read ${place}`, signal: task.signal };
          const fetched = await request(attempt, () => fetchFrom(kafka, client, range, onlyCommitted));
          task.meter.inputBytes += fetched.records.length;
          const [batch, next] = await decode(kafka, fetched, range, columns).catch((cause: Error) => {
            throw new DataError("INVALID_KAFKA_RECORD", `Cannot read a batch in ${place}: ${cause.message}.`, {
              cause,
            });
          });
          if (batch.length > 0) yield [batch];
          range = { ...range, from: next };
        }
      } finally {
        await client.close();
      }
    },
);

/** Gives the rows, and the offset to go on from. It leaves out transactions' markers, and what the aborted ones wrote. */
async function decode(
  { crc32c }: Kafka,
  { records, aborted }: Fetched,
  range: Range,
  columns: readonly number[],
): Promise<[ColumnBatch, next: number]> {
  const batches = splitBatches(records).filter(({ from }, index) => from < range.until || index === 0);
  const ahead = aborted.toSorted((a, b) => b.from - a.from);
  const doomed = new Set<bigint>();
  const rows: KafkaRecord[] = [];
  for (const batch of batches) {
    while (ahead.length > 0 && ahead.at(-1)!.from < batch.until) doomed.add(ahead.pop()!.producer);
    if (batch.isTransactional && !batch.isControl && doomed.has(batch.producer)) continue;
    for (const record of await recordsIn(batch, crc32c)) {
      if (batch.isControl && record.key?.readInt16BE(2) === 0) doomed.delete(batch.producer); // The marker of an abort.
      if (!batch.isControl && record.offset >= range.from && record.offset < range.until) rows.push(record);
    }
  }
  const next = batches.at(-1)?.until ?? range.from;
  if (next <= range.from) throw new Error("it is cut short");
  const vectors = columns.map((index) => {
    const [{ type }, valueOf] = COLUMNS[index]!;
    return vectorOf(
      type,
      rows.map((record) => valueOf(record, range)),
    );
  });
  return [{ length: rows.length, columns: vectors }, next];
}
