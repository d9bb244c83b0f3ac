/**
 * Kafka's record batches, version 2. The client's own decoder checks no checksums, and cannot expand what Java's producers
 * compress with Snappy, or zstd on Node 20.
 */
import { zlib } from "../../../base/files/compression/output.js";
import { expandZstd } from "../../../base/files/compression/zstd.js";
import { expandLz4Frame } from "../arrow/read/lz4-frame.js";
import { expandSnappy } from "../kernels/codecs.js";

export interface RecordBatch {
  /** All of it, with its header. */
  readonly bytes: Buffer;
  readonly from: number;
  /** The offset after its last record, which may have been compacted away. */
  readonly until: number;
  readonly producer: bigint;
  readonly isTransactional: boolean;
  /** Whether it holds the marker that ends a transaction. */
  readonly isControl: boolean;
}

export interface KafkaRecord {
  readonly offset: number;
  readonly millis: number;
  /** Whether the time is when the broker stored it, and not the producer's. */
  readonly hasBrokerTime: boolean;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: readonly (readonly [Buffer | null, Buffer | null])[];
}

/** Where each field of a batch's header begins. */
const AT = {
  length: 8,
  body: 12,
  version: 16,
  checksum: 17,
  attributes: 21,
  lastDelta: 23,
  firstTime: 27,
  latestTime: 35,
  producer: 43,
  count: 57,
  records: 61,
};
const [CODEC, BROKER_TIME, TRANSACTIONAL, CONTROL] = [0b111, 1 << 3, 1 << 4, 1 << 5];

/** A response may end in the middle of a batch, which is then left out. */
export function splitBatches(all: Buffer): RecordBatch[] {
  const batches: RecordBatch[] = [];
  for (let start = 0; start + AT.body <= all.length;) {
    const end = start + AT.body + all.readUInt32BE(start + AT.length);
    if (end > all.length) break;
    const bytes = all.subarray(start, (start = end));
    if (bytes[AT.version] !== 2) throw new Error("its format is from before Kafka 0.11");
    const [from, attributes] = [Number(bytes.readBigInt64BE(0)), bytes.readUInt16BE(AT.attributes)];
    batches.push({
      bytes,
      from,
      until: from + bytes.readInt32BE(AT.lastDelta) + 1,
      producer: bytes.readBigInt64BE(AT.producer),
      isTransactional: (attributes & TRANSACTIONAL) !== 0,
      isControl: (attributes & CONTROL) !== 0,
    });
  }
  return batches;
}

export async function recordsIn(
  { bytes, from }: RecordBatch,
  crc32c: (bytes: Buffer) => number,
): Promise<KafkaRecord[]> {
  if (crc32c(bytes.subarray(AT.attributes)) !== bytes.readUInt32BE(AT.checksum))
    throw new Error("its checksum is wrong");
  const [attributes, count] = [bytes.readUInt16BE(AT.attributes), bytes.readInt32BE(AT.count)];
  if (count === 0) return [];
  const hasBrokerTime = (attributes & BROKER_TIME) !== 0;
  const time = Number(bytes.readBigInt64BE(hasBrokerTime ? AT.latestTime : AT.firstTime));
  const body = await expanded(attributes & CODEC, bytes.subarray(AT.records));

  let at = 0;
  const integer = (): number => {
    let zigzag = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) zigzag += ((byte = body.readUInt8(at++)) & 127) * scale;
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  };
  const field = (): Buffer | null => {
    const length = integer();
    return length < 0 ? null : body.subarray(at, (at += length));
  };
  return Array.from({ length: count }, (): KafkaRecord => {
    const end = integer() + at;
    at++; // A record's attributes are unused.
    const [delay, offset, key, value] = [integer(), from + integer(), field(), field()];
    const headers = Array.from({ length: integer() }, () => [field(), field()] as const);
    if (at !== end || end > body.length) throw new Error("a record has the wrong length");
    return { offset, millis: hasBrokerTime ? time : time + delay, hasBrokerTime, key, value, headers };
  });
}

const EXPANDERS: readonly ((bytes: Buffer) => Buffer | Promise<Buffer>)[] = [
  (bytes) => bytes,
  (bytes) => zlib().gunzipSync(bytes),
  unsnappy,
  (bytes) => expandLz4Frame(bytes, lz4Bound(bytes)),
  unzstd,
];

function expanded(codec: number, bytes: Buffer): Buffer | Promise<Buffer> {
  if (codec >= EXPANDERS.length) throw new Error(`its compression, number ${codec}, is unknown`);
  return EXPANDERS[codec]!(bytes);
}

const JAVA_SNAPPY = { magic: "\x82SNAPPY\0", headerBytes: 16 };

/** Java's producers write a header, and then blocks that each follow their length. Others write one bare block. */
function unsnappy(bytes: Buffer): Buffer {
  if (bytes.toString("latin1", 0, JAVA_SNAPPY.magic.length) !== JAVA_SNAPPY.magic) return snappyBlock(bytes);
  const blocks: Buffer[] = [];
  for (let at = JAVA_SNAPPY.headerBytes; at < bytes.length;) {
    blocks.push(snappyBlock(bytes.subarray(at + 4, (at += 4 + bytes.readUInt32BE(at)))));
  }
  return Buffer.concat(blocks);
}

function snappyBlock(block: Buffer): Buffer {
  let size = 0;
  for (let at = 0, more = true; more && at < 5; more = block[at++]! >= 128) size += (block[at]! & 127) * 128 ** at;
  return Buffer.from(expandSnappy(block, size));
}

/** A frame says how large its blocks may become, but need not give its whole size. */
function lz4Bound(frame: Buffer): number {
  const [flags, largest] = [frame.readUInt8(4), 2 ** (8 + 2 * ((frame.readUInt8(5) >> 4) & 7))];
  let size = 0;
  for (let at = flags & 0x08 ? 15 : 7, header; (header = frame.readUInt32LE(at)) !== 0; size += largest) {
    at += 4 + (header % 2 ** 31) + (flags & 0x10 ? 4 : 0);
  }
  return size;
}

async function unzstd(bytes: Buffer): Promise<Buffer> {
  async function* whole(): AsyncGenerator<Buffer> {
    yield bytes;
  }
  const parts: Buffer[] = [];
  for await (const part of expandZstd(whole())) parts.push(Buffer.from(part));
  return Buffer.concat(parts);
}
