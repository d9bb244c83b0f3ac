import type { ColumnMetaData, Encoding } from "hyparquet";
import { bitWidth } from "../../binary/bytes.js";
import { checksum, compress, type WritableCodec } from "../compression.js";
import { byteWriter, hybridWriter, thriftWriter } from "../libraries.js";
import { Dictionary } from "./dictionary.js";
import { Extremes } from "./extremes.js";
import type { LeafColumn } from "./layout.js";
import { encodePlain } from "./plain.js";
import type { Entries } from "./shredding.js";

// The numbers of Thrift's enums.
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];

/** Builds one column chunk in memory, a compressed page at a time. */
export class ChunkEncoder {
  /** The compressed size so far. */
  bytes = 0;
  private uncompressedBytes = 0;
  private count = 0;
  private nulls = 0;
  private readonly pages: Uint8Array[] = [];
  private readonly encodings = new Set<Encoding>(["RLE", "PLAIN"]);
  private readonly dictionary = new Dictionary();
  private readonly extremes: Extremes;
  private triesDictionary: boolean;

  constructor(
    private readonly leaf: LeafColumn,
    private readonly codec: WritableCodec,
  ) {
    this.extremes = new Extremes(leaf);
    this.triesDictionary = leaf.type.kind !== "boolean" && leaf.type.kind !== "binary";
  }

  addPage({ count, definitions, repetitions, values }: Entries): void {
    const { leaf } = this;
    const present = values.values.length;
    const codes = this.triesDictionary && present > 0 ? this.dictionary.encode(values) : undefined;
    // Some readers refuse a dictionary page after a plain one, even if that held only nulls.
    this.triesDictionary = codes !== undefined;
    const sections = [
      ...(leaf.depth > 0 ? levels(repetitions, leaf.depth) : []),
      ...levels(definitions ?? new Uint8Array(count).fill(leaf.defined), leaf.defined),
    ];
    if (codes === undefined) {
      sections.push(encodePlain(values, leaf));
      this.extremes.add(values);
    } else {
      const width = Math.max(1, bitWidth(this.dictionary.size - 1));
      sections.push(Uint8Array.of(width), hybrid(codes, width));
      this.encodings.add("RLE_DICTIONARY");
    }
    const about = { field_1: count, field_2: codes ? RLE_DICTIONARY : PLAIN, field_3: RLE, field_4: RLE };
    this.pages.push(...this.page(DATA_PAGE, Buffer.concat(sections), { field_5: about }));
    this.count += count;
    this.nulls += count - present;
  }

  /** The chunk's bytes, and its entry in the footer if they are written at `offset`. */
  finish(offset: number): { parts: Uint8Array[]; metadata: ColumnMetaData } {
    const dataBytes = this.bytes;
    const first = this.dictionary.size > 0 ? this.dictionaryPage() : [];
    return {
      parts: [...first, ...this.pages],
      metadata: {
        type: this.leaf.element.type!,
        encodings: [...this.encodings],
        path_in_schema: this.leaf.path,
        codec: this.codec,
        num_values: BigInt(this.count),
        total_uncompressed_size: BigInt(this.uncompressedBytes),
        total_compressed_size: BigInt(this.bytes),
        data_page_offset: BigInt(offset + this.bytes - dataBytes),
        dictionary_page_offset: first.length > 0 ? BigInt(offset) : undefined,
        statistics: this.extremes.statistics(this.nulls),
      },
    };
  }

  private dictionaryPage(): Uint8Array[] {
    const entries = this.dictionary.toVector(this.leaf.type);
    this.extremes.add(entries);
    const about = { field_1: this.dictionary.size, field_2: PLAIN };
    return this.page(DICTIONARY_PAGE, encodePlain(entries, this.leaf), { field_7: about });
  }

  private page(type: number, body: Uint8Array, about: object): Uint8Array[] {
    const compressed = compress(this.codec, body);
    const header = new (byteWriter().ByteWriter)(64);
    const sizes = { field_2: body.length, field_3: compressed.length, field_4: checksum(compressed) };
    thriftWriter().serializeTCompactProtocol(header, { field_1: type, ...sizes, ...about });
    this.bytes += header.offset + compressed.length;
    this.uncompressedBytes += header.offset + body.length;
    return [header.getBytes(), compressed];
  }
}

function levels(values: Uint8Array | number[], highest: number): Uint8Array[] {
  const encoded = hybrid(values, bitWidth(highest));
  return [new Uint8Array(Uint32Array.of(encoded.length).buffer), encoded];
}

function hybrid(values: Uint8Array | Int32Array | number[], width: number): Uint8Array {
  const writer = new (byteWriter().ByteWriter)();
  hybridWriter().writeRleBitPackedHybrid(writer, values, width);
  return writer.getBytes();
}
