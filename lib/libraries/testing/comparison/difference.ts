import { invalid } from "../../arguments.js";
import { equal } from "./equality.js";
import { unmatched } from "./matching.js";
import { show } from "./show.js";

export interface CompareOptions {
  /** Whether the records must also come in the same order. By default they need not. */
  readonly ordered?: boolean | undefined;
  /** How far numbers may differ: relatively above 1, and absolutely below. By default, not at all. */
  readonly tolerance?: number | undefined;
}

const MAX_LINES = 10;

export function toleranceOf({ tolerance = 0 }: CompareOptions): number {
  if (typeof tolerance === "number" && tolerance >= 0) return tolerance;
  throw invalid("A comparison", "a tolerance of 0 or more", tolerance);
}

/** Lines that say how two lists of records differ, or none. `-` is expected but missing, and `+` is unexpected. */
export function difference(
  actual: readonly unknown[],
  expected: readonly unknown[],
  options: CompareOptions,
): string[] {
  const tolerance = toleranceOf(options);
  const same = (a: unknown, b: unknown): boolean => equal(a, b, tolerance);
  const parting = actual.findIndex((record, i) => !same(record, expected[i]));
  if (parting < 0 && actual.length === expected.length) return [];

  const [unexpected, missing] = unmatched(actual, expected, same, tolerance > 0);
  if (missing.length + unexpected.length > 0) return [...listed("-", missing), ...listed("+", unexpected)];
  if (!options.ordered) return [];
  return [
    `The same records, in another order. At index ${parting}:`,
    `- ${show(expected[parting])}`,
    `+ ${show(actual[parting])}`,
  ];
}

function listed(sign: string, records: readonly unknown[]): string[] {
  const lines = records.slice(0, MAX_LINES).map((record) => `${sign} ${show(record)}`);
  return records.length > MAX_LINES ? [...lines, `${sign} and ${records.length - MAX_LINES} more`] : lines;
}

const ROUNDING = 1e-9;

/** Advice for a failure that a small tolerance would forgive. */
export const roundingAdvice = (agreeWithin: (tolerance: number) => boolean): string =>
  agreeWithin(ROUNDING) ? ` The difference is only rounding: to allow it, pass { tolerance: ${ROUNDING} }.` : "";
