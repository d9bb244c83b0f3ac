import { inspect } from "node:util";

/** A value on one line. */
export const show = (value: unknown): string =>
  inspect(value, { depth: 8, breakLength: Infinity, compact: true, maxArrayLength: 50, maxStringLength: 200 });
