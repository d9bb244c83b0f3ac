/** Which statistics can be believed, by the program that wrote them. Wrong ones would drop rows that match. */
import type { Leaf } from "./shape.js";

export interface Trust {
  readonly bounds: boolean;
  readonly nulls: boolean;
}

type Version = readonly [major: number, minor: number];

/** The releases from which on text, bytes and unsigned numbers are in their own order, and their bounds are whole. */
const ORDERED_SINCE = new Map<string, Version>([
  ["parquet-mr", [1, 10]],
  ["parquet-cpp", [1, 3]],
]);

/** So many writers have compared the bytes of decimals in the wrong way that only these are believed. */
const DECIMALS_SINCE = new Map<string, Version>([
  ["lineal", [0, 0]],
  ["parquet-mr", [1, 10]],
  ["parquet-cpp-arrow", [4, 0]],
  ["duckdb", [1, 0]],
]);

/** Arrow counted no nulls in a dictionary array. It called itself `parquet-cpp` up to its third release. */
const NULLS_SINCE = new Map<string, Version>([
  ["parquet-cpp", [Infinity, 0]],
  ["parquet-cpp-arrow", [6, 0]],
]);

export function trustIn(createdBy: string | undefined, { element, order, type }: Leaf): Trust {
  const [, name, major = 0, minor = 0] = /^(.+?)\s+version\b\s*v?(\d+)?\.?(\d+)?/i.exec(createdBy ?? "") ?? [];
  const reaches = (releases: ReadonlyMap<string, Version>): boolean | undefined => {
    const since = releases.get(name?.toLowerCase() ?? "");
    return since && (Number(major) - since[0] || Number(minor) - since[1]) >= 0;
  };
  const isBytes = element.type === "BYTE_ARRAY" || element.type === "FIXED_LEN_BYTE_ARRAY";
  const nulls = reaches(NULLS_SINCE) ?? true;
  if (isBytes && type.kind === "decimal") return { nulls, bounds: reaches(DECIMALS_SINCE) ?? false };
  if (order === "signed") return { nulls, bounds: true };
  // Some releases of parquet-mr that damaged the bounds of bytes also left out their own name.
  return { nulls, bounds: reaches(ORDERED_SINCE) ?? (name !== undefined || !isBytes) };
}
