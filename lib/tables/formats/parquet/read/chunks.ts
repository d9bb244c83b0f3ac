import type { ColumnMetaData, RowGroup } from "hyparquet";
import { type Meter, readInto } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { freshRoom, type Room } from "../../binary/bytes.js";
import { pagePlaces, type Range } from "./page-index.js";
import type { Chunk } from "./pages.js";
import type { Leaf } from "./shape.js";

/** Neighbouring chunks are fetched together, up to this size, so that a wide table is not a request a column. */
const LARGEST_JOINED = 8 * 1024 * 1024;
/** Finding a chunk's pages takes a request, which is worth it if it may save this many bytes. */
const LEAST_SAVED = 64 * 1024;

export function chunkRange({ dictionary_page_offset, data_page_offset, total_compressed_size }: ColumnMetaData): Range {
  // Writers put 0 for a page that does not exist.
  const offsets = [dictionary_page_offset, data_page_offset].map(Number).filter((offset) => offset > 0);
  const start = offsets.length > 0 ? Math.min(...offsets) : 0;
  return { start, end: start + Number(total_compressed_size) };
}

/** The bytes to read of a chunk, and the rows that they hold. */
interface Wanted {
  readonly ranges: readonly Range[];
  readonly firstRow: number;
  readonly endRow: number;
}

/** Reads column chunks, one row group after another, into the same memory. */
export class ChunkFetcher {
  readonly #requestRooms: Room[] = [];
  readonly #chunkRooms: Chunk["rooms"][] = [];
  #requests = 0;

  constructor(
    private readonly file: FileInfo,
    private readonly meter: Meter,
  ) {}

  /** Lets the chunks that have been fetched so far be overwritten. */
  release(): void {
    this.#requests = 0;
  }

  /** Reads these leaves and no others. Where the file says where its pages are, it reads only those around `rows`. */
  async fetch(group: RowGroup, leaves: readonly Leaf[], rows: Range): Promise<(leaf: Leaf) => Chunk> {
    const wanted = await Promise.all(leaves.map((leaf) => this.#wanted(group, leaf, rows)));
    const requests: Range[] = [];
    for (const range of wanted.flatMap(({ ranges }) => ranges).sort((a, b) => a.start - b.start)) {
      const last = requests.at(-1);
      const joins = last !== undefined && range.start <= last.end && range.end - last.start <= LARGEST_JOINED;
      if (joins) requests[requests.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
      else requests.push(range);
    }
    const buffers = await Promise.all(requests.map((request) => this.#read(request)));
    const byLeaf = new Map(leaves.map((leaf, i) => [leaf, wanted[i]!]));

    return (leaf) => {
      const column = group.columns[leaf.index];
      if (!column?.meta_data || column.file_path || column.crypto_metadata)
        throw new Error("it is encrypted or stored elsewhere");
      const { ranges, firstRow, endRow } = byLeaf.get(leaf)!;
      const parts = ranges.map(({ start, end }) => {
        const request = requests.findIndex((range) => range.start <= start && end <= range.end);
        const offset = requests[request]!.start;
        return buffers[request]!.subarray(start - offset, end - offset);
      });
      const rooms = (this.#chunkRooms[leaf.index] ??= { page: freshRoom(), dictionary: freshRoom() });
      return { parts, firstRow, endRow, codec: column.meta_data.codec, rooms };
    };
  }

  async #wanted(group: RowGroup, leaf: Leaf, rows: Range): Promise<Wanted> {
    const [column, count] = [group.columns[leaf.index], Number(group.num_rows)];
    if (!column?.meta_data) return { ranges: [], firstRow: 0, endRow: count };
    const { start, end } = chunkRange(column.meta_data);
    const saved = (end - start) * (1 - (rows.end - rows.start) / count);
    const places = leaf.isColumn && saved >= LEAST_SAVED ? await pagePlaces(this.file, column, count) : undefined;
    if (places === undefined || places[0]!.bytes.start < start || places.at(-1)!.bytes.end > end) {
      return { ranges: [{ start, end }], firstRow: 0, endRow: count };
    }
    const first = places.find((place) => place.rows.end > rows.start)!;
    const last = places.findLast((place) => place.rows.start < rows.end)!;
    const dictionary = start < places[0]!.bytes.start ? [{ start, end: places[0]!.bytes.start }] : [];
    const ranges = [...dictionary, { start: first.bytes.start, end: last.bytes.end }];
    return { ranges, firstRow: first.rows.start, endRow: last.rows.end };
  }

  async #read({ start, end }: Range): Promise<Buffer> {
    const room = (this.#requestRooms[this.#requests++] ??= freshRoom());
    const bytes = room(Math.max(0, Math.min(end, this.file.size) - start));
    await readInto(this.file, start, bytes);
    this.meter.inputBytes += bytes.length;
    return bytes;
  }
}
