import { isUtf8 } from "node:buffer";
import { DataError } from "../../../base/errors/lineal-error.js";
import { readRange } from "../../../base/files/bytes.js";
import { readContents } from "../../../base/files/compression/contents.js";
import { compressionOf } from "../../../base/files/compression/signatures.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { byteOrderMark, iconv, requireText } from "../../../base/files/encoding.js";
import { onDemand } from "../../../base/on-demand.js";
import { refuseBinaryFormats } from "./binary-formats.js";
import { note, type Note } from "./notes.js";

const chardet = onDemand<typeof import("chardet")>(module, "chardet");

const SAMPLE_BYTES = 64 * 1024;

/** How to get at a file's text as bytes in which ASCII stands for itself. Offsets refer to those bytes. */
export interface TextSource {
  readonly file: FileInfo;
  readonly encoding: string;
  /** Whether the encoding is only the default, so that stray bytes may be taken for Windows-1252. */
  readonly assumed: boolean;
  /** Whether the bytes are decompressed or turned into UTF-8 on the way, and so can only be read from the start. */
  readonly streamed: boolean;
  /** Where the text begins: after the byte-order mark. */
  readonly origin: number;
  readonly notes: readonly Note[];
}

/** Looks at the start of a file. A byte-order mark decides, then the option, then the bytes themselves. */
export async function inspectText(file: FileInfo, option: string | undefined): Promise<TextSource> {
  const stored = await readRange(file, 0, SAMPLE_BYTES);
  const isCompressed = compressionOf(file, stored) !== undefined;
  const head = isCompressed ? await decompressedHead(file) : stored;
  requireText(file.path, head);
  refuseBinaryFormats(file.path, head);
  const mark = byteOrderMark(head);
  const stated = mark?.encoding ?? option ?? wideEncoding(head);
  const guess = stated === undefined && !isUtf8(head) && !looksWestern(head) ? guessEncoding(file, head) : undefined;
  const encoding = stated ?? guess ?? "utf-8";
  const streamed = isCompressed || !(encoding === "utf-8" || extendsAscii(encoding));
  const advice = `${file.path} is not UTF-8, and was read as ${guess}. If that is wrong, set the option "encoding".`;
  return {
    file,
    encoding,
    assumed: encoding === "utf-8" && option === undefined,
    streamed,
    origin: streamed ? 0 : (mark?.length ?? 0),
    notes: guess === undefined ? [] : [note("ENCODING_GUESSED", advice)],
  };
}

async function decompressedHead(file: FileInfo): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of readContents(file, { inputBytes: 0 })) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= SAMPLE_BYTES) break;
  }
  return Buffer.concat(chunks).subarray(0, SAMPLE_BYTES);
}

/** UTF-16 and UTF-32 without a mark show in where the zero bytes of their first, ASCII, characters fall. */
function wideEncoding(head: Buffer): string | undefined {
  const shape = Array.from(head.subarray(0, 8), (byte) => (byte === 0 ? "0" : "x")).join("");
  const shapes = { "utf-32le": "x000x000", "utf-32be": "000x000x", "utf-16le": "x0x0x0x0", "utf-16be": "0x0x0x0x" };
  return Object.entries(shapes).find(([, known]) => shape.length >= 4 && known.startsWith(shape))?.[0];
}

function guessEncoding(file: FileInfo, head: Buffer): string {
  const [best] = chardet().analyse(head);
  if (best !== undefined && best.confidence >= 30 && iconv().encodingExists(best.name)) return best.name.toLowerCase();
  throw new DataError(
    "UNKNOWN_ENCODING",
    `${file.path} is not UTF-8, and its encoding is unclear. Set the option "encoding", for example to ` +
      `"windows-1251", "Shift_JIS" or "GBK", or save the file as UTF-8.`,
  );
}

/** Whether each byte is one character, and the lower half is ASCII. */
function extendsAscii(encoding: string): boolean {
  return /^(iso-?8859|latin|koi8|(us-)?ascii$|mac|(windows|cp)-?(125\d|874|437|85\d|866)$)/.test(encoding);
}

/** Western text has its accented letters among plain ones. In other scripts, they come in runs or whole words. */
export function looksWestern(bytes: Buffer): boolean {
  let [scattered, clustered] = [0, 0];
  const text = bytes.toString("latin1");
  for (const { 0: run, index } of text.matchAll(/[\x80-\xff]+/g)) {
    const end = index + run.length;
    // The last run may be a character that the end of a sample has cut.
    if (isUtf8(bytes.subarray(index, end)) || (end === text.length && text.length > 1024)) continue;
    const inWord = /[a-z]/i.test(text.charAt(index - 1) + text.charAt(end));
    if (run.length >= 4 || (run.length > 1 && !inWord)) clustered += run.length;
    else scattered += run.length;
  }
  return clustered <= scattered;
}
