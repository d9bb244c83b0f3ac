import type { Block, RecordBatch, Schema } from "@uwdata/flechette";
import { DataError } from "../../../../base/errors/lineal-error.js";
import { readRange } from "../../../../base/files/bytes.js";
import { compressionOf } from "../../../../base/files/compression/signatures.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { prepared } from "../../../../base/on-demand.js";
import {
  blockReader,
  bounded,
  dictionaryReader,
  flatBuffers,
  recordReader,
  schemaReader,
} from "../../binary/flechette.js";
import { type PandasFile, rangeIndexOf } from "../../binary/pandas-metadata.js";
import { MAGIC } from "../arrays.js";

/** A batch of rows, or of entries for a dictionary. */
export interface Message {
  readonly start: number;
  readonly version: number;
  readonly batch: RecordBatch;
  readonly dictionary?: { readonly id: number; readonly isDelta: boolean };
  body(): Promise<Buffer>;
}

export interface IpcFile {
  readonly fields: Schema["fields"];
  readonly metadata: Schema["metadata"];
  /** Every dictionary, and the record batches that begin in a range of bytes, in an order in which to apply them. */
  messages(start: number, end: number): AsyncGenerator<Message>;
}

const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
/** Where the FlatBuffers tables of a message and a footer keep these. */
const SLOTS = { version: 4, kind: 6, header: 8, bodyLength: 10, schema: 6, dictionaries: 8, records: 10 };
const CONTINUATION = -1;
const READ_AHEAD = 2 ** 16;

type Bytes = (start: number, size: number) => Promise<Buffer>;

/** Opens either of Arrow's two forms: the file, which ends in an index of its batches, or the stream. */
export async function openIpc(file: FileInfo): Promise<IpcFile> {
  await prepared(flatBuffers, schemaReader, recordReader, dictionaryReader, blockReader);
  let held = { start: 0, bytes: await readRange(file, 0, READ_AHEAD) };
  const bytesAt: Bytes = async (start, size) => {
    if (!(start >= 0 && size >= 0 && start + size <= file.size)) throw new Error("it ends early");
    if (start < held.start || start + size > held.start + held.bytes.length) {
      held = { start, bytes: await readRange(file, start, start + size + READ_AHEAD) };
    }
    return held.bytes.subarray(start - held.start).subarray(0, size);
  };
  const head = held.bytes;
  if (head.subarray(0, MAGIC.length).equals(MAGIC)) return openFile(file, bytesAt);
  // A stream from before Arrow 0.15 begins with the length of its schema, and no marker.
  const first = head.length < 8 ? 0 : head.readInt32LE();
  if (first === CONTINUATION || (first > 0 && first < file.size && first % 4 === 0)) return openStream(file, bytesAt);
  const compression = compressionOf(file, head);
  const advice = compression
    ? `it is compressed with ${compression}. Decompress it first`
    : "check the path and the format";
  const version1 = head.toString("latin1", 0, 4) === "FEA1" ? "it is Feather V1. Write it again as V2" : undefined;
  throw new DataError("NOT_ARROW", `it is not an Arrow file or stream: ${version1 ?? advice}.`);
}

/** The number of rows before a position. It reads the header of each batch up to there. */
export async function rowsBefore({ messages }: IpcFile, end: number): Promise<number> {
  let rows = 0;
  for await (const { batch, dictionary } of messages(0, end)) rows += dictionary ? 0 : (batch.length ?? 0);
  return rows;
}

export async function pandasFileOf({ path, size }: FileInfo, ipc: IpcFile): Promise<PandasFile> {
  const json = ipc.metadata?.get("pandas");
  return { path, json, range: await rangeIndexOf(json, ipc.fields, () => rowsBefore(ipc, size)) };
}

function decodeSchema(bytes: Uint8Array, at: number, version: number): Schema {
  try {
    return schemaReader().decodeSchema(bytes, at, version);
  } catch (cause) {
    // This is how Flechette refuses the width of an integer, which Polars takes beyond what Arrow allows.
    if (!(cause as Error).message.startsWith("128 must be")) throw cause;
    throw new DataError("UNSUPPORTED_ARROW", "Polars' Int128 is not supported. Cast it to a decimal before writing.");
  }
}

function described({ endianness, fields, metadata }: Schema): Pick<IpcFile, "fields" | "metadata"> {
  if (endianness) throw new DataError("UNSUPPORTED_ARROW", "big-endian Arrow is not supported.");
  return { fields: fields.map((field) => ({ ...field, name: field.name ?? "" })), metadata };
}

async function openFile({ size }: FileInfo, bytesAt: Bytes): Promise<IpcFile> {
  const trailer = await bytesAt(size - MAGIC.length - 4, MAGIC.length + 4);
  if (!trailer.subarray(4).equals(MAGIC)) throw new Error('it does not end in "ARROW1"');
  const footer = bounded(await bytesAt(size - trailer.length - trailer.readInt32LE(), trailer.readInt32LE()));
  const get = flatBuffers().readObject(footer, 0);
  const version = get(SLOTS.version, flatBuffers().readInt16, 0);
  const blocks = (slot: number): Block[] => get(slot, blockReader().decodeBlocks, []);
  return {
    ...described(get(SLOTS.schema, (bytes, at) => decodeSchema(bytes, at, version))),
    async *messages(start, end) {
      const records = blocks(SLOTS.records);
      if (records.some(({ offset }) => !(offset > 0 && offset < size)))
        throw new Error("a batch lies outside the file");
      const owned = records.filter(({ offset }) => offset >= start && offset < end);
      for (const { offset } of owned.length > 0 ? [...blocks(SLOTS.dictionaries), ...owned] : []) {
        yield batchIn(await frameAt(offset, bytesAt));
      }
    },
  };
}

async function openStream({ size }: FileInfo, bytesAt: Bytes): Promise<IpcFile> {
  const first = await frameAt(0, bytesAt);
  if (first.kind !== SCHEMA) throw new Error("it does not begin with a schema");
  return {
    ...described(decodeSchema(first.head, first.header, first.version)),
    async *messages(start, end) {
      for (let at = first.end; at < end;) {
        const frame = await frameAt(at, bytesAt);
        if (frame.kind === undefined && frame.end < size) throw new Error("something follows the end of the stream");
        if (frame.kind !== undefined && (frame.kind !== RECORD_BATCH || at >= start)) yield batchIn(frame);
        at = frame.end;
      }
    },
  };
}

interface Frame extends Pick<Message, "start" | "version" | "body"> {
  /** Undefined for the mark at the end of a stream. */
  readonly kind: number | undefined;
  readonly head: Uint8Array;
  /** Where in `head` the table of its kind lies. */
  readonly header: number;
  readonly end: number;
}

async function frameAt(start: number, bytesAt: Bytes): Promise<Frame> {
  const prefix = (await bytesAt(start, 4)).readInt32LE() === CONTINUATION ? 8 : 4;
  const length = (await bytesAt(start + prefix - 4, 4)).readInt32LE();
  const head = bounded(await bytesAt(start + prefix, length));
  const bodyStart = start + prefix + length;
  const { readObject, readInt16, readInt64, readOffset, readUint8 } = flatBuffers();
  const get = length === 0 ? undefined : readObject(head, 0);
  const bodyLength = get?.(SLOTS.bodyLength, readInt64, 0) ?? 0;
  if (bodyLength < 0) throw new Error("a message has a negative length");
  return {
    start,
    head,
    kind: get?.(SLOTS.kind, readUint8, 0),
    version: get?.(SLOTS.version, readInt16, 0) ?? 0,
    header: get?.(SLOTS.header, readOffset, 0) ?? 0,
    end: bodyStart + bodyLength,
    body: () => bytesAt(bodyStart, bodyLength),
  };
}

function batchIn(frame: Frame): Message {
  const { kind, head, header, version } = frame;
  if (kind === RECORD_BATCH) return { ...frame, batch: recordReader().decodeRecordBatch(head, header, version) };
  if (kind !== DICTIONARY_BATCH) throw new Error("a message is not a batch");
  const { data, ...dictionary } = dictionaryReader().decodeDictionaryBatch(head, header, version);
  return { ...frame, batch: data, dictionary };
}
