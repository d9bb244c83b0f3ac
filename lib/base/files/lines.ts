import { constants, isAscii } from "node:buffer";
import { LimitError } from "../errors/lineal-error.js";
import { type Meter, readChunks, readRange } from "./bytes.js";
import { readContents } from "./compression/contents.js";
import { compressionOf } from "./compression/signatures.js";
import type { FileInfo } from "./contract.js";
import { asUtf8, byteOrderMark, requireText, SIGNATURE_BYTES } from "./encoding.js";
import { isLocal } from "./file-system.js";
import { LineCutter } from "./line-cutter.js";
import { LocalReader } from "./local/reading.js";
import type { FileSplit } from "./splits.js";

/** Small enough that a block's text is an ordinary young object, and stays in the processor's cache. */
const CHUNK_BYTES = 64 * 1024;

/**
 * The lines that begin in a split, in batches, without their ends (LF, CRLF or CR). Text is UTF-8 unless a byte-order
 * mark says otherwise; a file in another encoding is read whole by its first split. Plain local files are read
 * synchronously.
 */
export function readLines(split: FileSplit, meter: Meter): Iterable<string[]> | AsyncIterable<string[]> {
  const origin = isLocal(split.file.path) ? localOrigin(split.file) : undefined;
  return origin === undefined ? linesOf(readLineBlocks(split, meter)) : readLocalLines(split, origin, meter);
}

/** The same lines as UTF-8 bytes, in blocks of whole lines with their ends. */
async function* readLineBlocks(split: FileSplit, meter: Meter): AsyncGenerator<Buffer> {
  const { file, start, end } = split;
  const origin = utf8Origin(file, await readRange(file, 0, SIGNATURE_BYTES));
  if (origin === undefined && start > 0) return;
  const cutter = new LineCutter(file.path, start, origin === undefined ? Infinity : end, origin ?? 0);
  const chunks =
    origin === undefined ? asUtf8(file.path, readContents(file, meter)) : readChunks(file, cutter.position);
  const metered = (block: Buffer): Buffer => {
    if (origin !== undefined) meter.inputBytes += block.length;
    return block;
  };
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
      const block = cutter.push(chunk.subarray(at, at + CHUNK_BYTES));
      if (block.length > 0) yield metered(block);
      if (cutter.done) return;
    }
  }
  const last = cutter.finish();
  if (last.length > 0) yield metered(last);
}

export async function readWholeText(file: FileInfo, meter: Meter): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of asUtf8(file.path, readContents(file, meter))) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > constants.MAX_STRING_LENGTH) {
      const limit = Math.round(constants.MAX_STRING_LENGTH / 2 ** 20);
      throw new LimitError("FILE_TOO_LARGE", `${file.path} does not fit in one string (${limit} MB). Read it by line.`);
    }
  }
  return Buffer.concat(chunks).toString();
}

/** The lines of a block that is not empty. */
function splitLines(block: Buffer): string[] {
  const text = block.toString(isAscii(block) ? "latin1" : "utf8");
  const lines = block.includes(13) ? text.split(/\r\n?|\n/) : text.split("\n");
  if (lines[lines.length - 1] === "") lines.pop();
  return lines;
}

async function* linesOf(blocks: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  for await (const block of blocks) yield splitLines(block);
}

function* readLocalLines({ file, start, end }: FileSplit, origin: number, meter: Meter): Generator<string[]> {
  const cutter = new LineCutter(file.path, start, end, origin);
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const reader = new LocalReader(file);
  try {
    for (let count = -1; count !== 0 && !cutter.done;) {
      count = reader.read(chunk, cutter.position);
      const block = count === 0 ? cutter.finish() : cutter.push(chunk.subarray(0, count));
      meter.inputBytes += block.length;
      if (block.length > 0) yield splitLines(block);
    }
  } finally {
    reader.close();
  }
}

function localOrigin(file: FileInfo): number | undefined {
  const head = Buffer.alloc(SIGNATURE_BYTES);
  const reader = new LocalReader(file);
  try {
    return utf8Origin(file, head.subarray(0, reader.read(head, 0)));
  } finally {
    reader.close();
  }
}

/** Where the text begins, or `undefined` if it is compressed or not UTF-8. */
function utf8Origin(file: FileInfo, head: Buffer): number | undefined {
  if (compressionOf(file, head)) return undefined;
  requireText(file.path, head);
  const mark = byteOrderMark(head);
  if (mark === undefined) return 0;
  return mark.encoding === "utf-8" ? mark.length : undefined;
}
