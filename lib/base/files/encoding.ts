import { DataError } from "../errors/lineal-error.js";
import { onDemand } from "../on-demand.js";

export const iconv = onDemand<typeof import("iconv-lite")>(module, "iconv-lite");

/** How many of a file's first bytes the functions here need. */
export const SIGNATURE_BYTES = 10;

export interface ByteOrderMark {
  readonly encoding: string;
  readonly length: number;
}

const MARKS = Object.entries({
  "utf-8": "\xef\xbb\xbf",
  "utf-32le": "\xff\xfe\0\0",
  "utf-32be": "\0\0\xfe\xff",
  "utf-16le": "\xff\xfe",
  "utf-16be": "\xfe\xff",
});

const SIGNATURES = Object.entries({
  "compressed twice. Decompress it first": ["\x1f\x8b\x08", "\x28\xb5\x2f\xfd", "BZh91AY&SY", "PK\x03\x04"],
  "an Excel workbook of the old kind. Save it as .xlsx, and use session.read.excel": ["\xd0\xcf\x11\xe0"],
  "a Parquet file. Read it with session.read.parquet": ["PAR1\x15"],
  "compressed with xz or LZ4. Decompress it first": ["\xfd7zXZ", "\x04\x22\x4d\x18"],
});

export function byteOrderMark(head: Buffer): ByteOrderMark | undefined {
  const start = head.toString("latin1", 0, SIGNATURE_BYTES);
  const found = MARKS.find(([, mark]) => start.startsWith(mark));
  return found && { encoding: found[0], length: found[1].length };
}

/** Refuses the well-known files that would otherwise be read as lines of gibberish. */
export function requireText(path: string, head: Buffer): void {
  const start = head.toString("latin1", 0, SIGNATURE_BYTES);
  const found = SIGNATURES.find(([, signatures]) => signatures.some((signature) => start.startsWith(signature)));
  if (found) throw new DataError("NOT_TEXT", `${path} is not text: it is ${found[0]}.`);
}

/** Turns a whole file's bytes into UTF-8 with no byte-order mark. A mark overrules `encoding`. */
export async function* asUtf8(path: string, chunks: AsyncIterable<Buffer>, encoding = "utf-8"): AsyncGenerator<Buffer> {
  let started = false;
  let decoder: { write(bytes: Buffer): string; end(): string | undefined } | undefined;
  let heldSurrogate = "";
  for await (let chunk of chunks) {
    if (!started) {
      started = true;
      requireText(path, chunk);
      const mark = byteOrderMark(chunk);
      const actual = mark?.encoding ?? encoding;
      chunk = chunk.subarray(mark?.length ?? 0);
      if (actual !== "utf-8") decoder = iconv().getDecoder(actual as "utf-8", { stripBOM: false });
    }
    if (decoder === undefined) {
      yield chunk;
      continue;
    }
    // Half of a surrogate pair cannot be encoded, so it waits for the other half.
    const text = heldSurrogate + decoder.write(chunk);
    const whole = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.length - 1 : text.length;
    heldSurrogate = text.slice(whole);
    yield Buffer.from(text.slice(0, whole));
  }
  if (decoder !== undefined) yield Buffer.from(heldSurrogate + (decoder.end() ?? ""));
}
