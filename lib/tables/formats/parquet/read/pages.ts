import { isFloat64Array, isInt32Array } from "node:util/types";
import type { CompressionCodec, Encoding, PageHeader } from "hyparquet";
import type { Vector } from "../../../columns/batch.js";
import { gather } from "../../../columns/gather.js";
import { bitWidth, type Room, viewOf } from "../../binary/bytes.js";
import { checksum, decompress } from "../compression.js";
import { pageReader } from "../libraries.js";
import { HybridDecoder } from "./hybrid.js";
import type { Leaf } from "./shape.js";
import { storedSource } from "./stored.js";

/** The stored bytes of one leaf column in one row group. */
export interface Chunk {
  readonly bytes: Buffer;
  readonly codec: CompressionCodec;
  /** For one decompressed page at a time. */
  readonly room: Room;
}

/** A data page, decoded a part at a time, so that values are written once, into the batch that they belong to. */
export interface Page {
  /** The number of entries, nulls included. */
  readonly length: number;
  /** Each is null where the column's highest level is 0. */
  readonly repetitions: HybridDecoder | null;
  readonly definitions: HybridDecoder | null;
  /** The next `count` values that are not null. */
  readonly values: (count: number) => Vector;
}

export function* pagesOf(chunk: Chunk, leaf: Leaf): Generator<Page, void> {
  const { bytes, codec, room } = chunk;
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: Vector | undefined;
  while (reader.offset < bytes.length) {
    const header = pageReader().parquetHeader(reader);
    const body = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    if (body.length !== header.compressed_page_size) throw new Error("a page ends early");
    if (header.crc !== undefined && header.crc !== checksum(body)) throw new Error("a page fails its checksum");

    if (header.dictionary_page_header) {
      const count = header.dictionary_page_header.num_values;
      const plain = decompress(codec, body, header.uncompressed_page_size, room);
      if (count > plain.length * 8) throw new Error("a dictionary ends early");
      dictionary = leaf.decode(storedSource(plain, "PLAIN", leaf.element, count)(count));
    }
    const about = header.data_page_header ?? header.data_page_header_v2;
    if (about === undefined || about.num_values === 0) continue;
    const [repetitions, definitions, encoded] = (header.data_page_header ? sectionsV1 : sectionsV2)(
      header,
      body,
      chunk,
      leaf,
    );
    let values: Page["values"] | undefined;
    yield {
      length: about.num_values,
      repetitions: leaf.depth === 0 ? null : new HybridDecoder(repetitions, bitWidth(leaf.depth)),
      definitions: leaf.defined === 0 ? null : new HybridDecoder(definitions, bitWidth(leaf.defined)),
      values(count) {
        // A page of nulls may have no values section at all.
        if (count === 0) return leaf.decode({ count, bytes: Buffer.alloc(0), bounds: null });
        return (values ??= valuesOf(encoded, about.encoding, about.num_values, leaf, dictionary))(count);
      },
    };
  }
}

type Sections = [repetitions: Buffer, definitions: Buffer, values: Buffer];

/** Version 1 compresses the whole page, and puts its length before each kind of level. */
function sectionsV1(header: PageHeader, body: Buffer, { codec, room }: Chunk, leaf: Leaf): Sections {
  let rest = decompress(codec, body, header.uncompressed_page_size, room);
  const levels = (highest: number, encoding: Encoding) => {
    if (highest === 0) return rest;
    if (encoding !== "RLE") throw new Error(`levels in the encoding ${encoding} are not supported`);
    const section = rest.subarray(4, 4 + rest.readUInt32LE(0));
    rest = rest.subarray(4 + section.length);
    return section;
  };
  const { repetition_level_encoding, definition_level_encoding } = header.data_page_header!;
  return [levels(leaf.depth, repetition_level_encoding), levels(leaf.defined, definition_level_encoding), rest];
}

function sectionsV2(header: PageHeader, body: Buffer, { codec, room }: Chunk): Sections {
  const {
    repetition_levels_byte_length: first,
    definition_levels_byte_length,
    is_compressed,
  } = header.data_page_header_v2!;
  const levels = first + definition_levels_byte_length;
  const values = decompress(
    is_compressed ? codec : "UNCOMPRESSED",
    body.subarray(levels),
    header.uncompressed_page_size - levels,
    room,
  );
  return [body.subarray(0, first), body.subarray(first, levels), values];
}

function valuesOf(
  bytes: Buffer,
  encoding: Encoding,
  most: number,
  leaf: Leaf,
  dictionary: Vector | undefined,
): Page["values"] {
  if (encoding !== "RLE_DICTIONARY" && encoding !== "PLAIN_DICTIONARY") {
    const source = storedSource(bytes, encoding, leaf.element, most);
    return (count) => leaf.decode(source(count));
  }
  if (dictionary === undefined) throw new Error("a dictionary page is missing");
  const codes = new HybridDecoder(bytes.subarray(1), bytes.readUInt8(0));
  return (count) => lookUp(dictionary, codes, count);
}

let scratch = new Int32Array(0);

/** Strings keep the file's dictionary, which all the batches of a row group then share. Other types are copied out. */
function lookUp(entries: Vector, decoder: HybridDecoder, count: number): Vector {
  const { values: table, dictionary } = entries;
  if (isFloat64Array(table)) {
    if (scratch.length < count) scratch = new Int32Array(count);
    return { values: lookUpDoubles(table, decoder.read(count, scratch), count), valid: null, dictionary };
  }
  const codes = decoder.read(count);
  if (isInt32Array(table)) return { values: replaceCodes(table, codes), valid: null, dictionary };
  if (codes.some((code) => code >= table.length)) outsideDictionary();
  return gather(entries, codes);
}

function lookUpDoubles(table: Float64Array, codes: Int32Array, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = table[codes[i]!] ?? outsideDictionary();
  return values;
}

function replaceCodes(table: Int32Array, codes: Int32Array): Int32Array {
  for (let i = 0; i < codes.length; i++) codes[i] = table[codes[i]!] ?? outsideDictionary();
  return codes;
}

function outsideDictionary(): never {
  throw new Error("a code lies outside its dictionary");
}
