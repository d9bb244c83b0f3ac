import type { FileMetaData } from "hyparquet";
import { DataError } from "../../../../base/errors/lineal-error.js";
import { readRange } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { prepared } from "../../../../base/on-demand.js";
import type { Schema } from "../../../columns/data-type.js";
import { viewOf } from "../../binary/bytes.js";
import { located, locating } from "../../binary/failures.js";
import { flatBuffers } from "../../binary/flechette.js";
import { type PandasFile, rangeIndexOf } from "../../binary/pandas-metadata.js";
import { metadataReader, prepareReading, thriftReader } from "../libraries.js";

export interface Footer {
  readonly metadata: FileMetaData;
  /** A column chunk's statistics as they are stored. Those in `metadata` are rounded, which would skip rows. */
  statistics(rowGroup: number, leaf: number): StoredStatistics | undefined;
  columnOrder(leaf: number): ColumnOrder;
}

/** What a file says of the order of a column's bounds: that it is the type's own, nothing, or something newer. */
export type ColumnOrder = "type" | "unstated" | "unknown";

/** Thrift's `Statistics`, by field number. */
export interface StoredStatistics {
  /** The maximum and minimum as old writers found them, comparing every type as signed. */
  readonly field_1?: Uint8Array;
  readonly field_2?: Uint8Array;
  /** The count of nulls. */
  readonly field_3?: bigint;
  /** The maximum and minimum in the order of the column's type. */
  readonly field_5?: Uint8Array;
  readonly field_6?: Uint8Array;
  /** The count of NaNs. */
  readonly field_9?: bigint;
}

type StoredFooter = {
  /** The row groups, and their column chunks. */
  readonly field_4: { field_1: { field_3?: { field_12?: StoredStatistics } }[] }[];
  /** The column orders. */
  readonly field_7?: { field_1?: object }[];
};

/** Most footers fit in this, which saves a second request. */
const FIRST_READ = 64 * 1024;
/** The footer's length and the closing "PAR1". */
const TRAILER = 8;

export async function readFooter(file: FileInfo): Promise<Footer> {
  await Promise.all([prepareReading(), prepared(flatBuffers)]);
  let tail = await readRange(file, Math.max(0, file.size - FIRST_READ), file.size);
  const magic = tail.toString("latin1", Math.max(0, tail.length - 4));
  if (magic === "PARE") throw new DataError("UNSUPPORTED_PARQUET", `${file.path} is encrypted. Decrypt it first.`);
  if (magic !== "PAR1" || file.size < 4 + TRAILER) {
    const message = `${file.path} is not a Parquet file, or was cut short: it does not end in "PAR1". Check the path and the format.`;
    throw new DataError("NOT_PARQUET", message);
  }
  const length = tail.readUInt32LE(tail.length - TRAILER) + TRAILER;
  if (length > tail.length && length <= file.size) tail = await readRange(file, file.size - length, file.size);
  return remembered(file, tail.subarray(-length));
}

/**
 * Every task of every query needs its file's footer, and parsing one can take more time than reading the rows. So a
 * thread keeps those that it used last, by path. They take some twenty times their stored size.
 */
const recent = new Map<string, { readonly bytes: Uint8Array; readonly footer: Footer }>();
const MOST_RECENT_BYTES = 512 * 1024;
let recentBytes = 0;

function remembered(file: FileInfo, stored: Buffer): Footer {
  let entry = recent.get(file.path);
  forget(file.path);
  if (entry === undefined || !stored.equals(entry.bytes)) {
    const bytes = new Uint8Array(stored);
    entry = { bytes, footer: parse(file, bytes) };
  }
  recentBytes += entry.bytes.length;
  for (const oldest of recent.keys()) {
    if (recentBytes <= MOST_RECENT_BYTES) break;
    forget(oldest);
  }
  recent.set(file.path, entry);
  return entry.footer;
}

function forget(path: string): void {
  recentBytes -= recent.get(path)?.bytes.length ?? 0;
  recent.delete(path);
}

function parse(file: FileInfo, bytes: Uint8Array<ArrayBuffer>): Footer {
  const metadata = decoding(file, "the footer", () =>
    metadataReader().parquetMetadata(bytes.buffer, { geoparquet: false }),
  );
  let stored: StoredFooter | undefined;
  const reader = { view: viewOf(bytes), offset: 0 };
  // The same bytes have just been read as a footer, so they have this shape.
  const raw = (): StoredFooter =>
    (stored ??= thriftReader().deserializeTCompactProtocol({ ...reader }) as StoredFooter);
  return {
    metadata,
    statistics: (rowGroup, leaf) => raw().field_4[rowGroup]?.field_1[leaf]?.field_3?.field_12,
    columnOrder(leaf) {
      const order = raw().field_7?.[leaf];
      return order === undefined ? "unstated" : order.field_1 ? "type" : "unknown";
    },
  };
}

export async function pandasFileOf({ path }: FileInfo, { metadata }: Footer, stored: Schema): Promise<PandasFile> {
  const json = metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value;
  return { path, json, range: await rangeIndexOf(json, stored, () => Number(metadata.num_rows)) };
}

/** The same as `decoding`, for work that follows the footer's figures to other parts of the file. */
export const followingFooter = <T>(file: FileInfo, work: Promise<T>): Promise<T> =>
  work.catch((cause: unknown) => Promise.reject(located("CORRUPT_PARQUET", `the footer of ${file.path}`, cause)));

/** Runs a decoder, and says in which file and part it failed. Decoders themselves throw plain errors. */
export function decoding<T>(file: FileInfo, part: string, decode: () => T): T {
  return locating("CORRUPT_PARQUET", `${part} of ${file.path}`, decode);
}
