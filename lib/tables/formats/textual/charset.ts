import { isUtf8 } from "node:buffer";
import { iconv } from "../../../base/files/encoding.js";
import { note, type Note } from "./notes.js";
import { looksWestern, type TextSource } from "./text-source.js";

/** Over bytes seen as Latin-1: a well-formed UTF-8 character beyond ASCII, or else a run of stray bytes. */
const CHARACTER = String.raw`[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}`;
const BEYOND_ASCII = new RegExp(String.raw`((?:${CHARACTER})+)|(?:(?!${CHARACTER})[\x80-\xff])+`, "g");

/** Turns a source's bytes into strings. */
export class Charset {
  private readonly table: string | undefined;
  private repaired = false;

  constructor(private readonly source: TextSource) {
    if (!source.streamed && source.encoding !== "utf-8") this.table = characterTable(source.encoding);
  }

  /** The text, or `undefined` if the bytes are not valid in the encoding. */
  decode(bytes: Buffer, start: number, end: number): string | undefined {
    if (this.table !== undefined) return translate(bytes.toString("latin1", start, end), this.table);
    const text = bytes.toString("utf8", start, end);
    if (!text.includes("\ufffd")) return text;
    const raw = bytes.subarray(start, end);
    if (isUtf8(raw)) return text;
    if (!this.source.assumed || !looksWestern(raw)) return undefined;
    this.repaired = true;
    const western = characterTable("windows-1252");
    return raw
      .toString("latin1")
      .replace(BEYOND_ASCII, (run, valid?: string) =>
        valid === undefined ? translate(run, western) : Buffer.from(run, "latin1").toString(),
      );
  }

  /** The same for messages and names, where a replacement character is better than nothing. */
  show(bytes: Buffer, start: number, end: number): string {
    return this.decode(bytes, start, end) ?? bytes.toString("utf8", start, end);
  }

  encode(text: string): Buffer {
    return this.table === undefined ? Buffer.from(text) : iconv().encode(text, this.source.encoding as "latin1");
  }

  get notes(): Note[] {
    const { path } = this.source.file;
    const advice = `${path} has bytes that are not UTF-8. They were read as Windows-1252; set the option "encoding" if that is wrong.`;
    return this.repaired ? [note("ENCODING_GUESSED", advice)] : [];
  }
}

export const NOT_IN_ENCODING = 'is not valid UTF-8; set the option "encoding"';

const tables = new Map<string, string>();

function characterTable(encoding: string): string {
  if (!tables.has(encoding)) {
    const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    // A byte that the encoding leaves undefined keeps its number, as in browsers, so that it is not lost.
    const table = iconv().decode(everyByte, encoding as "latin1");
    tables.set(
      encoding,
      table.replace(/\ufffd/g, (_, byte: number) => String.fromCharCode(byte)),
    );
  }
  return tables.get(encoding)!;
}

const translate = (latin1: string, table: string): string =>
  latin1.replace(/[\x80-\xff]/g, (byte) => table[byte.charCodeAt(0)]!);
