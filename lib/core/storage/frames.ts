/*
 * A frame is a run of records that stands alone. Checkpoints keep frames for good, so a change to this layout, or to
 * the numbers in codec/, needs a new FRAME_VERSION and a reader for the old one. All numbers are little-endian.
 *
 *   offset  bytes
 *        0      4  CRC-32 of the stored payload, followed by the rest of this header
 *        4      1  FRAME_VERSION
 *        5      1  compression: 0 none, 1 an LZ4 block
 *        6      1  layout: 0 by column (codec/column-writer.ts), 1 general (codec/graph-writer.ts)
 *        7      1  zero
 *        8      4  length of the whole frame
 *       12      4  length of the payload before compression
 *       16      4  number of records
 *       20      4  CRC-32 of the records before compression, which identifies the content
 *       24         payload: the records, and then the code of any classes that they name (codec/prototypes.ts),
 *                  which two executors may pack differently
 */
import { crc32 } from "node:zlib";
import { LimitError, SerializationError } from "../../base/errors/lineal-error.js";
import { ByteSink, ByteSource } from "./codec/bytes.js";
import { readColumn, readTupleColumns, zip } from "./codec/column-reader.js";
import { ColumnWriter, Unfit } from "./codec/column-writer.js";
import { readGraph } from "./codec/graph-reader.js";
import { writeGraph } from "./codec/graph-writer.js";
import { keepShape } from "./keep-shape.js";
import { lz4 } from "./lz4.js";
import { estimateSize } from "./size.js";

export const FRAME_VERSION = 1;
export const HEADER_BYTES = 24;

const At = { checksum: 0, version: 4, compression: 5, layout: 6, length: 8, rawLength: 12, records: 16, content: 20 };
const BY_COLUMN = 0;
const GENERAL = 1;

/** Records are cut into frames of about this size on the heap; a frame found to exceed the maximum is halved. */
const TARGET_BYTES = 4 << 20;
const MAX_SHARED_BYTES = 32 << 20;
const MAX_RECORD_BYTES = 2 ** 31 - 2 ** 25;
const MAX_SHARED_ELEMENTS = 1 << 22;
const MAX_RECORD_ELEMENTS = 1 << 25;
/** Below this, compression saves less than the call costs. */
const MIN_COMPRESSED_BYTES = 256;

const SAMPLE_SLICES = 4;
const sample = new Uint8Array(4096);
const compressedSample = new Uint8Array(sample.length * 0.75);

const payload = new ByteSink();
const staging = new ByteSink();

/** Records as they are handed in: whole, or as the columns of tuples that nobody had to allocate. */
interface Run {
  readonly columns: readonly (readonly unknown[])[];
  readonly zipped: boolean;
}

/** Packs records into frames, each with an ArrayBuffer of its own. Equal records are cut at the same places. */
export function encodeFrames(records: readonly unknown[], { compress = true } = {}): Uint8Array[] {
  return encodeRun({ columns: [records], zipped: false }, compress);
}

/** Packs the tuples `[columns[0][i], columns[1][i], ...]`. */
export function encodeColumns(columns: readonly (readonly unknown[])[]): Uint8Array[] {
  return encodeRun({ columns, zipped: true }, true);
}

const lengthOf = (run: Run): number => run.columns[0]!.length;

/** Cuts a run into about equal parts. */
function cut(run: Run, parts: number): Run[] {
  if (parts === 1) return [run];
  const step = Math.ceil(lengthOf(run) / parts);
  return Array.from({ length: Math.ceil(lengthOf(run) / step) }, (_, part) => ({
    ...run,
    columns: run.columns.map((column) => column.slice(part * step, (part + 1) * step)),
  }));
}

function encodeRun(run: Run, compress: boolean): Uint8Array[] {
  if (lengthOf(run) === 0) return [];
  const bytes = run.columns.reduce((sum, column) => sum + estimateSize(column), 0);
  return cut(run, Math.ceil(bytes / TARGET_BYTES)).flatMap((part) => encodePart(part, compress));
}

function encodePart(run: Run, compress: boolean): Uint8Array[] {
  const records = lengthOf(run);
  const layout = writePayload(run);
  const fits = layout !== undefined && payload.length <= (records > 1 ? MAX_SHARED_BYTES : MAX_RECORD_BYTES);
  const frame = fits && seal(layout, records, compress);
  payload.clear();
  if (frame) return [frame];
  if (records > 1) return cut(run, 2).flatMap((half) => encodePart(half, compress));
  throw new LimitError("RECORD_TOO_LARGE", "One record takes 2 GB or more when stored. Split it into smaller records.");
}

/** Gives the layout used, or undefined if the records are too many for one frame. */
function writePayload(run: Run): number | undefined {
  const { columns, zipped } = run;
  try {
    payload.clear();
    const writer = new ColumnWriter(payload, lengthOf(run) > 1 ? MAX_SHARED_ELEMENTS : MAX_RECORD_ELEMENTS);
    if (zipped) writer.writeTuples(columns);
    else writer.write(columns[0]!);
    return BY_COLUMN;
  } catch (error) {
    if (!(error instanceof Unfit)) throw error;
    if (error === Unfit.TOO_MANY && lengthOf(run) > 1) return undefined;
  }
  payload.clear();
  return writeGraph(payload, zipped ? zip(columns, lengthOf(run)) : columns[0]!, MAX_SHARED_ELEMENTS)
    ? GENERAL
    : undefined;
}

/** LZ4 is at its slowest on data that barely shrinks, such as most numbers, so a large payload is sampled first. */
function worthCompressing(raw: Uint8Array): boolean {
  if (raw.length < 2 * sample.length) return raw.length >= MIN_COMPRESSED_BYTES;
  const size = sample.length / SAMPLE_SLICES;
  for (let slice = 0; slice < SAMPLE_SLICES; slice++) {
    const start = Math.floor((slice + 0.25) * (raw.length / SAMPLE_SLICES)) & ~7;
    sample.set(raw.subarray(start, start + size), slice * size);
  }
  return lz4().compress(sample, compressedSample) > 0;
}

function seal(layout: number, records: number, compress: boolean): Uint8Array {
  const content = crc32(payload.bytes());
  if (payload.attachments.size > 0) payload.appendAttachments();
  const raw = payload.bytes();
  let stored = raw;
  if (compress && worthCompressing(raw)) {
    const room = staging.view(Uint8Array, raw.length - (raw.length >> 4));
    const size = lz4().compress(raw, room);
    if (size > 0) stored = room.subarray(0, size);
    staging.clear();
  }
  const frame = Buffer.allocUnsafeSlow(HEADER_BYTES + stored.length);
  frame.set([FRAME_VERSION, Number(stored !== raw), layout, 0], At.version);
  frame.writeUInt32LE(frame.length, At.length);
  frame.writeUInt32LE(raw.length, At.rawLength);
  frame.writeUInt32LE(records, At.records);
  frame.writeUInt32LE(content, At.content);
  frame.set(stored, HEADER_BYTES);
  const isPlain = stored === raw && payload.attachments.size === 0;
  frame.writeUInt32LE(checksumOf(frame, isPlain ? content : undefined), At.checksum);
  return frame;
}

/** The header comes last, so that a payload which is stored as it is has to be read only once. */
const checksumOf = (frame: Uint8Array, ofPayload = crc32(frame.subarray(HEADER_BYTES))): number =>
  crc32(frame.subarray(At.version, HEADER_BYTES), ofPayload);

/** The records of one frame, sharing no memory with it. The checksum is verified before anything is decoded. */
export function decodeFrame(frame: Uint8Array): unknown[] {
  const read = frame[At.layout] === BY_COLUMN ? readColumn : readGraph;
  return read(open(frame), field(frame, At.records));
}

/** The columns of a frame that `encodeColumns` made. */
export function decodeColumns(frame: Uint8Array): unknown[][] {
  if (frame[At.layout] === BY_COLUMN) return readTupleColumns(open(frame), field(frame, At.records));
  const tuples = decodeFrame(frame) as unknown[][];
  return tuples[0]!.map((_, position) => tuples.map((tuple) => tuple[position]));
}

/** The verified payload, which is valid until the next frame is made or opened. */
function open(frame: Uint8Array): ByteSource {
  if (frame.length < HEADER_BYTES || frameLength(frame) !== frame.length) throw corrupt("its length is wrong");
  if (checksumOf(frame) !== field(frame, At.checksum)) throw corrupt("its checksum does not match");
  if (frame[At.version] !== FRAME_VERSION) {
    throw new SerializationError(
      "UNSUPPORTED_FORMAT",
      `These records were stored in format ${frame[At.version]}, and this Lineal reads format ${FRAME_VERSION}. ` +
        "Upgrade Lineal to read them.",
    );
  }
  let raw = frame.subarray(HEADER_BYTES);
  if (frame[At.compression] === 1 || raw.byteOffset % 8 !== 0) {
    const room = staging.view(Uint8Array, field(frame, At.rawLength));
    staging.clear();
    if (frame[At.compression] === 0) room.set(raw);
    else if (lz4().uncompress(raw, room) !== room.length) throw corrupt("it does not decompress");
    raw = room;
  }
  return new ByteSource(raw);
}

/** The length of the frame that starts with this header. */
export const frameLength = (header: Uint8Array): number => field(header, At.length);

/** The length that the frame would have without compression. */
export const frameRawLength = (header: Uint8Array): number => HEADER_BYTES + field(header, At.rawLength);

/** A hash of what a frame holds, the same whether and however it was compressed. */
export const frameContentHash = (header: Uint8Array): number => field(header, At.content);

function field(frame: Uint8Array, at: number): number {
  return (frame[at]! | (frame[at + 1]! << 8) | (frame[at + 2]! << 16) | (frame[at + 3]! << 24)) >>> 0;
}

function corrupt(reason: string): SerializationError {
  return new SerializationError("CORRUPT_BLOCK", `A stored block of records is damaged: ${reason}.`);
}

keepShape(new ColumnWriter(payload, 0));
