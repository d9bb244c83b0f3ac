/** A file may note where each page lies, and its bounds. These only save work, so a damaged index is passed over. */
import type { ColumnChunk } from "hyparquet";
import { readRange } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { viewOf } from "../../binary/bytes.js";
import { thriftReader } from "../libraries.js";
import type { StoredStatistics } from "./footer.js";

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface PagePlace {
  readonly rows: Range;
  readonly bytes: Range;
}

/** Thrift's `OffsetIndex`: for each page its position, size and first row. */
interface StoredPlaces {
  readonly field_1?: readonly { field_1?: bigint; field_2?: number; field_3?: bigint }[];
}

/** Thrift's `ColumnIndex`: for each page whether it is all nulls, its minimum and maximum, and its count of nulls. */
interface StoredBounds {
  readonly field_1?: readonly boolean[];
  readonly field_2?: readonly Uint8Array[];
  readonly field_3?: readonly Uint8Array[];
  readonly field_5?: readonly bigint[];
}

/** A Thrift structure and its size, or undefined if those bytes hold none. It is as the file has it, unchecked. */
export async function readStructure<T>(
  file: FileInfo,
  offset: bigint | undefined,
  length: number | undefined,
): Promise<{ value: T; size: number } | undefined> {
  const start = Number(offset);
  if (!(start > 0 && start < file.size && Number(length) > 0)) return undefined;
  const reader = { view: viewOf(await readRange(file, start, start + length!)), offset: 0 };
  try {
    return { value: thriftReader().deserializeTCompactProtocol(reader) as T, size: reader.offset };
  } catch {
    return undefined;
  }
}

/** The data pages of a chunk of `rows` rows. */
export async function pagePlaces(file: FileInfo, chunk: ColumnChunk, rows: number): Promise<PagePlace[] | undefined> {
  const index = await readStructure<StoredPlaces>(file, chunk.offset_index_offset, chunk.offset_index_length);
  const stored = index?.value.field_1;
  if (!Array.isArray(stored) || stored.length === 0) return undefined;
  const places = stored.map(({ field_1: offset, field_2: size, field_3: firstRow }, i) => ({
    rows: { start: Number(firstRow), end: Number(i + 1 < stored.length ? stored[i + 1].field_3 : rows) },
    bytes: { start: Number(offset), end: Number(offset) + Number(size) },
  }));
  const isSound = ({ rows, bytes }: PagePlace, i: number): boolean =>
    rows.start < rows.end &&
    bytes.start < bytes.end &&
    (i === 0 ? rows.start === 0 : bytes.start >= places[i - 1]!.bytes.end);
  return places.every(isSound) ? places : undefined;
}

/** The rows of each page, and its statistics in the form that a row group has them. */
export async function pageStatistics(
  file: FileInfo,
  chunk: ColumnChunk,
  rows: number,
): Promise<{ rows: Range; statistics: StoredStatistics }[] | undefined> {
  const index = await readStructure<StoredBounds>(file, chunk.column_index_offset, chunk.column_index_length);
  const { field_1: areNull, field_2: minima, field_3: maxima, field_5: nulls } = index?.value ?? {};
  if (!Array.isArray(areNull) || areNull.length < 2) return undefined;
  const places = await pagePlaces(file, chunk, rows);
  if (![places, minima, maxima].every((list) => list?.length === areNull.length)) return undefined;
  return places!.map(({ rows }, i) => {
    // A writer that has no bounds for a page may call it a page of nulls, so only the count of nulls can say that it is.
    const hasBounds = areNull[i] === false && maxima![i]!.length > 0;
    return {
      rows,
      statistics: { field_3: nulls?.[i], ...(hasBounds && { field_5: maxima![i], field_6: minima![i] }) },
    };
  });
}
