import type { ColumnMetaData, RowGroup } from "hyparquet";
import { type Meter, readInto } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { freshRoom, type Room } from "../../binary/bytes.js";
import type { Chunk } from "./pages.js";
import type { Leaf } from "./shape.js";

interface Range {
  readonly start: number;
  readonly end: number;
}

/** Neighbouring chunks are fetched together, up to this size, so that a wide table is not a request a column. */
const LARGEST_JOINED = 8 * 1024 * 1024;

export function chunkRange({ dictionary_page_offset, data_page_offset, total_compressed_size }: ColumnMetaData): Range {
  // Writers put 0 for a page that does not exist.
  const offsets = [dictionary_page_offset, data_page_offset].map(Number).filter((offset) => offset > 0);
  const start = offsets.length > 0 ? Math.min(...offsets) : 0;
  return { start, end: start + Number(total_compressed_size) };
}

/** The memory that one row group after another is read into: for each request, and for the pages of each chunk. */
export interface Rooms {
  readonly requests: Room[];
  readonly pages: Room[];
}

/** Reads the bytes of these leaves, and no others. They last until `rooms` is used again. */
export async function fetchChunks(
  file: FileInfo,
  group: RowGroup,
  leaves: readonly Leaf[],
  meter: Meter,
  rooms: Rooms,
): Promise<(leaf: Leaf) => Chunk> {
  const chunks = leaves.flatMap((leaf) => group.columns[leaf.index]?.meta_data ?? []);
  const requests: Range[] = [];
  for (const range of chunks.map(chunkRange).sort((a, b) => a.start - b.start)) {
    const last = requests.at(-1);
    const joins = last !== undefined && range.start <= last.end && range.end - last.start <= LARGEST_JOINED;
    if (joins) requests[requests.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    else requests.push(range);
  }
  const buffers = await Promise.all(
    requests.map(async ({ start, end }, request) => {
      const bytes = (rooms.requests[request] ??= freshRoom())(Math.max(0, Math.min(end, file.size) - start));
      await readInto(file, start, bytes);
      return bytes;
    }),
  );
  for (const buffer of buffers) meter.inputBytes += buffer.length;

  let opened = 0;
  return (leaf) => {
    const column = group.columns[leaf.index];
    if (!column?.meta_data || column.file_path || column.crypto_metadata)
      throw new Error("it is encrypted or stored elsewhere");
    const { start, end } = chunkRange(column.meta_data);
    const request = requests.findIndex((range) => range.start <= start && end <= range.end);
    const offset = requests[request]!.start;
    const bytes = buffers[request]!.subarray(start - offset, end - offset);
    return { bytes, codec: column.meta_data.codec, room: (rooms.pages[opened++] ??= freshRoom()) };
  };
}
