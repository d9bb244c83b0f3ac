import type { CompressionCodec, Encoding, PageHeader } from "hyparquet";
import type { Vector } from "../../../columns/batch.js";
import { listed } from "../../../columns/dictionary.js";
import { bitWidth, copyTo, type Room, viewOf } from "../../binary/bytes.js";
import { isFleeting } from "../../kernels/instance.js";
import { checksum, decompress } from "../compression.js";
import { pageReader } from "../libraries.js";
import { areAllOnes, HybridDecoder } from "./hybrid.js";
import type { Leaf } from "./shape.js";
import { type StoredSource, storedSource } from "./stored.js";

/** The stored bytes of one leaf column in one row group. */
export interface Chunk {
  /** Each holds whole pages. */
  readonly parts: readonly Buffer[];
  /** The rows that those pages hold, which may be only some of the row group's. */
  readonly firstRow: number;
  readonly endRow: number;
  readonly codec: CompressionCodec;
  /** For one decompressed page at a time, and for the dictionary's values. */
  readonly rooms: { readonly page: Room; readonly dictionary: Room };
}

interface StoredPage {
  readonly header: PageHeader;
  readonly body: Buffer;
}

/** A data page of which only the header has been read. */
export interface ListedPage extends StoredPage {
  /** The number of entries, nulls included. */
  readonly length: number;
  readonly encoding: Encoding;
  /** Whether it holds positions in the dictionary. */
  readonly isCoded: boolean;
}

/** A data page, decoded a part at a time, so that values are written once, into the batch that they belong to. */
export interface Page {
  /** Null where all the levels are the same: 0 for repetitions, and the highest for definitions. */
  readonly repetitions: HybridDecoder | null;
  readonly definitions: HybridDecoder | null;
  /** The values that are not null. Ask only if there are some, since a page of nulls may lack that section. */
  values(): HybridDecoder | StoredSource;
}

/** A dictionary of strings is kept as a list if each entry is used this often, so that each is cut out only once. */
const OFTEN = 4;

/** The pages of a chunk. Neither a page nor the dictionary is checked or decompressed until it is asked for. */
export class Pages {
  readonly #unlisted: Iterator<StoredPage, void>;
  #dictionaryPage: StoredPage | undefined;
  #dictionary: Vector | undefined;

  constructor(
    private readonly chunk: Chunk,
    private readonly leaf: Leaf,
  ) {
    this.#unlisted = storedPages(chunk);
  }

  /** The next data page, if there is one. */
  next(): ListedPage | undefined {
    for (let next = this.#unlisted.next(); !next.done; next = this.#unlisted.next()) {
      const { header, body } = next.value;
      if (header.dictionary_page_header) {
        if (this.#dictionaryPage) throw new Error("it has two dictionary pages");
        this.#dictionaryPage = next.value;
      }
      const about = header.data_page_header ?? header.data_page_header_v2;
      if (about === undefined || about.num_values === 0) continue;
      const { num_values: length, encoding } = about;
      if (!(length > 0)) throw new Error("a page has no valid count");
      return {
        header,
        body,
        length,
        encoding,
        isCoded: encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY",
      };
    }
    return undefined;
  }

  /** 0 if there is no dictionary, which will do for pages of nulls. */
  get dictionarySize(): number {
    return this.#dictionaryPage?.header.dictionary_page_header!.num_values ?? 0;
  }

  /** Its arrays last only as long as the chunk, but its strings may be kept. */
  dictionary(): Vector {
    if (this.#dictionary) return this.#dictionary;
    const [{ chunk, leaf }, page, count] = [this, this.#dictionaryPage, this.dictionarySize];
    const plain = page ? decompress(chunk.codec, checked(page), page.header.uncompressed_page_size) : Buffer.alloc(0);
    if (!(count >= 0 && count <= plain.length * 8)) throw new Error("a dictionary ends early");
    const lasting = leaf.element.type === "BOOLEAN" ? Buffer.from(plain) : plain;
    const entries = leaf.decode(storedSource(lasting, "PLAIN", leaf.element, count)(count), chunk.rooms.dictionary);
    const repeats = entries.dictionary !== null && count * OFTEN <= chunk.endRow - chunk.firstRow;
    return (this.#dictionary = repeats ? { ...entries, dictionary: listed(entries.dictionary) } : entries);
  }

  /** The page lasts until the next is opened. */
  open(page: ListedPage): Page {
    const { chunk, leaf } = this;
    const sections = page.header.data_page_header ? sectionsV1 : sectionsV2;
    const [repetitions, definitions, encoded] = sections(page.header, checked(page), chunk, leaf);
    const isFull = leaf.defined === 0 || (leaf.defined === 1 && areAllOnes(definitions, page.length));
    let values: HybridDecoder | StoredSource | undefined;
    return {
      repetitions: leaf.depth === 0 ? null : new HybridDecoder(repetitions, bitWidth(leaf.depth)),
      definitions: isFull ? null : new HybridDecoder(definitions, bitWidth(leaf.defined)),
      values: () => {
        if (!page.isCoded) return (values ??= storedSource(encoded, page.encoding, leaf.element, page.length));
        if (this.#dictionaryPage === undefined) throw new Error("a dictionary page is missing");
        return (values ??= new HybridDecoder(encoded.subarray(1), encoded.readUInt8(0)));
      },
    };
  }
}

function* storedPages({ parts }: Chunk): Generator<StoredPage, void> {
  for (const bytes of parts) {
    const reader = { view: viewOf(bytes), offset: 0 };
    while (reader.offset < bytes.length) {
      const header = pageReader().parquetHeader(reader);
      const body = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
      if (body.length !== header.compressed_page_size) throw new Error("a page ends early");
      yield { header, body };
    }
  }
}

function checked({ header, body }: StoredPage): Buffer {
  if (header.crc !== undefined && header.crc !== checksum(body)) throw new Error("a page fails its checksum");
  return body;
}

function expanded(codec: CompressionCodec, bytes: Buffer, size: number, { rooms }: Chunk): Buffer {
  const plain = decompress(codec, bytes, size);
  return isFleeting(plain) ? copyTo(rooms.page, plain) : plain;
}

type Sections = [repetitions: Buffer, definitions: Buffer, values: Buffer];

/** Version 1 compresses the whole page, and puts its length before each kind of level. */
function sectionsV1(header: PageHeader, body: Buffer, chunk: Chunk, leaf: Leaf): Sections {
  let rest = expanded(chunk.codec, body, header.uncompressed_page_size, chunk);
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

function sectionsV2(header: PageHeader, body: Buffer, chunk: Chunk): Sections {
  const {
    repetition_levels_byte_length: first,
    definition_levels_byte_length,
    is_compressed,
  } = header.data_page_header_v2!;
  const levels = first + definition_levels_byte_length;
  const codec = is_compressed ? chunk.codec : "UNCOMPRESSED";
  const values = expanded(codec, body.subarray(levels), header.uncompressed_page_size - levels, chunk);
  return [body.subarray(0, first), body.subarray(first, levels), values];
}
