import type { ColumnMetaData, RowGroup } from "hyparquet";
import { type Meter, readRange } from "../../../files/bytes.js";
import type { FileInfo } from "../../../files/contract.js";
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

/** Reads the bytes of these leaves, and no others. */
export async function fetchChunks(
  file: FileInfo,
  group: RowGroup,
  leaves: readonly Leaf[],
  meter: Meter,
): Promise<(leaf: Leaf) => Chunk> {
  const chunks = leaves.flatMap((leaf) => group.columns[leaf.index]?.meta_data ?? []);
  const requests: Range[] = [];
  for (const range of chunks.map(chunkRange).sort((a, b) => a.start - b.start)) {
    const last = requests.at(-1);
    const joins = last !== undefined && range.start <= last.end && range.end - last.start <= LARGEST_JOINED;
    if (joins) requests[requests.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    else requests.push(range);
  }
  const buffers = await Promise.all(requests.map(({ start, end }) => readRange(file, start, end)));
  for (const buffer of buffers) meter.inputBytes += buffer.length;

  return (leaf) => {
    const column = group.columns[leaf.index];
    if (!column?.meta_data || column.file_path || column.crypto_metadata)
      throw new Error("it is encrypted or stored elsewhere");
    const { start, end } = chunkRange(column.meta_data);
    const request = requests.findIndex((range) => range.start <= start && end <= range.end);
    const offset = requests[request]!.start;
    return { bytes: buffers[request]!.subarray(start - offset, end - offset), codec: column.meta_data.codec };
  };
}
