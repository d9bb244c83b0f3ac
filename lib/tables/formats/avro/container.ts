import { DataError } from "../../../base/errors/lineal-error.js";
import { type Meter, readChunks, readRange } from "../../../base/files/bytes.js";
import { ByteQueue } from "../../../base/files/compression/byte-queue.js";
import { compressionOf } from "../../../base/files/compression/signatures.js";
import type { FileInfo } from "../../../base/files/contract.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { expanderFor } from "./codecs.js";
import { Cursor, EndsEarly } from "./cursor.js";
import { type AvroField, parseAvroSchema } from "./schema.js";

// A container file is a header and then blocks of records. The header and each block end in the same random marker.

export const MAGIC = Buffer.from("Obj\x01");
export const MARKER_BYTES = 16;

const FIRST_READ = 2 ** 14;
/** A block begins with two longs: the count of its records, and its size. */
const MAX_BLOCK_HEADER = 20;

export interface Header {
  /** A file of something other than records has the one column `value`. */
  readonly fields: readonly AvroField[];
  readonly codec: string;
  readonly marker: Buffer;
  readonly size: number;
}

export async function readHeader(file: FileInfo): Promise<Header> {
  for (let size = FIRST_READ; ; size *= 8) {
    try {
      return parseHeader(file, await readRange(file, 0, size));
    } catch (error) {
      if (!(error instanceof EndsEarly) || size >= file.size) throw error;
    }
  }
}

function parseHeader(file: FileInfo, head: Buffer): Header {
  if (!head.subarray(0, MAGIC.length).equals(MAGIC)) {
    const compression = compressionOf(file, head);
    const advice = compression
      ? `it is compressed with ${compression}. Decompress it first`
      : "check the path and the format";
    throw new DataError("NOT_AVRO", `it is not an Avro container file: ${advice}.`);
  }
  const cursor = new Cursor(head);
  cursor.skip(MAGIC.length);
  const entries = new Map(cursor.items(() => [cursor.string(), cursor.string()] as const));
  const marker = cursor.take(MARKER_BYTES);
  const type = parseAvroSchema(entries.get("avro.schema") ?? "");
  const fields = type.kind === "record" ? type.fields : [{ name: "value", type }];
  return { fields, codec: entries.get("avro.codec") ?? "null", marker, size: cursor.position };
}

/** A split owns the blocks that follow a marker which begins in it. */
export async function* blocksOf(
  { file, start, end }: FileSplit,
  { codec, marker, size }: Header,
  meter: Meter,
): AsyncGenerator<{ count: number; records: Cursor }> {
  const expand = expanderFor(codec);
  const from = Math.max(start, size - MARKER_BYTES);
  if (from >= end) return;
  const chunks = readChunks(file, from);
  const input = new ByteQueue(chunks);
  try {
    for (;;) {
      const bytes = await input.peek(2 * MARKER_BYTES);
      const found = bytes.indexOf(marker);
      if (found < 0 && (bytes.length < 2 * MARKER_BYTES || from + input.position >= end)) return;
      await input.take(found < 0 ? bytes.length - MARKER_BYTES : found);
      if (found >= 0) break;
    }
    while (from + input.position < end) {
      await input.take(MARKER_BYTES);
      if (await input.isEmpty()) return;
      const head = new Cursor(await input.peek(MAX_BLOCK_HEADER));
      const [count, length] = [head.int(), head.int()];
      if (count < 0 || length < 0 || length > file.size) throw new Error("a block has an impossible size");
      const block = (await input.take(head.position + length)).subarray(head.position);
      const next = (await input.peek(MARKER_BYTES)).subarray(0, MARKER_BYTES);
      if (!next.equals(marker)) throw new Error("a block does not end in the file's marker");
      meter.inputBytes += length;
      yield { count, records: new Cursor(await expand(file, block)) };
    }
  } finally {
    await chunks.return(undefined);
  }
}
